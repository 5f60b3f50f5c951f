"""The household's loops, compiled. Each call handles one patience type, since types never mix."""

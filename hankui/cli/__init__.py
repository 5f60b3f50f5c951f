"""The command line: one thin file per command, importing the heavy parts lazily."""

"""What is reported of a solved episode: series, cost, channels, groups and welfare."""

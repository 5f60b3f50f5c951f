"""One command over a grid or a list of settings."""

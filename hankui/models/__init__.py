"""The economic models. They compute, and never print, plot or touch the disk."""

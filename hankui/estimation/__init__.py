"""Priors, mode search, sampling and diagnostics, for any model."""

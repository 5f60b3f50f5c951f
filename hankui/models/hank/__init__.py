"""Kekre's (2023) HANK model with job search; docs/model.md numbers its equations."""

"""Where release 0.1.0 kept the models by name. New code uses `hankui.runner.registry`."""

from hankui.runner.registry import MODELS, Entry, load_model

__all__ = ["MODELS", "Entry", "load_model"]

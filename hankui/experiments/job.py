"""The import path that release 0.1.0 gave to people who add a model. New code uses `hankui.runner.job`."""

from hankui.runner.job import Arrays, Cache, Checkpoints, DataFiles, Job, Model

__all__ = ["Arrays", "Cache", "Checkpoints", "DataFiles", "Job", "Model"]

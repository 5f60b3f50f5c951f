"""Where runs, the cache and checkpoints are kept."""

import os
from pathlib import Path


def runs_root() -> Path:
    return Path(os.environ.get("HANKUI_RUNS") or "runs").expanduser()


def cache_root() -> Path:
    return Path(os.environ.get("HANKUI_CACHE") or runs_root() / ".cache").expanduser()


def checkpoints_root() -> Path:
    return runs_root() / ".checkpoints"

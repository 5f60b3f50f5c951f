"""Computing one point of a sweep, in whichever process it was sent to."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hankui.errors import HankuiError
from hankui.runner.cache import DiskCache
from hankui.runner.checkpoints import DiskCheckpoints
from hankui.runner.job import Arrays, Cache, DataFiles, Job, no_cache
from hankui.runner.mapping import ONE_AT_A_TIME
from hankui.runner.registry import MODELS, Entry, load_model
from hankui.runner.threads import bounded_threads
from hankui.store.plain import json_text


@dataclass(frozen=True)
class Order:
    """All that a worker needs. It reads no YAML, so editing a file cannot change a running sweep."""

    command: str
    model: Entry
    config: Mapping[str, Any]
    data: DataFiles
    fingerprint: str
    cache: Path | None
    checkpoints: Path


@dataclass(frozen=True)
class Outcome:
    """What is kept of a point's result, as JSON values, or why there is none."""

    summary: Mapping[str, Any] = field(default_factory=dict)
    highlights: Mapping[str, float | None] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    error: str | None = None

    def to_arrays(self) -> Arrays:
        return {"json": np.frombuffer(json_text(self, indent=None).encode(), dtype=np.uint8)}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Outcome":
        return cls(**json.loads(arrays["json"].tobytes()))


def solve_point(order: Order, threads: int) -> Outcome:
    """Never raises: whatever goes wrong with one point, the others must go on."""
    cache = DiskCache(order.cache) if order.cache else no_cache
    # A calibration may take its targets from a run such as `latest`, which its settings do not pin down.
    point_cache = no_cache if order.command == "calibrate" else cache
    try:
        with ONE_AT_A_TIME:
            stored = point_cache("point", {"job": order.fingerprint}, lambda: _compute(order, cache, threads))
    except HankuiError as error:
        return Outcome(error=str(error))
    except Exception as error:
        return Outcome(error=f"{type(error).__name__}: {error}")
    return Outcome.from_arrays(stored)


def _compute(order: Order, cache: Cache, threads: int) -> Arrays:
    MODELS.setdefault(order.config["model"], order.model)  # A script may have added it to the registry.
    model = load_model(order.config["model"])
    # Always resumed, so that a long point goes on from where its last worker was killed.
    checkpoints = DiskCheckpoints(order.checkpoints / order.fingerprint, resume=True)
    with bounded_threads(threads) as granted:
        job = Job(
            model.settings.model_validate(order.config), order.data, cache, checkpoints, threads=granted
        )
        result = model.commands[order.command](job)
    checkpoints.discard()
    missed = None if result.passed else result.answer
    return Outcome(result.summary, result.highlights, list(result.warnings), missed).to_arrays()

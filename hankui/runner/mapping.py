"""`Job.map`: the independent parts of one experiment, computed side by side."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from hankui.config.reads import recording, replay
from hankui.errors import HankuiError
from hankui.progress import silent
from hankui.runner.threads import bounded_threads
from hankui.runner.workers import LocalWorkers, why_lost

if TYPE_CHECKING:
    from hankui.runner.job import Job

Part = Callable[["Job[Any]", Any], Any]
# Thread limits belong to the whole process, so a worker with several threads takes items in turn.
ONE_AT_A_TIME = threading.RLock()


def map_parts(job: "Job[Any]", function: Part, items: Sequence[Any], stage: str) -> list[Any]:
    values: dict[int, Any] = {}
    job.progress(stage, 0, len(items))
    for index, value in _finished(job, function, items):
        values[index] = value
        job.progress(stage, len(values), len(items))
    return [values[index] for index in range(len(items))]


def _finished(job: "Job[Any]", function: Part, items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
    is_serial = isinstance(job.workers, LocalWorkers) and not job.workers.are_useful_for(len(items))
    if job.workers is None or is_serial or not items:
        yield from enumerate(_value_or_error(function, replace(job, workers=None), item) for item in items)
        return
    work = partial(_on_worker, function, replace(job, progress=silent, workers=None))
    with closing(job.workers.map(work, items, job.progress)) as finished:
        for index, reply in finished:
            value, reads, warnings = reply or (HankuiError(why_lost(job.workers)), (), ())
            replay(reads)
            getattr(job.cache, "warnings", []).extend(warnings)
            yield index, value


def _on_worker(function: Part, job: "Job[Any]", item: Any, threads: int) -> tuple[Any, set[str], list[str]]:
    """The value, the settings read for it, and any trouble with the disk."""
    with ONE_AT_A_TIME, bounded_threads(threads) as granted, recording() as reads:
        value = _value_or_error(function, replace(job, threads=granted), item)
    return value, reads, disk_warnings(job)


def disk_warnings(job: "Job[Any]") -> list[str]:
    return [*getattr(job.cache, "warnings", ()), *getattr(job.checkpoints, "warnings", ())]


def _value_or_error(function: Part, job: "Job[Any]", item: Any) -> Any:
    try:
        return function(job, item)
    except HankuiError as error:
        return error

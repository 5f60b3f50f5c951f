"""The callback through which solvers report progress without printing."""

from threading import Lock
from typing import Protocol


class Progress(Protocol):
    def __call__(self, stage: str, done: float = 0, total: float | None = None, /) -> None:
        """Report that `done` of `total` units of `stage` are finished; no total means unknown."""


def silent(stage: str, done: float = 0, total: float | None = None, /) -> None:
    """Report nothing."""


class Tally:
    """One stage for tasks that run side by side, each of which reports its own part of the `total`."""

    def __init__(self, progress: Progress, stage: str, total: float) -> None:
        self._progress, self._stage, self._total, self._lock = progress, stage, total, Lock()
        self._done: dict[object, float] = {}
        progress(stage, 0, total)

    def report(self, task: object, done: float = 1) -> None:
        with self._lock:
            self._done[task] = done
            self._progress(self._stage, sum(self._done.values()), self._total)

    def of(self, task: object) -> Progress:
        return lambda _stage, done=0, _total=None: self.report(task, done)

"""The callback through which solvers report progress without printing."""

from typing import Protocol


class Progress(Protocol):
    def __call__(self, stage: str, done: float = 0, total: float | None = None, /) -> None:
        """Report that `done` of `total` units of `stage` are finished; no total means unknown."""


def silent(stage: str, done: float = 0, total: float | None = None, /) -> None:
    """Report nothing."""

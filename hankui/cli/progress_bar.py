"""A progress bar on standard error, shown only on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from hankui.progress import Progress, silent


@contextmanager
def progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress
    from rich.console import Console

    display = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TaskProgressColumn(text_format="[dim]left:"),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        speed_estimate_period=300,
    )
    stages: dict[str, progress.TaskID] = {}

    def report(stage: str, done: float = 0, total: float | None = None, /) -> None:
        # A stage that is part way through stays, with its time left, while its inner stages come and go.
        for task in display.tasks:
            if task.description != stage and (task.total is None or task.finished):
                display.remove_task(stages.pop(task.description))
        if stage not in stages:
            stages[stage] = display.add_task(stage, total=total, completed=int(done))
        for inner in list(stages)[list(stages).index(stage) + 1 :]:
            display.remove_task(stages.pop(inner))
        display.update(stages[stage], completed=done, total=total)

    with display:
        yield report

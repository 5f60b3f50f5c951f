"""Running one command: settings in, a stored run out."""

import math
import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from hankui.config.document import leaves
from hankui.errors import InputError
from hankui.results import Result
from hankui.runner.cache import DiskCache
from hankui.runner.checkpoints import DiskCheckpoints
from hankui.runner.fingerprints import file_hash, fingerprint
from hankui.runner.job import DataFiles, Job, no_cache
from hankui.runner.options import Options
from hankui.runner.provenance import software
from hankui.runner.request import Plan, Request, prepare
from hankui.runner.sources import name_of
from hankui.runner.threads import bounded_threads
from hankui.runner.workers import LocalWorkers, kept_running
from hankui.store.locations import cache_root, checkpoints_root
from hankui.store.runs import Run, check_destination, load_run, read_provenance, run_directories, save_run


@dataclass(frozen=True)
class Task:
    """Any work that ends in a stored run.

    Attributes:
        compute: From a job with no settings yet, gives the result and the contents of config.yaml.
        fingerprint: Equal for two tasks only if they give the same numbers.
        inputs: The files read, whose hashes go into the provenance.
        label: Ends the name of a new run directory.
        checkpoint_key: The fingerprint under which progress is saved, where tasks that differ can share it.
    """

    command: str
    compute: Callable[[Job[None]], tuple[Result, Mapping[str, Any]]]
    fingerprint: str
    inputs: Sequence[Path] = ()
    label: str = ""
    checkpoint_key: str | None = None


def run(request: Request, options: Options | None = None) -> Run:
    """Carry out a model's command and store the run."""
    return execute(task_for(request), options or Options())


def task_for(request: Request) -> Task:
    """Check a request and name the work that it comes to, computing nothing yet."""
    plan = prepare(request)
    data = request.data
    # What comes through a pipe has no hash, so it never counts as data seen before.
    reading = [[file_hash(path) or os.urandom(16).hex() for path in data.paths], data.columns, data.fill]
    subject = request.shock or request.scenario or request.config or ""
    return Task(
        request.command,
        lambda job: _compute(request, plan, job),
        fingerprint([request.command, plan.settings.model_dump(mode="json"), reading]),
        inputs=(*plan.files, *data.paths),
        label=name_of(subject),
    )


def _compute(request: Request, plan: Plan, job: Job[Any]) -> tuple[Result, dict[str, Any]]:
    result = plan.model.commands[request.command](replace(job, settings=plan.settings, data=request.data))
    settings = plan.settings.changed(dict(result.resolved)) if result.resolved else plan.settings
    result = replace(result, warnings=[*plan.warnings, *result.warnings])
    return result, settings.model_dump(mode="json", by_alias=True)


def execute(task: Task, options: Options) -> Run:
    """Do a task with its cache, checkpoints and threads, and store the run whole."""
    out = options.out and options.out.expanduser()
    if options.resume:
        for directory in [out] if out else reversed(run_directories()):
            # Where a new directory can be made, what failed last time is tried again.
            if (finished := stored_run(task, directory)) and (out or finished.result.passed):
                return finished
    check_destination(out)
    inputs = [{"path": str(path), "sha256": file_hash(path)} for path in task.inputs]
    cache = DiskCache(cache_root().absolute())  # A worker may have another working directory.
    checkpoints = DiskCheckpoints(
        checkpoints_root().absolute() / (task.checkpoint_key or task.fingerprint), options.resume
    )
    resumed = options.resume and checkpoints.exist()
    started, clock, processor = datetime.now(UTC), time.perf_counter(), time.process_time()
    workers = options.workers or LocalWorkers(threads=options.threads)
    with bounded_threads(options.threads) as threads, _interruptible(checkpoints), kept_running(workers):
        stored_work = cache if options.cache else no_cache
        job = Job(None, DataFiles(), stored_work, checkpoints, options.progress, threads, workers)
        result, config = task.compute(job)
    warnings = [*result.warnings, *_not_finite(result.summary), *cache.warnings, *checkpoints.warnings]
    provenance = {
        "command": task.command,
        "command_line": options.command_line,
        "created": started.isoformat(timespec="seconds"),
        **software(),
        "inputs": inputs,
        "fingerprint": task.fingerprint,
        "seed": next((value for path, value in leaves(dict(config)) if path[-1:] == ("seed",)), None),
        "threads": threads,
        "from_cache": sorted(set(cache.hits)),
        "resumed": resumed,
        "timings": {"seconds": time.perf_counter() - clock, "cpu_seconds": time.process_time() - processor},
    }
    stored = save_run(
        replace(result, warnings=list(dict.fromkeys(warnings))),
        config,
        provenance,
        out=out,
        label=f"{task.command}-{task.label}".rstrip("-"),
        draw=(lambda folder: _draw(result, folder, options)) if options.plots and result.figures else None,
    )
    if result.passed:
        checkpoints.discard()
    return stored


@contextmanager
def _interruptible(checkpoints: DiskCheckpoints) -> Iterator[None]:
    """Let Ctrl-C out as itself, with the way to go on. In compiled code it arrives inside another error."""
    try:
        yield
    except BaseException as error:
        cause: BaseException | None = error
        while cause is not None and not isinstance(cause, KeyboardInterrupt):
            cause = cause.__cause__ or cause.__context__
        if cause is None:
            raise
        if checkpoints.exist():
            cause.add_note("Add --resume to the same command to go on from here.")
        raise cause from None


def stored_run(task: Task, directory: Path) -> Run | None:
    """The run in `directory`, if it is a whole run of this very task."""
    with suppress(InputError):
        if read_provenance(directory)["fingerprint"] == task.fingerprint:
            return load_run(directory)
    return None


def _draw(result: Result, folder: Path, options: Options) -> None:
    options.progress("Drawing figures")
    from hankui.report.figures import save_figures

    save_figures(result.figures, folder)


def _not_finite(summary: Mapping[str, Any]) -> Iterator[str]:
    for path, value in leaves(dict(summary)):
        values = value if isinstance(value, list | tuple) else np.ravel(value).tolist()
        if any(isinstance(number, float) and not math.isfinite(number) for number in values):
            yield f"`{'.'.join(path)}` has a value that is not a finite number, given as null."

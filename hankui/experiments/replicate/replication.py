"""How the parts of a replication run their commands, without repeating a run that is stored."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

from hankui.errors import InputError
from hankui.runner.job import DataFiles
from hankui.runner.options import Options
from hankui.runner.request import Request, prepare
from hankui.runner.run import Task, execute, stored_run, task_for
from hankui.store.atomic import is_vacant
from hankui.store.locations import runs_root
from hankui.store.runs import Run, check_destination, read_provenance, run_directories


@dataclass
class Replication:
    """Gives the parts their results, and looks for each run first among all the stored runs.

    Attributes:
        overrides: The user's `--set` values, laid over every run.
        used: The run behind each call so far.
        computed: Those of them that had to be computed.
        requests: How many runs and calibrations have been asked for.
    """

    options: Options
    sources: Path | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    used: list[Run] = field(default_factory=list)
    computed: list[Run] = field(default_factory=list)
    requests: int = 0
    _fingerprints: dict[Path, str | None] = field(default_factory=dict)

    def source(self, name: str) -> Path | None:
        """A file of the `--sources` folder, such as `data/fred.csv`; None when it is absent."""
        return self.sources / name if self.sources and (self.sources / name).is_file() else None

    def settings(self, config: str) -> Any:
        """A calibration with the user's `--set` values, for a part that calls a model itself."""
        self.requests += 1
        return prepare(Request("steady", config, settings=self.overrides)).settings

    def run(
        self,
        command: str,
        config: str,
        *,
        shock: str | None = None,
        scenario: str | None = None,
        data: Sequence[Path] = (),
        settings: Mapping[str, Any] | None = None,
    ) -> Mapping[str, Any]:
        """The JSON object of the command, with `settings` as its `--set` values."""
        self.requests += 1
        changes = {**(settings or {}), **self.overrides}
        task = task_for(Request(command, config, shock, scenario, changes, DataFiles(tuple(data))))
        if self.options.store:
            check_destination(None)
        with _turn(task.fingerprint) if self.options.store else nullcontext():
            run = self._find(task) or self._compute(task)
        self.used.append(run)
        return run.summary

    def _find(self, task: Task) -> Run | None:
        if not self.options.cache:
            return next((run for run in self.used if run.provenance["fingerprint"] == task.fingerprint), None)
        for path in run_directories():
            if path not in self._fingerprints:
                with suppress(InputError):
                    self._fingerprints[path] = read_provenance(path).get("fingerprint")
            if self._fingerprints.get(path) == task.fingerprint and (run := stored_run(task, path)):
                return run
        return None

    def _compute(self, task: Task) -> Run:
        if not self.options.store:
            return execute(task, self.options)
        name = f"{task.command}-{task.label}-{task.fingerprint[:10]}"
        places = (runs_root() / "replication" / (f"{name}-{n}" if n > 1 else name) for n in count(1))
        out = next(filter(is_vacant, places))
        # `resume` lets a recession that was killed go on from the month that it had reached.
        run = execute(task, replace(self.options, out=out, plots=False, resume=self.options.cache))
        self.computed.append(run)
        return run


@contextmanager
def _turn(fingerprint: str) -> Iterator[None]:
    """Wait while another process does the same run. The system frees the lock of one that is killed."""
    runs_root().mkdir(parents=True, exist_ok=True)
    with (runs_root() / ".replication.lock").open("ab") as file:
        if sys.platform != "win32":
            import fcntl

            # Each run locks a byte of its own. Where a file system has no locks, work may only be doubled.
            with suppress(OSError):
                fcntl.lockf(file, fcntl.LOCK_EX, 1, int(fingerprint[:7], 16))
        yield

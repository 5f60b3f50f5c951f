"""Workers on dask.distributed: those of a running scheduler, or SLURM jobs started for the sweep."""

import logging
import re
import shutil
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from hankui.errors import HankuiError, InputError
from hankui.progress import Progress, silent
from hankui.runner.threads import THREAD_VARIABLES
from hankui.runner.workers import Finished, Work
from hankui.store.locations import runs_root

POLL_SECONDS = 1
# These go into a shell script, so nothing but a plain value may pass.
_JOB_OPTIONS = {
    "memory": (r"[1-9][0-9]*(\.[0-9]+)? ?[MGT]i?B?", "4GB"),
    "walltime": (r"([0-9]+-)?[0-9]+(:[0-9]{2}){0,2}", "02:00:00"),
    "queue": (r"\w[\w.,-]*", "short"),
    "account": (r"\w[\w.@-]*", "macro"),
}


@dataclass(frozen=True)
class SchedulerWorkers:
    """The workers of a running scheduler. A point gets its worker's threads, or at most `threads`."""

    address: str
    threads: int | None = None

    def map(self, work: Work, items: Sequence[Any], progress: Progress = silent) -> Finished:
        try:
            client = _require("distributed").Client(self.address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {self.address}: no dask scheduler answers ({error})."
                " Give the address that `dask scheduler` printed, such as tcp://HOST:8786."
            ) from None
        with client:
            yield from _map_on(client, work, items, self.threads, lambda: progress("Waiting for a worker"))


@dataclass(frozen=True)
class SlurmWorkers:
    """`jobs` SLURM jobs of one worker each. What is None comes from dask's own `jobqueue.slurm` config."""

    jobs: int
    threads: int | None = None
    memory: str | None = None
    walltime: str | None = None
    queue: str | None = None
    account: str | None = None

    def __post_init__(self) -> None:
        for name, (pattern, example) in _JOB_OPTIONS.items():
            value = getattr(self, name)
            if value is not None and not re.fullmatch(pattern, value):
                raise InputError(f"--{name} {value!r} is not valid. Write it like --{name} {example}.")

    def job_script(self) -> str:
        """The script that each job runs, made without starting anything."""
        job = _require("dask_jobqueue.slurm").SLURMJob
        return job("tcp://SCHEDULER:PORT", name="hankui-0", **self._job_options()).job_script()

    def map(self, work: Work, items: Sequence[Any], progress: Progress = silent) -> Finished:
        jobqueue, distributed = _require("dask_jobqueue"), _require("distributed")
        if shutil.which("sbatch") is None:
            raise InputError("--slurm needs the `sbatch` command. Run the sweep on the cluster's login node.")
        jobs = min(self.jobs, len(items))
        refusals: list[str] = []

        def while_waiting() -> None:
            if refusals:
                raise HankuiError(f"SLURM refused the job: {refusals[0]}\n--job-script shows what was sent.")
            progress("Waiting for SLURM to start a job")

        job = _job_that_records(refusals)
        with jobqueue.SLURMCluster(name="hankui", job_cls=job, **self._job_options()) as cluster:
            cluster.scale(jobs=jobs)
            # Held at that number, which replaces a job that has run out of time.
            cluster.adapt(minimum_jobs=jobs, maximum_jobs=jobs)
            with distributed.Client(cluster, set_as_default=False) as client:
                yield from _map_on(client, work, items, self.threads, while_waiting)

    def _job_options(self) -> dict[str, Any]:
        site = _require("dask").config.get("jobqueue.slurm")
        cores = self.threads or 1
        return {
            "job_name": "hankui-sweep",
            "cores": cores,
            "processes": 1,
            "memory": self.memory or site.get("memory") or "4GB",
            "walltime": self.walltime,
            "queue": self.queue,
            "account": self.account,
            "log_directory": site.get("log-directory") or str((runs_root() / ".slurm").absolute()),
            "job_script_prologue": [
                *(site.get("job-script-prologue") or ()),
                *(f"export {name}={cores}" for name in THREAD_VARIABLES),
            ],
        }


def _job_that_records(refusals: list[str]) -> type:
    """dask-jobqueue submits in the background, where a refusal is lost and the sweep would wait for ever."""
    slurm_job: Any = _require("dask_jobqueue.slurm").SLURMJob

    class RecordingJob(slurm_job):
        async def start(self) -> None:
            try:
                await super().start()
            except (RuntimeError, ValueError) as error:
                refusals.append(str(error).rpartition("stderr:")[2].strip())

        async def close(self) -> None:
            await super().close()
            self.status = _require("distributed").Status.closed

    return RecordingJob


def _require(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            "Sweeps on a cluster need the extra `cluster`: pip install distributed dask-jobqueue"
        ) from None


def _map_on(
    client: Any, work: Work, items: Sequence[Any], threads: int | None, while_waiting: Callable[[], None]
) -> Finished:
    """dask blames a worker's death on every task queued there, so what it gives up is retried alone."""
    distributed = _require("distributed")
    waiting = deque(range(len(items)))
    running: dict[Any, int] = {}
    suspects: deque[int] = deque()
    is_alone = False
    news = threading.Event()
    try:
        while waiting or running or suspects:
            if not waiting and not running:
                waiting.append(suspects.popleft())
                is_alone = True
            if client.status != "running":
                raise ConnectionError
            workers = len(client.nthreads())
            if not workers:
                while_waiting()
            while waiting and len(running) < max(workers, 1):
                index = waiting.popleft()
                order = work, items[index], threads, _code_version()
                future = client.submit(_on_worker, *order, pure=False)
                future.add_done_callback(lambda _: news.set())
                running[future] = index
            news.wait(POLL_SECONDS)
            news.clear()
            for future in [future for future in running if future.done()]:
                try:
                    value = future.result()
                except distributed.KilledWorker:
                    if not is_alone:
                        suspects.append(running.pop(future))
                        continue
                    value = None
                yield running.pop(future), value
    except (OSError, CancelledError):
        # Closing a client that is trying to reconnect would log a traceback above our message.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        raise HankuiError(
            "The scheduler was lost. Finished points are kept: add --resume to go on."
        ) from None
    except ImportError as error:
        raise InputError(
            f"A worker cannot load hankui ({error}). Install it where the workers run."
        ) from None


def _code_version() -> str:
    from hankui.runner.fingerprints import source_hash  # Loads NumPy, before which threads are bounded.

    return source_hash()


def _on_worker(work: Work, item: Any, threads: int | None, code_version: str) -> Any:
    if code_version != _code_version():
        raise InputError("A worker runs other hankui code than this. Install the same, and restart it.")
    available = _require("distributed").get_worker().state.nthreads
    return work(item, min(threads or available, available))

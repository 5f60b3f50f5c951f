"""Where independent parts of a job run: what every pool of workers offers, and processes on this machine.

Nothing heavy is imported here, so that a new process can bound its threads before NumPy loads.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from types import ModuleType
from typing import Any, Protocol, Self

from hankui.progress import Progress, silent
from hankui.runner.threads import bound_process, thread_count

ATTEMPTS = 3
Work = Callable[[Any, int], Any]
Finished = Generator[tuple[int, Any], None, None]


class WorkerPool(Protocol):
    def map(self, work: Work, items: Sequence[Any], progress: Progress = silent) -> Finished:
        """Yield each item's index with `work(item, threads)`, as it finishes.

        An item whose worker dies goes to another; if it keeps killing them, its value is None.
        """


def why_lost(workers: WorkerPool | None) -> str:
    """The message for an item whose value is None. A pool that knows the cause gives it as `last_loss`."""
    guess = "If memory ran out, use fewer --workers or more --memory; on a cluster, check the time limit too."
    return f"Its worker died at every attempt. {getattr(workers, 'last_loss', '') or guess}"


def kept_running(workers: WorkerPool) -> AbstractContextManager[Any]:
    """A block within which a pool that is a context manager keeps its workers from one `map` to the next."""
    return workers if isinstance(workers, AbstractContextManager) else nullcontext()


@dataclass
class LocalWorkers:
    """Processes that share `threads` between them. An error in the work is raised again by `map`.

    The standard library's pools are of no use here: one killed process breaks or hangs them all.
    """

    processes: int | None = None
    threads: int | None = None
    _idle: list["_Worker"] = field(default_factory=list, repr=False)
    _is_kept: bool = field(default=False, repr=False)

    def __enter__(self) -> Self:
        self._is_kept = True
        return self

    def __exit__(self, *error: object) -> None:
        self._is_kept = False
        while self._idle:
            self._idle.pop().stop()

    def share(self, items: int) -> tuple[int, int]:
        """The number of processes, and the threads of each."""
        budget = thread_count(self.threads)
        if self.processes and self.threads is None:
            budget = max(budget, thread_count(self.processes))
        processes = max(1, min(self.processes or budget, budget, items))
        return processes, budget // processes

    def are_useful_for(self, items: int) -> bool:
        """False if one process would do all the work, or if this one may have no children."""
        return self.share(items)[0] > 1 and not multiprocessing.current_process().daemon

    def map(self, work: Work, items: Sequence[Any], progress: Progress = silent) -> Finished:
        limit, threads = self.share(len(items))
        needs_script = b"__main__" in pickle.dumps((work, items))
        waiting = deque(range(len(items)))
        deaths: Counter[int] = Counter()
        busy: dict[Any, tuple[_Worker, int]] = {}
        try:
            while waiting or busy:
                while waiting and len(busy) < limit:
                    worker, index = self._worker_with(threads, needs_script), waiting.popleft()
                    busy[worker.pipe] = worker, index
                    worker.send(work, items[index], threads)
                for pipe in wait(list(busy)):
                    worker, index = busy[pipe]
                    try:
                        value, error = worker.pipe.recv()
                        self._idle.append(worker)
                    except (EOFError, OSError):
                        worker.stop()
                        deaths[index] += 1
                        if deaths[index] < ATTEMPTS:
                            waiting.appendleft(busy.pop(pipe)[1])
                            continue
                        value, error = None, None
                    del busy[pipe]
                    if error is not None:
                        raise error
                    yield index, value
        finally:
            for worker, _ in busy.values():
                worker.stop()
            if not self._is_kept:
                self.__exit__()

    def _worker_with(self, threads: int, needs_script: bool) -> "_Worker":
        """A process's threads are bounded for good when it starts, so one with too few is replaced."""
        while self._idle:
            worker = self._idle.pop()
            if worker.threads >= threads and worker.has_script >= needs_script:
                return worker
            worker.stop()
        return _Worker(threads, needs_script)


class _Worker:
    def __init__(self, threads: int, has_script: bool) -> None:
        # Spawned, because a fork of a process that has started numba's threads can hang.
        context = multiprocessing.get_context("spawn")
        self.threads, self.has_script = threads, has_script
        self.pipe, theirs = context.Pipe()
        self._work: Work | None = None
        self._process = context.Process(target=_serve, args=(theirs, threads))
        with _interrupts_held(), nullcontext() if has_script else _script_hidden():
            self._process.start()
        theirs.close()

    def send(self, work: Work, item: Any, threads: int) -> None:
        """The work may carry much data, so it is sent only when it changes."""
        is_new, self._work = work is not self._work, work
        with suppress(OSError):  # A death shows later, as the end of the pipe.
            self.pipe.send((work if is_new else None, item, threads))

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextmanager
def _script_hidden() -> Iterator[None]:
    """A new process would run the user's script again, all of it unless it tests `__name__`."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started in this block inherits the hold, so Ctrl-C gives no traceback while it loads."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # Starting it would lift the hold.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Any, threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Standard output may be reserved for JSON.
    bound_process(threads)
    work: Any = None
    with suppress(EOFError, ConnectionError):
        while True:
            new_work, item, granted = pipe.recv()
            work = new_work or work
            try:
                pipe.send((work(item, granted), None))
            except Exception as error:
                error.add_note(f"In a worker process:\n{traceback.format_exc()}")
                pipe.send((None, error))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

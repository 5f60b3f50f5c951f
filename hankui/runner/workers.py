"""Where points are computed: what every kind of workers offers, and processes on this machine.

Nothing heavy is imported here, so that a new process can bound its threads before NumPy loads.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, Protocol

from hankui.progress import Progress, silent
from hankui.runner.threads import bound_process, thread_count

ATTEMPTS = 3
Work = Callable[[Any, int], Any]
Finished = Generator[tuple[int, Any], None, None]


class Workers(Protocol):
    def map(self, work: Work, items: Sequence[Any], progress: Progress = silent) -> Finished:
        """Yield each item's index with `work(item, threads)`, as it finishes.

        An item whose worker dies goes to another; if it keeps killing them, its value is None.
        """


@dataclass(frozen=True)
class LocalWorkers:
    """Processes that share `threads` between them.

    The standard library's pools are of no use here: one killed process breaks or hangs them all.
    """

    processes: int | None = None
    threads: int | None = None

    def share(self, items: int) -> tuple[int, int]:
        """The number of processes, and the threads of each."""
        budget = thread_count(self.threads)
        if self.processes and self.threads is None:
            budget = max(budget, thread_count(self.processes))
        processes = max(1, min(self.processes or budget, budget, items))
        return processes, budget // processes

    def map(self, work: Work, items: Sequence[Any], progress: Progress = silent) -> Finished:
        limit, threads = self.share(len(items))
        waiting = deque(range(len(items)))
        deaths: Counter[int] = Counter()
        processes: dict[Any, BaseProcess] = {}
        busy: dict[Any, int] = {}
        try:
            while waiting or busy:
                while waiting and len(busy) < limit:
                    pipe = next((pipe for pipe in processes if pipe not in busy), None)
                    pipe = pipe or _start(threads, processes)
                    busy[pipe] = waiting.popleft()
                    with suppress(OSError):  # A death shows below, as the end of the pipe.
                        pipe.send((work, items[busy[pipe]]))
                ready: Any
                for ready in wait(list(busy)):
                    index = busy.pop(ready)
                    try:
                        value = ready.recv()
                    except (EOFError, OSError):
                        _stop(ready, processes.pop(ready))
                        deaths[index] += 1
                        if deaths[index] < ATTEMPTS:
                            waiting.appendleft(index)
                            continue
                        value = None
                    yield index, value
        finally:
            for pipe, process in processes.items():
                _stop(pipe, process)


def _start(threads: int, processes: dict[Any, BaseProcess]) -> Any:
    # Spawned, because a fork of a process that has started numba's threads can hang.
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, threads))
    process.start()
    theirs.close()
    processes[ours] = process
    return ours


def _stop(pipe: Any, process: BaseProcess) -> None:
    process.kill()
    process.join()
    pipe.close()


def _serve(pipe: Any, threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Standard output may be reserved for JSON.
    bound_process(threads)
    with suppress(EOFError, ConnectionError):
        while True:
            work, item = pipe.recv()
            pipe.send(work(item, threads))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

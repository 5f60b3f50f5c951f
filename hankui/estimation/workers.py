"""Runs independent tasks on one target, in this process or several, and remembers what is finished."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np
from threadpoolctl import threadpool_limits

from hankui.errors import HankuiError
from hankui.estimation.target import Target

Arrays = dict[str, np.ndarray]
Task = Callable[[Target, Any], Arrays]
Run = Callable[[Task, Mapping[str, Any]], Iterator[Arrays]]
"""Applies a task to each named argument, and yields the results in order."""


class Memory(Protocol):
    def load(self, name: str) -> Arrays | None: ...

    def save(self, name: str, state: Arrays) -> None: ...


@contextmanager
def workers(target: Target, processes: int, memory: Memory) -> Iterator[Run]:
    """A `Run` whose results are the same for any number of processes, and after an interruption.

    That holds because each task seeds its own random numbers, and linear algebra uses one thread.
    """
    pool = None
    if processes > 1 and not multiprocessing.current_process().daemon:
        pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_worker, (target,))

    def run(task: Task, arguments: Mapping[str, Any]) -> Iterator[Arrays]:
        finished = {name: memory.load(name) for name in arguments}
        waiting = [name for name, result in finished.items() if result is None]
        # A worker started here inherits the hold, and keeps it until it has imported its modules.
        _hold_interrupts(True)
        try:
            sent = {name: pool.submit(_work, task, arguments[name]) for name in waiting} if pool else {}
        finally:
            _hold_interrupts(False)
        for name, result in finished.items():
            if result is None:
                result = sent[name].result() if pool else task(target, arguments[name])
                memory.save(name, result)
            yield result

    try:
        with threadpool_limits(1):
            yield run
    except BrokenProcessPool as error:
        raise HankuiError(
            "A worker process stopped. Try one thread (--threads 1). A Python script that estimates "
            'with several must do so under `if __name__ == "__main__":`.'
        ) from error
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


_target: Target


def _start_worker(target: Target) -> None:
    global _target
    _target = target
    threadpool_limits(1)
    # Ctrl-C reaches every process. The parent reports it; a worker just ends, without a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _hold_interrupts(False)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _hold_interrupts(hold: bool) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK if hold else signal.SIG_UNBLOCK, [signal.SIGINT])


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(task: Task, argument: Any) -> Arrays:
    return task(_target, argument)

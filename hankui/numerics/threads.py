"""Independent tasks on a bounded number of threads.

Kernels release the GIL, so plain threads run them in parallel. Unlike a spinning pool, these
sleep when idle and so leave the cores to BLAS or to other processes.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_limit: ContextVar[int] = ContextVar("threads", default=os.cpu_count() or 1)


@contextmanager
def thread_limit(threads: int) -> Iterator[None]:
    token = _limit.set(threads)
    try:
        yield
    finally:
        _limit.reset(token)


def tasks_in_flight(tasks: int) -> int:
    """How many of `tasks` tasks `interleave` has begun and not finished, at most."""
    return min(tasks, 2 * _limit.get() - 1)


def in_parallel(function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    threads = min(_limit.get(), len(items))
    if threads <= 1:
        return [function(item) for item in items]
    floating_point_errors = np.geterr()

    def call(item: Item) -> Outcome:
        with np.errstate(**floating_point_errors):
            return function(item)

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(call, items))


def interleave(tasks: Iterable[Iterator[None]]) -> None:
    """Run generators to their ends, each thread taking turns at them from one yield to the next.

    Taking turns keeps all threads busy when their number does not divide that of the tasks:
    three tasks on two threads take the time of one and a half.
    """
    waiting = deque(tasks)
    active = deque(waiting.popleft() for _ in range(tasks_in_flight(len(waiting))))

    def take(queue: deque[Iterator[None]]) -> Iterator[None] | None:
        try:
            return queue.popleft()
        except IndexError:
            return None

    def work(_thread: int) -> None:
        while task := take(active):
            try:
                next(task)
                active.append(task)
            except StopIteration:
                if successor := take(waiting):
                    active.append(successor)

    in_parallel(work, range(min(_limit.get(), len(active))))

"""Bounding the threads of numba and of the linear-algebra libraries."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from hankui.errors import InputError

THREAD_VARIABLES = (
    "NUMBA_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def thread_count(requested: int | None) -> int:
    """The threads to use: those asked for, else NUMBA_NUM_THREADS, and never more than the cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if requested is None:
        preset = os.environ.get("NUMBA_NUM_THREADS", "")
        return min(max(int(preset), 1), cores) if preset.isdecimal() else cores
    if requested < 1:
        raise InputError(f"--threads must be at least 1, not {requested}.")
    return min(requested, cores)


def bound_process(requested: int | None) -> None:
    """Bound this process and its children for good. It costs nothing, but only works before NumPy loads."""
    if requested is not None and "numpy" not in sys.modules:
        os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(thread_count(requested))))


@contextmanager
def bounded_threads(requested: int | None) -> Iterator[int]:
    """Bound the threads within a block, in a process that may have loaded its libraries already."""
    threads = thread_count(requested)
    if requested is None or all(os.environ.get(name) == str(threads) for name in THREAD_VARIABLES[:3]):
        yield threads
        return
    import numba
    import scipy.linalg  # noqa: F401 (SciPy has a BLAS of its own, which must be loaded to be bounded)
    from threadpoolctl import threadpool_limits

    before = numba.get_num_threads()
    numba.set_num_threads(min(threads, numba.config.NUMBA_NUM_THREADS))
    try:
        with threadpool_limits(threads, user_api="blas"):
            yield threads
    finally:
        numba.set_num_threads(before)

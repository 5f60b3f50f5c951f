"""The numba options that all hot loops share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from numba import njit
from numba.core import event
from numba.extending import is_jitted

from hankui.numerics.kernel_cache import KernelCache
from hankui.progress import Progress

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILING = "Compiling for this processor (first run only)"

# Without its runtime (`_nrt`) numba cannot allocate, and counts no references on array views.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
# A call would copy its arguments, a hundred words for a named tuple of arrays.
_PART = {"no_cpython_wrapper": True, "forceinline": True}
# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_REORDER = {"contract", "reassoc", "nsz"}


def cached(function: Function, **options: Any) -> Function:
    """numba's `njit` with these options, kept on disk until anything that it was compiled from changes.

    Use it in place of `cache=True`, which overlooks a change in another file.
    """
    dispatcher = njit(**options)(function)
    if is_jitted(dispatcher):  # NUMBA_DISABLE_JIT leaves the function as it is.
        dispatcher._cache = KernelCache(dispatcher)
    return dispatcher


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls: cached on disk, free of the GIL, unable to allocate."""
    return cached(function, fastmath=_REORDER, **_OPTIONS)


def step(function: Function) -> Function:
    """Compile a part of a kernel. Only compiled code may call it."""
    return njit(fastmath=_REORDER, **_PART, **_OPTIONS)(function)


def ordered_step(function: Function) -> Function:
    """A step whose accuracy depends on the order of its arithmetic."""
    return njit(fastmath={"contract"}, **_PART, **_OPTIONS)(function)


def ordered_kernel(function: Function) -> Function:
    """A kernel whose accuracy depends on the order of its arithmetic."""
    return cached(function, fastmath={"contract"}, **_OPTIONS)


def allocating_kernel(function: Function) -> Function:
    """A kernel that may create arrays and call BLAS, and keeps the order of its arithmetic."""
    return cached(function, error_model="numpy")


@contextmanager
def announce_compiling(progress: Progress) -> Iterator[None]:
    """Say so when a kernel has to be compiled. One that is loaded from disk raises no such event."""

    class Announcer(event.Listener):
        def on_start(self, _event: Any) -> None:
            progress(COMPILING)

        def on_end(self, _event: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield

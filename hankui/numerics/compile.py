"""The numba options that all hot loops share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from numba import njit
from numba.core import event

from hankui.progress import Progress

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILING = "Compiling for this processor (first run only)"

# Without its runtime (`_nrt`) numba cannot allocate, and counts no references on array views.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_REORDER = {"contract", "reassoc", "nsz"}


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls: cached on disk, free of the GIL, unable to allocate.

    numba checks only the kernel's own file for changes. After editing a `step` that a kernel in
    another file calls, delete the `__pycache__` folder beside that kernel.
    """
    return njit(cache=True, fastmath=_REORDER, **_OPTIONS)(function)


def step(function: Function) -> Function:
    """Compile a part of a kernel. Only compiled code may call it."""
    return njit(fastmath=_REORDER, no_cpython_wrapper=True, **_OPTIONS)(function)


def ordered_kernel(function: Function) -> Function:
    """A kernel whose accuracy depends on the order of its arithmetic."""
    return njit(cache=True, fastmath={"contract"}, **_OPTIONS)(function)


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

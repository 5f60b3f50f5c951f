"""Threads that work through one kernel together, each on its own rows, and wait for each other inside it."""

import ctypes
import sys
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from threading import Thread
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hankui.numerics.compile import step

_DISBANDED = 2**62  # so many arrivals that no meeting waits for a member who will not come
_SPINS = 2000  # about a microsecond; after that a waiting thread offers its core to others


class Member(NamedTuple):
    """One thread's part: the rows from `first` up to `stop`."""

    first: int
    stop: int
    team_size: int
    arrivals: np.ndarray  # [1] how often any member has come to a meeting
    yield_core: int  # the address of the system's function for that


def as_team(threads: int, rows: int, work: Callable[[Member], None]) -> None:
    """Run `work` for each member at once."""
    size, arrivals = min(threads, rows), np.zeros(1, np.int64)
    if size <= 1:
        return work(Member(0, rows, 1, arrivals, 0))
    edges = pairwise(rows * each // size for each in range(size + 1))
    members = [Member(first, stop, size, arrivals, _yield_address()) for first, stop in edges]
    failures = []

    def join_in(member: Member) -> None:
        try:
            work(member)
        except Exception as failure:
            failures.append(failure)
            arrivals[0] = _DISBANDED

    team = [Thread(target=join_in, args=(member,)) for member in members]
    try:
        for thread in team:
            thread.start()
    except BaseException:
        arrivals[0] = _DISBANDED
        raise
    for thread in team:
        thread.join()
    if failures:
        raise failures[0]
    return None


@cache
def _yield_address() -> int:
    if sys.platform == "win32":
        function = ctypes.windll.kernel32.SwitchToThread
    else:
        function = ctypes.CDLL(None).sched_yield
    return ctypes.cast(function, ctypes.c_void_p).value or 0


@step
def meet(member: Member) -> None:
    """Wait until the whole team has come this far. What the others wrote before may then be read."""
    if member.team_size > 1:
        everyone = (_arrive(member.arrivals) // member.team_size + 1) * member.team_size
        spins = 0
        while _arrived(member.arrivals) < min(everyone, _DISBANDED):
            spins += 1
            if spins > _SPINS:
                _call(member.yield_core)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.make_array(signature.args[0])(context, builder, arguments[0]).data


@intrinsic
def _arrive(_typing: Any, count: Any) -> Any:
    """Add one to `count[0]`, atomically, and return what it was."""

    def emit(context: Any, builder: Any, *rest: Any) -> Any:
        return builder.atomic_rmw("add", _address(context, builder, *rest), ir.IntType(64)(1), "seq_cst")

    return types.int64(count), emit


@intrinsic
def _arrived(_typing: Any, count: Any) -> Any:
    def emit(context: Any, builder: Any, *rest: Any) -> Any:
        return builder.load_atomic(_address(context, builder, *rest), "acquire", 8)

    return types.int64(count), emit


@intrinsic
def _call(_typing: Any, _function: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(32), []).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], kind), [])

    return types.int32(types.int64), emit

"""Finding eight ascending numbers in a table, reading the table there, and adding to it there.

Neighbouring points fall close together. With AVX-512, sixteen entries of a table are held in two
registers, where one instruction picks an entry for every lane. Other processors read the table
in one go where the eight intervals follow one another, as most do. Failing that, each lane reads its own.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hankui.numerics.compile import step
from hankui.numerics.lanes import (
    FLOATS,
    INDEX,
    INTEGERS,
    LANES,
    Lanes,
    anywhere,
    call,
    has_avx512,
    shuffled,
    spread,
    where,
)

_WINDOW = 2 * LANES


class Intervals(NamedTuple):
    """For each lane, the interval of a table that runs from entry `lower` to the next."""

    lower: Lanes
    window: int  # the first of the entries that are read in one go; negative if each lane reads its own


@step
def locate(table: np.ndarray, x: Lanes, start: int) -> Intervals:
    """Where ascending `x` lie in `table`, at or after interval `start`. Past its ends, the nearest."""
    if _can_permute():
        last_window = table.size - _WINDOW
        window = min(start, last_window)
        if window >= 0 and (window == last_window or not anywhere(x > table[window + 15])):
            offset = spread(0)
            for stride in (8, 4, 2, 1):
                offset = where(_permuted(table, window, offset + stride) < x, offset + stride, offset)
            return Intervals(window + where(offset < 15, offset, 14), window)
    while start < table.size - 2 and table[np.uint64(start + 1)] < x[0]:
        start += 1
    may_run = not _can_permute() and start + LANES < table.size
    if may_run and not anywhere((x <= _run(table, start)) | (x > _run(table, start + 1))):
        return Intervals(start + _lane_numbers(), start)
    lower, passed = spread(start), -np.inf
    for entry in range(start + 1, table.size - 1):
        passed = max(passed, table[np.uint64(entry)])  # where the table dips, the first crossing counts
        if not anywhere(x > passed):
            break
        lower += where(x > passed, 1, 0)
    return Intervals(lower, -1)


@step
def intervals_from(lower: Lanes, size: int) -> Intervals:
    """The intervals that begin at ascending `lower`, in a table of `size` entries."""
    if _can_permute():
        window = min(lower[0], size - _WINDOW)
        return Intervals(lower, -1 if anywhere(lower >= window + 15) else window)
    in_a_row = lower[0] + _lane_numbers()
    return Intervals(lower, -1 if anywhere((lower < in_a_row) | (lower > in_a_row)) else lower[0])


@step
def ends(table: np.ndarray, intervals: Intervals) -> tuple[Lanes, Lanes]:
    """The entries of `table` at both ends of each interval."""
    lower, window = intervals
    if window < 0:
        return _gathered(table, lower)
    if _can_permute():
        return _permuted(table, window, lower - window), _permuted(table, window, lower - window + 1)
    return _run(table, window), _run(table, window + 1)


@step
def interpolated(table: np.ndarray, intervals: Intervals, share: Lanes) -> Lanes:
    low, high = ends(table, intervals)
    return low + share * (high - low)


def _entries(context: Any, builder: Any, array_type: Any, array: Any, first: Any, count: int) -> Any:
    """A pointer to `count` entries of a contiguous array, from flat index `first` on."""
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [first]), ir.VectorType(ir.DoubleType(), count).as_pointer())


def _columns(context: Any, builder: Any, signature: Any, pairs: Any) -> Any:
    columns = [shuffled(builder, pairs, pairs, [*range(column, _WINDOW, 2)]) for column in (0, 1)]
    return context.make_tuple(builder, signature.return_type, columns)


@intrinsic
def add_pairs(_typing: Any, pairs: Any, _rows: Any, _first: Any, _second: Any) -> Any:
    """For each lane, `pairs[row] += (first, second)`. Rows may repeat."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, rows, first, second = arguments
        for lane in range(LANES):
            row = builder.extract_element(rows, INDEX(lane))
            pair = _entries(context, builder, pairs, array, builder.add(row, row), 2)
            added = shuffled(builder, first, second, [lane, LANES + lane])
            builder.store(builder.fadd(builder.load(pair, align=8), added), pair, align=8)
        return context.get_dummy_value()

    return types.none(pairs, INTEGERS, FLOATS, FLOATS), emit


@intrinsic
def read_pairs(_typing: Any, pairs: Any, _row: Any) -> Any:
    """Both columns of the eight rows of `pairs` from `row` on, all of which must exist."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, row = arguments
        both = builder.load(_entries(context, builder, pairs, array, builder.add(row, row), _WINDOW), align=8)
        return _columns(context, builder, signature, both)

    return types.UniTuple(FLOATS, 2)(pairs, types.int64), emit


@intrinsic
def _can_permute(_typing: Any) -> Any:
    return types.boolean(), lambda context, *_: ir.IntType(1)(has_avx512(context))


@intrinsic
def _permuted(_typing: Any, table: Any, _window: Any, _offsets: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, window, offsets = arguments
        if not has_avx512(context):  # never reached, but it must compile
            return FLOATS.vector(None)
        low, high = (
            builder.load(_entries(context, builder, table, array, first, LANES), align=8)
            for first in (window, builder.add(window, INDEX(LANES)))
        )
        return call(builder, "llvm.x86.avx512.vpermi2var.pd.512", FLOATS.vector, low, offsets, high)

    return FLOATS(table, types.int64, INTEGERS), emit


@intrinsic
def _run(_typing: Any, table: Any, _first: Any) -> Any:
    """Eight entries in a row, all of which must exist."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, first = arguments
        return builder.load(_entries(context, builder, table, array, first, LANES), align=8)

    return FLOATS(table, types.int64), emit


@intrinsic
def _gathered(_typing: Any, table: Any, _indices: Any) -> Any:
    """The entries at these indices, and the next ones."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, indices = arguments
        firsts = (builder.extract_element(indices, INDEX(lane)) for lane in range(LANES))
        parts = [
            builder.load(_entries(context, builder, table, array, first, 2), align=8) for first in firsts
        ]
        while len(parts) > 1:
            joined = [*range(2 * parts[0].type.count)]
            parts = [shuffled(builder, *pair, joined) for pair in zip(parts[::2], parts[1::2], strict=True)]
        return _columns(context, builder, signature, parts[0])

    return types.UniTuple(FLOATS, 2)(table, INTEGERS), emit


@intrinsic
def _lane_numbers(_typing: Any) -> Any:
    return INTEGERS(), lambda *_: INTEGERS.vector([*range(LANES)])

import numpy as np
import pytest
from numba import njit

from hankui.numerics.lanes import LANES, anywhere, blocks, first_of, spread, total, where
from hankui.numerics.lookup import add_pairs, interpolated, intervals_from, locate, read_pairs
from hankui.numerics.powers import power_of, power_table


@njit
def positive_parts(first, second, out):
    summed, found = spread(0.0), False
    for k in range(first.shape[0]):
        for z in blocks(first.shape[1]):
            gap = first[k, z] - 2 * second[z]
            out[k, z] = where(gap > 0, gap / 4, 0.0)
            summed += first[k, z]
            found |= anywhere(gap > 3)
    return total(summed), found


@njit
def look_up(table, x, lower, middle):
    start = 0
    for z in blocks(x.size):
        between = locate(table, x[z], start)
        lower[z], start = between.lower, between.lower[LANES - 1]
        middle[z] = interpolated(table, intervals_from(lower[z], table.size), spread(0.5))


@njit
def add_up(rows, first, second, pairs, out):
    for z in blocks(rows.size):
        add_pairs(pairs, rows[z], first[z], second[z])
    for z in blocks(out.shape[1]):
        out[0, z], out[1, z] = read_pairs(pairs, first_of(z))


@pytest.mark.parametrize("size", [1, 7, 8, 9, 61])
def test_blocks_act_as_slices_and_stay_inside_the_array(size):
    rng = np.random.default_rng(size)
    first, second, room = rng.normal(size=(3, size)), rng.normal(size=size), np.full(3 * size + LANES, 9.0)
    summed, found = positive_parts(first, second, room[: 3 * size].reshape(3, size))
    np.testing.assert_array_equal(room, [*np.maximum(first - 2 * second, 0).ravel() / 4, *[9] * LANES])
    assert summed == pytest.approx(first.sum()) and found == (first - 2 * second > 3).any()


@pytest.mark.parametrize("entries", [2, 15, 16, 17, 100])
@pytest.mark.parametrize("points", [5, 40, 500])
def test_numbers_are_located_as_by_numpy_whether_close_together_or_far_apart(entries, points):
    rng = np.random.default_rng(entries + points)
    table = np.sort(rng.uniform(0, 1, entries))
    x = np.sort([*rng.uniform(-0.2, 1.2, points), *table[:2], table[-1]])
    lower, middle = np.empty(x.size, np.uint16), np.empty(x.size)
    look_up(table, x, lower, middle)
    np.testing.assert_array_equal(lower, np.clip(np.searchsorted(table, x) - 1, 0, entries - 2))
    np.testing.assert_allclose(middle, (table[lower] + table[lower + 1]) / 2)


def test_pairs_add_up_where_rows_repeat():
    rng = np.random.default_rng(0)
    rows, (first, second) = rng.integers(0, 11, 45).astype(np.uint16), rng.normal(size=(2, 45))
    out = np.empty((2, 11))
    add_up(rows, first, second, np.zeros((11 + LANES, 2)), out)
    np.testing.assert_allclose(out, [np.bincount(rows, each, 11) for each in (first, second)])


def test_a_table_that_dips_is_entered_at_its_first_crossing_and_a_shifted_one_in_a_row():
    table = np.arange(40.0)
    lower, middle = np.empty(32, np.uint16), np.empty(32)
    look_up(table, table[3:35] + 0.25, lower, middle)
    np.testing.assert_array_equal(middle, table[3:35] + 0.5)
    look_up(np.array([0, 1, 5, 2, 6, 7.0]), np.array([0.5, 3, 5.5, 6.5]), lower[:4], middle[:4])
    assert lower[:4].tolist() == [0, 1, 3, 4]


@njit
def powers(x, exponent, table, out):
    for z in blocks(x.size):
        out[z] = power_of(x[z], exponent, table)


@pytest.mark.parametrize(("exponent", "tabled"), [(1 / 15, 1 / 15), (4, 4), (0, 0), (0.5, 0.25), (9, 9)])
def test_powers_are_numpys_inside_the_table_and_beyond(exponent, tabled):
    x = np.sort([*2 ** np.random.default_rng(0).uniform(-30, 20, 5000), 2.0**-20, 2.0**12, 1, 0, -1])
    out = np.empty_like(x)
    powers(x, float(exponent), power_table(float(tabled)), out)
    np.testing.assert_allclose(out, np.where(x > 0, x, 1) ** exponent, rtol=1e-15 + 6e-15 * exponent)

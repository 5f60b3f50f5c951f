import numpy as np
import pytest

from hankui.numerics.arc_length import Corrector, follow


def branch_of(size_at, runs_off=lambda before, after: False, start=0.3):
    """The curve s = size_at(x₀), with x₁ = sin x₀ beside it."""

    def residual(point):
        return np.array([point[2] - size_at(point[0]), np.sin(point[0]) - point[1]])

    behind, first = (np.array([x, np.sin(x), size_at(x)]) for x in (0, start))
    corrector = Corrector(residual, first, 60)
    return follow(corrector, behind, first, 1e-9, runs_off), corrector


@pytest.mark.parametrize("top", [0.2, 0.7, 0.995])
def test_a_fold_is_found_where_the_closed_form_has_it(top):
    """x exp(1 − x) peaks at one, at x = 1."""
    (end, point), _ = branch_of(lambda x: top * x * np.exp(1 - x))
    assert end == "folds" and top - 3e-3 < point[-1] <= top + 1e-8


@pytest.mark.parametrize("top", [1.0005, 1.05, 2])
def test_a_fold_just_beyond_one_is_no_obstacle(top):
    (end, point), corrector = branch_of(lambda x: top * x * np.exp(1 - x), start=0.1)
    x = corrector.at_same_s(point, 1e-10)[0]
    assert end == "arrives" and x < 1 and top * x * np.exp(1 - x) == pytest.approx(1)


def test_a_branch_that_runs_off_is_told_from_one_that_is_lost():
    (end, point), _ = branch_of(lambda x: 0.6 * np.tanh(x), lambda before, after: after[0] > 4)
    assert end == "runs off" and point[-1] == pytest.approx(0.6, abs=1e-3)
    (end, point), _ = branch_of(lambda x: x if x < 0.5 else np.nan)
    assert end == "lost" and 0.4 < point[-1] < 0.5

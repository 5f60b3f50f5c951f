import arviz
import numpy as np
import pytest
from scipy.signal import lfilter

from hankui.estimation.diagnostics import effective_sample_size, rhat


def autoregressions(persistence, length):
    return lfilter([1], [1, -persistence], np.random.default_rng(0).normal(size=(4, length)))


@pytest.mark.parametrize("persistence", [0, 0.5, 0.9])
def test_an_autoregression_has_its_known_effective_size(persistence):
    expected = 400_000 * (1 - persistence) / (1 + persistence)
    assert effective_sample_size(autoregressions(persistence, 100_000)) == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize(("shift", "stretch", "mixed"), [(0, 1, True), (3, 1, False), (0, 4, False)])
def test_a_stray_chain_is_detected_as_arviz_detects_it(shift, stretch, mixed):
    draws = autoregressions(0.8, 2001)
    draws[0] = shift + stretch * draws[0]
    assert (rhat(draws) < 1.05) == mixed
    assert rhat(draws) == pytest.approx(arviz.rhat(draws), abs=1e-4)
    assert effective_sample_size(draws) == pytest.approx(arviz.ess(draws), rel=0.02)


def test_a_single_chain_that_drifts_is_detected():
    assert rhat(autoregressions(0, 500)[:1] + np.linspace(0, 3, 500)) > 1.05


@pytest.mark.parametrize("draws", [np.array([[1.0] * 9, [2.0] * 9]), np.array([[1.0, 2.0, 3.0]])])
def test_stuck_or_tiny_chains_have_no_diagnostics(draws):
    assert rhat(draws) is None and effective_sample_size(draws) is None

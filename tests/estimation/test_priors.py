import math

import numpy as np
import pytest
from scipy import integrate, stats

import hankui
from hankui.config.priors import Prior
from hankui.errors import InputError
from hankui.estimation.priors import fit_prior

FAMILIES = ["normal", "beta", "gamma", "inverse_gamma", "inverse_gamma_sd"]


def integral(density, power=0, up_to=None):
    low, high = density.quantile([1e-12, 1 - 1e-12])
    points = None if up_to else density.quantile([0.01, 0.5, 0.99])
    return integrate.quad(
        lambda x: x**power * math.exp(density.log_pdf(x)), low, up_to or high, points=points
    )[0]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("mean", "sd"), [(0.75, 0.1), (0.01, 0.003), (0.5, 0.0005)])
def test_a_prior_has_the_stated_mean_and_sd(family, mean, sd):
    density = fit_prior("x", Prior(family=family, mean=mean, sd=sd))
    assert [integral(density, power) for power in range(3)] == pytest.approx(
        [1, mean, mean**2 + sd**2], rel=1e-6
    )


@pytest.mark.parametrize(
    ("family", "mode", "interval"),
    [  # from Table 3 of Christiano, Trabandt and Walentin, which rounds to two decimals
        ("beta", 0.67, (0.45, 0.83)),
        ("beta", 0.76, (0.37, 0.93)),
        ("gamma", 0.31, (0.09, 1.22)),
        ("gamma", 1.68, (1.41, 2.00)),
        ("normal", 0.0, (-1.96, 1.96)),
        ("inverse_gamma_sd", 0.06, (0.04, 0.44)),
        ("inverse_gamma_sd", 0.22, (0.14, 1.49)),
    ],
)
def test_a_prior_has_the_stated_mode_and_interval(family, mode, interval):
    density = fit_prior("x", Prior(family=family, mode=mode, interval=interval))
    grid = np.linspace(*interval, 2001)
    assert grid[np.argmax([density.log_pdf(x) for x in grid])] == pytest.approx(mode, abs=0.015)
    ends = density.quantile([0.025, 0.975])
    assert ends == pytest.approx(interval, abs=0.015)
    assert integral(density, up_to=ends[1]) == pytest.approx(0.975)


@pytest.mark.parametrize("family", FAMILIES)
def test_limits_and_bounds_truncate_and_renormalise(family):
    density = fit_prior("x", Prior(family=family, mean=0.5, sd=0.2, lower=0.4), upper=0.8)
    assert integral(density) == pytest.approx(1)
    assert density.log_pdf(0.39) == density.log_pdf(0.81) == -math.inf


def test_a_uniform_prior_is_flat():
    density = fit_prior("x", Prior(family="uniform", lower=-1, upper=3))
    assert [density.log_pdf(x) for x in (-0.99, 2.5, 3.1)] == pytest.approx([-math.log(4)] * 2 + [-math.inf])


@pytest.mark.parametrize("limits", [{}, {"lower": -1}, {"upper": 2}, {"lower": -1, "upper": 2}])
@pytest.mark.parametrize("free", [-4, 0.3, 5])
def test_the_free_coordinate_is_invertible_with_the_stated_slope(limits, free):
    density = fit_prior("x", Prior(family="normal", mean=0, sd=1, **limits))
    value, log_slope = density.from_free(free)
    assert density.to_free(value) == pytest.approx(free)
    assert (density.from_free(free + 1e-7)[0] - value) / 1e-7 == pytest.approx(math.exp(log_slope), rel=1e-5)


@pytest.mark.parametrize(
    ("prior", "complaint"),
    [
        (Prior(family="gamma", mode=9.5, interval=(1, 10)), "no gamma distribution has"),
        (Prior(family="normal", mode=1, interval=(0, 10)), "no normal distribution has"),
        (Prior(family="normal", mean=-5, sd=0.1), "puts no weight"),
        (Prior(family="gamma", mean=1, sd=1e-200), "too tight or too wide"),
    ],
)
def test_an_impossible_prior_is_named(prior, complaint):
    with pytest.raises(InputError, match=rf"estimation\.priors\.habit.*{complaint}"):
        fit_prior("habit", prior, lower=0)


@pytest.mark.parametrize("sd", [math.inf, "inf", "Inf"])
def test_an_infinite_sd_gives_dynares_densities(sd):
    """For a standard deviation, ν = 2 and s = 2 mean²/π; for a variance, ν = 4 and s = 2 mean."""
    of_sd, of_variance = (
        fit_prior("x", Prior(family=family, mean=0.1, sd=sd))
        for family in ("inverse_gamma_sd", "inverse_gamma")
    )
    s = 2 * 0.1**2 / math.pi
    for x in (0.03, 0.1, 2.0):
        assert math.exp(of_sd.log_pdf(x)) == pytest.approx(s * x**-3 * math.exp(-s / (2 * x**2)))
        assert math.exp(of_variance.log_pdf(x)) == pytest.approx(stats.chi2.pdf(0.2 / x, 4) * 0.2 / x**2)
    for density in (of_sd, of_variance):
        mean = integrate.quad(lambda x, log_pdf=density.log_pdf: x * math.exp(log_pdf(x)), 0, math.inf)[0]
        assert mean == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("family", "sd"), [("normal", math.inf), ("gamma", "inf"), ("inverse_gamma", math.nan)]
)
def test_other_families_need_a_finite_sd(family, sd):
    with pytest.raises(ValueError, match=r"finite sd|greater than 0"):
        Prior(family=family, mean=0.1, sd=sd)


@pytest.mark.parametrize("typed", ["inf", ".inf"])
def test_an_infinite_sd_survives_in_a_stored_config(tmp_path, typed):
    prior = f"{{family: inverse_gamma_sd, mean: 0.5, sd: {typed}}}"
    (tmp_path / "wide.yaml").write_text(f"extends: involuntary\nestimation:\n  priors:\n    habit: {prior}\n")
    first = hankui.steady(tmp_path / "wide.yaml", plots=False)
    again = hankui.steady(first.path / "config.yaml", plots=False)
    assert Prior(**again.config["estimation"]["priors"]["habit"]).sd == math.inf

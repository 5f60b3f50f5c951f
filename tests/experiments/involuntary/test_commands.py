"""`steady` and `irf`, as a user runs them."""

import pytest

from hankui.errors import InputError, NoSolutionError
from hankui.models.involuntary.settings import SHOCKS, InvoluntarySettings
from hankui.runner.options import Options
from hankui.runner.request import Request
from hankui.runner.run import run

FIXED = "involuntary_fixed_workers"


def summary(command, config, shock=None, **settings):
    return run(Request(command, config, shock, settings=settings), Options(plots=False)).summary


def test_only_the_involuntary_steady_state_has_a_search_technology():
    involuntary, standard = (summary("steady", config) for config in ("involuntary", "standard"))
    assert involuntary["moments"].keys() - standard["moments"].keys() == {
        "finding_intercept",
        "finding_slope",
        "sure_share",
    }
    assert involuntary["diagnostics"]["max_residual"] < 1e-12


def test_the_exact_disutility_solves_where_it_can_and_says_so_where_it_cannot():
    with pytest.raises(NoSolutionError, match="exact disutility has none at the published targets"):
        summary("steady", "involuntary", disutility="exact")
    for remedy in ({"parameters.inverse_labor_elasticity": 2}, {"parameters.replacement_ratio": 0.76}):
        found = summary("irf", "involuntary", "monetary", disutility="exact", **remedy)
        assert found["summary"]["peak_unemployment_pp"] < 0


@pytest.mark.parametrize("config", ["involuntary", "standard"])
@pytest.mark.parametrize("shock", SHOCKS)
def test_the_shipped_shocks_are_expansionary(config, shock):
    found = summary("irf", config, shock)
    assert found["summary"]["peak_output_pct"] > 0
    assert ("replacement_ratio_pp" in found["series"]) == (config == "involuntary")
    assert {len(path) for path in found["series"].values()} == {15}


def test_size_and_length_come_from_the_shock():
    cut = summary("irf", "involuntary", "monetary")["series"]
    rise = summary("irf", "involuntary", "monetary", **{"shock.size": 2, "shock.quarters": 30})["series"]
    assert rise["output_pct"][:15] == pytest.approx([-2 * value for value in cut["output_pct"]])
    assert cut["real_rate_pp"][-1] == pytest.approx(cut["nominal_rate_pp"][-1] + rise["inflation_pp"][15] / 2)


@pytest.mark.parametrize(
    ("config", "settings", "named"),
    [
        ("involuntary", {"estimation.series": ["hours_pct", "hours_pct"]}, "twice"),
        ("involuntary", {"estimation.var.start": "1960"}, "start"),
        ("standard_labor_data", {"parameters.wage_markup": 1.2}, "unemployment_target"),
        ("standard", {"disutility": "exact"}, "disutility"),
        (
            "standard_labor_data",
            {"estimation.priors.wage_markup": {"family": "uniform", "lower": 1, "upper": 3}},
            "wage_markup",
        ),
    ],
)
def test_bad_settings_are_named(config, settings, named):
    with pytest.raises(InputError, match=named):
        summary("steady", config, **settings)


def warnings_of(command, config, shock=None, **settings):
    return run(Request(command, config, shock, settings=settings), Options(plots=False)).result.warnings


def test_workers_held_at_their_calibrated_values_give_back_the_calibration():
    calibrated, held = (summary("irf", config, "monetary") for config in ("involuntary", FIXED))
    assert held["summary"] == pytest.approx(calibrated["summary"], rel=1e-4)
    assert warnings_of("steady", FIXED) == warnings_of("steady", "involuntary") == []


@pytest.mark.parametrize("change", [{"parameters.habit": 0}, {"parameters.wage_markup": 1.02}])
def test_calibrating_to_the_outcomes_of_an_experiment_recovers_the_workers(change):
    outcome = summary("steady", FIXED, **change)["moments"]
    targets = {f"parameters.{name}": outcome[name] for name in InvoluntarySettings.TARGETS}
    assert summary("steady", "involuntary", **change, **targets)["moments"] == pytest.approx(outcome)


def test_without_habit_the_replacement_ratio_falls_to_29_percent():
    found = summary("steady", FIXED, **{"parameters.habit": 0})["moments"]
    assert found["replacement_ratio"] == pytest.approx(0.294, abs=5e-4)
    assert (found["unemployment_rate"], found["labor_force"]) == pytest.approx((0.0571, 0.6608), abs=5e-5)


def test_union_power_lowers_employment_in_the_standard_model_by_its_closed_form():
    usual = summary("steady", "standard")["moments"]
    changes = {"workers": {"disutility_slope": usual["disutility_slope"]}, "parameters.wage_markup": 1.03}
    found = summary("steady", "standard", **changes)["moments"]
    assert found["employment"] / usual["employment"] == pytest.approx((1.01 / 1.03) ** (1 / 1.165))


@pytest.mark.parametrize(
    ("config", "settings", "message"),
    [
        ("involuntary", {"parameters.wage_markup": 1.05}, "no effect on steady-state unemployment"),
        (FIXED, {"parameters.unemployment_rate": 0.1}, "is not used"),
        (FIXED, {"parameters.wage_markup": 1.05}, "slopes down"),
        ("standard", {"parameters.wage_markup": 1.07}, "implausible"),
        ("standard", {"shock.size": -3}, "too large for a first-order solution"),
    ],
)
def test_a_result_that_would_mislead_has_a_warning(config, settings, message):
    command = ("irf", config, "monetary") if "shock.size" in settings else ("steady", config)
    assert any(message in warning for warning in warnings_of(*command, **settings))


def test_fixed_workers_with_no_steady_state_or_with_a_target_to_estimate_are_refused():
    with pytest.raises(NoSolutionError, match="nobody would be sure of a job"):
        summary("steady", FIXED, **{"parameters.wage_markup": 1.5})
    with pytest.raises(InputError, match="cannot be estimated"):
        summary("estimate", FIXED, **{"estimation.fixed": []})

"""`steady` and `irf`, as a user runs them."""

import pytest

from hankui.errors import InputError, NoSolutionError
from hankui.models.involuntary.settings import SHOCKS
from hankui.runner.options import Options
from hankui.runner.request import Request
from hankui.runner.run import run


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

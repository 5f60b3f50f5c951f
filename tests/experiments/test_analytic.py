"""The analytic model through the command line."""

import json

import numpy as np
import pytest

from hankui.config.shipped import shipped_files


@pytest.fixture
def irf(cli):
    def run(shock, *options, config="analytic", code=0):
        result = cli("irf", "--config", config, "--shock", str(shock), "--json", "--no-plots", *options)
        assert result.exit_code == code, result.stderr
        return result.stderr if code else json.loads(result.stdout) | {"stderr": result.stderr}

    return run


@pytest.mark.parametrize("config", ["analytic", "analytic_two_period"])
def test_steady_budgets_add_up(cli, config):
    found = json.loads(cli("steady", config, "--json").stdout)
    moments, jobless = found["moments"], found["moments"]["unemployment_rate"]
    spending = (1 - jobless) * moments["consumption_employed"] + jobless * moments["consumption_unemployed"]
    assert spending == pytest.approx(moments["output"])
    assert (1 - jobless) * found["prices"]["tax"] == pytest.approx(jobless * 0.38)
    assert found["diagnostics"]["max_residual"] < 1e-12


@pytest.mark.parametrize("shock", shipped_files("shock", "analytic"))
def test_shipped_shocks_solve_in_every_regime(irf, shock):
    found = irf(shock, "--decompose")
    assert "Warning" not in found["stderr"]
    assert found["series"]["nominal_rate_pp"][1:] == pytest.approx(
        [-0.25 * (shock == "policy_rate")] * 2 + [0] * 9, abs=1e-8
    )
    remainder = np.abs(found["channels"]["remainder"]).max()
    assert remainder < 0.15 * np.abs(found["series"]["output_pct"]).max()
    for regime in found["regimes"].values():
        assert regime["lemmas"] == pytest.approx(regime["nonlinear"], rel=0.15, abs=1e-8)


def test_the_multiplier_is_output_over_mechanical_cost(cli, irf):
    moments = json.loads(cli("steady", "analytic", "--json").stdout)["moments"]
    found = irf("ui_extension", "--regime", "fixed_real")
    gain = moments["output"] * sum(found["series"]["output_pct"]) / 100
    assert found["summary"]["output_multiplier"] == pytest.approx(
        gain / (3 * moments["unemployment_rate"] * 0.0038)
    )
    assert found["summary"]["mean_real_rate_pp"] == pytest.approx(0, abs=1e-9)


def test_linear_is_the_limit_of_small_shocks(irf):
    small, linear = irf("ui_extension", "--set", "shock.scale=1e-4"), irf("ui_extension", "--linear")
    assert small["summary"]["output_multiplier"] == pytest.approx(
        linear["summary"]["output_multiplier"], rel=1e-4
    )


def test_a_users_shock_adds_its_changes(irf, tmp_path):
    (tmp_path / "mine.yaml").write_text(
        "regime: flexible\nmonetary: {fixed_months: 2}\nshock:\n  changes:\n    ui:\n      benefit:\n"
        "      - {kind: ar1, size: 1, unit: percent, persistence: 0.5, start: 1}\n"
        "      - {kind: path, values: [0.3838, 0.3724], unit: level}\n"
    )
    assert irf(tmp_path / "mine.yaml")["series"]["benefit_pct"][:4] == pytest.approx([1, -1, 0.5, 0.25])


def test_two_periods_warn_of_later_months(irf):
    found = irf("ui_extension", config="analytic_two_period")
    assert len(found["series"]["output_pct"]) == 1
    assert "later changes are dropped" in found["stderr"]


def test_only_the_chosen_regime_must_solve(irf):
    large = ("--set", "shock.scale=5")
    assert "would exceed 1" in irf("ui_extension", *large, code=3)
    assert "Left out" in irf("ui_extension", *large, "--regime", "flexible")["stderr"]


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("shock.scale=-200", "must be above 0"),
        ("solver.horizon=2", "Raise solver.horizon"),
        ("shock.changes={ui.benefits: {kind: step, size: 1, months: 1}}", "Did you mean `ui.benefit`"),
        ("shock.changes={ui.benefit: {kind: permanent, months: null}}", "no permanent change"),
        ("regime=taylor", "fixed_nominal"),
    ],
)
def test_bad_shocks_are_refused(irf, assignment, message):
    assert message in irf("ui_extension", "--set", assignment, code=2)

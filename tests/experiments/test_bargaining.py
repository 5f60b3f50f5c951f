import json
import math
from collections import Counter

import h5py
import pytest

from hankui.errors import NoSolutionError
from hankui.experiments.replicate.bargaining import PARTS, TABLES
from hankui.experiments.replicate.replication import Replication
from hankui.models.bargaining.limit import solve_limit
from hankui.models.bargaining.settings import BargainingSettings
from hankui.runner.options import Options
from hankui.runner.request import Request, prepare

EXPANSION_ONLY = ("--set", "analysis.global_solution=false")


def test_the_shipped_config_holds_the_defaults():
    shipped = prepare(Request("steady", "bargaining")).settings
    assert shipped.changed({"description": ""}) == BargainingSettings()


def test_replication_and_the_run_behind_it():
    replication = Replication(Options())
    findings = {name: PARTS[name].find(replication) for name in ("tables", "figures", "convergence")}
    statuses = Counter(check.status.key for found in findings.values() for check in found.checks)
    assert statuses == {
        "reproduced": 4,
        "calibration_target": 5,
        "differs_explained": 6,
        "differs_unexplained": 6,
        "not_published": 7,
    }
    assert [figure.name[:8] for figure in findings["figures"].figures] == [
        f"figure_{n}" for n in (1, 2, 3, 4)
    ]

    (run,) = replication.computed
    summary = run.summary
    for method in ("limit", "first_order", "global"):
        for name in ("wage", "unemployment_rate", "consumption", "capital"):
            assert summary[method][name] == pytest.approx(TABLES[name][0], rel=0.005)
    assert summary["diagnostics"]["max_residual"] < 1e-8
    assert not run.result.warnings
    assert sum("is an artefact" in table.note for table in run.result.tables) == 1
    welfare = summary["welfare"]["global"]
    assert welfare["optimal_replacement_rate"] == pytest.approx(0.008, abs=0.002)
    welfare_curves = findings["figures"].figures[1].panels[0].curves
    assert [len(curve.x) >= least for curve, least in zip(welfare_curves, (61, 61, 61, 13), strict=True)] == [
        True
    ] * 4

    with h5py.File(run.path / "results.h5") as stored:
        mass = stored["distribution/employed"][:] + stored["distribution/unemployed"][:]
        assert mass @ stored["grids/wealth"][:] == pytest.approx(summary["global"]["capital"])


def test_the_causes_given_for_the_published_column_follow_from_its_own_numbers():
    s, published = BargainingSettings(), {name: with_risk for name, (_, with_risk) in TABLES.items()}
    turnover = s.separation + published["job_finding"]
    wealth_gap = published["capital_employed"] - published["capital_unemployed"]
    saving_gap = (
        s.discount_rate * wealth_gap
        + (1 - s.replacement_rate) * published["wage"]
        - (published["consumption_employed"] - published["consumption_unemployed"])
    )
    assert (wealth_gap, saving_gap * (1 - turnover) / turnover) == pytest.approx((2.16, 0.63), abs=0.005)

    per_worker = published["capital"] / (1 - published["unemployment_rate"]) / (45.5493 / (1 - 0.0702))
    product = (1 + s.separation * s.vacancy_cost / 0.45) * per_worker**s.capital_share
    implied = (product - published["wage"]) * published["job_filling"] / s.vacancy_cost
    assert abs(implied - s.separation) < 0.05 * math.expm1(s.discount_rate)


def test_the_expansion_alone_draws_its_figures_and_reruns_from_its_config(cli, tmp_path):
    first = json.loads(cli("steady", "bargaining", *EXPANSION_ONLY, "--json", "--out", tmp_path / "a").stdout)
    again = json.loads(cli("steady", tmp_path / "a" / "config.yaml", "--json", "--no-plots").stdout)
    assert "global" not in first
    assert first["first_order"] == again["first_order"]
    assert ["is an artefact" in warning for warning in first["warnings"]] == [True]
    assert len(list((tmp_path / "a").glob("*.png"))) == 5


@pytest.mark.parametrize(
    ("setting", "exit_code", "message"),
    [
        ("replacement_rate=0.9", 3, "job-creation condition"),
        ("risk_aversion=30", 3, "determinacy condition"),
        ("replacement_rate=40", 2, "replacement_rate"),
        ("analysis.replacement_rates=[0.4, 0.2]", 2, "rising order"),
        ("analysis.replacement_rates=[0.4, 0.5]", 0, "optimum may lie beyond"),
        ("analysis.replacement_rates=[0, 0.3, 0.5, 0.9]", 0, "missing at replacement_rate = 0.9"),
        ("period_length=1", 0, "puts 21% of people below"),
        ("matching_efficiency=0.02", 0, "too long for the expansion"),
    ],
)
def test_failures_and_warnings_are_explained(cli, setting, exit_code, message):
    result = cli("steady", "bargaining", *EXPANSION_ONLY, "--no-plots", "--set", setting)
    assert result.exit_code == exit_code
    assert message in " ".join(result.stderr.split())


def test_a_short_period_needs_no_warning(cli):
    assert (
        cli("steady", "bargaining", *EXPANSION_ONLY, "--no-plots", "--set", "period_length=0.1").stderr == ""
    )


def test_the_edge_of_the_rates_that_solve_is_not_called_an_optimum(cli, monkeypatch):
    def only_from_30_percent(settings):
        if settings.replacement_rate < 0.29:
            raise NoSolutionError("The solver failed.")
        return solve_limit(settings)

    monkeypatch.setattr("hankui.models.bargaining.solutions.solve_limit", only_from_30_percent)
    result = cli("steady", "bargaining", *EXPANSION_ONLY, "--no-plots")
    assert "is unknown with full insurance and unknown by the paper's method" in " ".join(
        result.stdout.split()
    )

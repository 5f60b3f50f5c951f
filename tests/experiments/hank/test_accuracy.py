"""The refined grid, `--check`, and the warnings about a coarse solve."""

import json

import pytest

import hankui
from hankui.errors import NoSolutionError
from hankui.experiments.hank import accuracy, solving
from tests.hank_support import settings_of

pytestmark = pytest.mark.usefixtures("one_cache")
QUIET = {"plots": False, "store": False}
DENSE = {"grid.spacing": "dense", "grid.points": 32}


def test_refined_has_an_independent_solvers_moments_and_no_warning():
    run = hankui.steady("refined", **QUIET)
    expected = {
        "real_rate": 0.01980,
        "unemployment_rate": 0.05021,
        "mpc": 0.1940,
        "mpc_unemployed": 0.4868,
        "wealth_to_income": 66.13,
    }
    assert {name: run.moments[name] for name in expected} == pytest.approx(expected, rel=2e-3)
    assert not run.warnings and "grid" not in run.result.answer


def test_the_check_finds_the_converged_mpcs_and_steady_foresees_them(cli):
    done = cli("steady", "--check", "--no-plots", "--json")
    found = json.loads(done.stdout)
    assert found["accuracy"]["mpc"] == pytest.approx({"value": 0.1725, "finer": 0.197}, abs=5e-4)
    assert found["accuracy"]["mpc_unemployed"] == pytest.approx({"value": 0.420, "finer": 0.495}, abs=1e-3)
    plain = hankui.steady(**QUIET)
    assert plain.moments == found["moments"] and plain.accuracy is None and not plain.warnings
    assert "understates the MPC of the unemployed by about 15%" in plain.result.answer


@pytest.mark.parametrize(
    ("run", "settings", "key"),
    [
        (lambda **given: hankui.irf("ui_extension", **given), {}, "output_multiplier"),
        (hankui.recession, {"scenario.end": "2008-08"}, "no_extensions.largest_gap_pp"),
        (
            lambda **given: hankui.score("check", **given),
            {"scenario.end": "2019-02"},
            "normal.check.multiplier",
        ),
    ],
)
def test_the_finer_value_is_what_a_finer_run_gives(run, settings, key, monkeypatch):
    def finer(settings, command):
        return settings.changed({"grid.points": 40})

    monkeypatch.setattr(accuracy, "finer_settings", finer)
    settings = {**DENSE, "solver.horizon": 60, **settings}
    coarse = run(settings=settings, check=True, **QUIET).accuracy[key]
    fine = run(settings=settings | {"grid.points": 40}, **QUIET).result
    assert coarse["finer"] == {each.key: each.value for each in accuracy._headlines(fine, fine)}[key]
    assert 1e-5 < abs(coarse["value"] / coarse["finer"] - 1) < 0.05


def test_a_check_is_finer_than_any_run():
    for changes in ({}, {"grid.spacing": "dense", "grid.points": 900, "solver.horizon": 600}):
        own = settings_of(changes, small=False)
        finer = accuracy.finer_settings(own, "irf")
        assert finer.grid.points > own.grid.points and finer.solver.horizon > own.solver.horizon


def test_a_failed_check_keeps_the_result(monkeypatch):
    solve = solving.solve_steady

    def coarse_only(parameters, progress):
        if parameters.grid.points > 100:
            raise NoSolutionError("Too fine.")
        return solve(parameters, progress)

    monkeypatch.setattr(solving, "solve_steady", coarse_only)
    run = hankui.steady(settings=DENSE, check=True, cache=False, **QUIET)
    assert run.accuracy is None and "accuracy is unknown" in run.warnings[0] and run.moments["mpc"] > 0


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"grid.points": 30, "solver.horizon": 72}, ["The wealth grid is far too coarse"]),
        ({**DENSE, "solver.horizon": 36}, ["solver.horizon is far too short"]),
        ({**DENSE, "solver.horizon": 72}, []),
    ],
)
def test_only_a_far_too_coarse_solve_is_warned_of(settings, expected):
    warnings = hankui.irf("ui_extension", settings=settings, **QUIET).warnings
    assert [each.partition(":")[0] for each in warnings] == expected


def test_a_model_with_no_grid_refuses_the_check(cli):
    done = cli("steady", "analytic", "--check")
    assert done.exit_code == 2 and "--check" in done.stderr

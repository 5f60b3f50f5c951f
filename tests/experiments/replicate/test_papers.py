"""Each companion paper's scorecard, and that wrong calibrations are caught. Kekre's are tested with hank."""

import pytest

import hankui
from hankui.experiments.replicate.involuntary.posteriors import POSTERIORS
from hankui.runner.request import Request, prepare

TABLES_ONLY = {"analysis.welfare": False, "analysis.convergence": False}


def replicate(*names, **arguments):
    return hankui.replicate(*names, plots=False, threads=1, **arguments).summary


def counted(summary):
    return {key: count for key, count in summary["scorecard"].items() if count}


def named(summary, status):
    return [
        check["name"]
        for part in summary["parts"].values()
        for check in part["checks"]
        if check["status"] == status
    ]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["analytic"], {"not_published": 28}),
        (
            ["precautionary"],
            {
                "calibration_target": 4,
                "differs_explained": 41,
                "differs_unexplained": 1,
                "not_published": 10,
                "skipped": 53,
            },
        ),
        (
            [
                f"involuntary/{part}"
                for part in ("table2", "experiments", "responses", "appendix_figures", "table3")
            ],
            {"reproduced": 41, "calibration_target": 8, "differs_unexplained": 1, "not_published": 16},
        ),
    ],
)
def test_the_shipped_calibrations_have_no_new_miss(names, expected):
    assert counted(replicate(*names)) == expected


@pytest.mark.parametrize(
    ("part", "settings", "missed"),
    [
        ("involuntary/table2", {"parameters.habit": 0.77}, "involuntary: disutility_curvature"),
        (
            "involuntary/experiments",
            {"parameters.inverse_labor_elasticity": 0.6},
            "Replacement ratio with no habit",
        ),
        ("involuntary/no_congestion", {"parameters.price_indexation": 0.3}, "log posterior at our mode"),
        ("precautionary/calibration", {"parameters.separation": 0.05}, "Workers' discount factor"),
        ("precautionary/table2", {"parameters.indexation": 0.9}, "price_inflation, lag 5"),
        ("precautionary/table2_inferred", {"parameters.quarter_weight": 0.25}, "The seven observables"),
        ("precautionary/responses", {"parameters.consumption_ratio": 0.75}, "Further fall"),
        ("bargaining/tables", TABLES_ONLY | {"risk_aversion": 2.2}, "Consumption, unemployed"),
        ("bargaining/tables", TABLES_ONLY | {"vacancy_cost": 0.28}, "Job-finding rate: limit"),
        ("analytic/propositions", {"wages.rigidity": 0.005}, "A.2: in earlier months"),
    ],
)
def test_a_wrong_calibration_is_caught(part, settings, missed):
    summary = replicate(part, settings=settings)
    assert not summary["passed"]
    assert any(missed in name for name in named(summary, "new_miss"))


def test_the_draft_skips_as_many_checks_as_its_data_allow(shared):
    parts = ("precautionary/table1", "precautionary/table3")
    assert counted(replicate(*parts, sources=shared)) == {
        "reproduced": 39,
        "differs_explained": 1,
        "differs_unexplained": 13,
    }


def test_the_configs_of_the_involuntary_model_hold_the_published_modes():
    for config, published in POSTERIORS.items():
        parameters = prepare(Request("steady", config)).settings.parameters.model_dump()
        modes = {name: mode for name, (mode, _, _) in published.items()}
        assert {name: parameters[name] for name in modes} == pytest.approx(modes, abs=1e-3)

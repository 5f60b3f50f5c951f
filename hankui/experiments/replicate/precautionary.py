"""The draft on precautionary saving and aggregate demand: its calibration, Tables 1 to 3, Figures 2 and 3.

The draft calls its estimates preliminary and its data have been revised, so most numbers are shown
side by side and not judged. docs/precautionary.md explains the differences.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hankui.experiments.precautionary.fit import model_correlations, sample_correlations
from hankui.experiments.precautionary.irf import responses_figure, workers_figure
from hankui.experiments.precautionary.sample import read_sample
from hankui.experiments.replicate.checks import Check, Findings, Part
from hankui.experiments.replicate.replication import Replication
from hankui.models.precautionary.dynamics import solve
from hankui.models.precautionary.settings import Parameters, SampleEstimation
from hankui.results import Table
from hankui.runner.job import DataFiles

_FILES = ("data/fred_qd.csv", "data/fred.csv")

# The posterior mean and standard deviation.
_TABLE_1 = {
    "growth_pct": (0.3999, 0.033437),
    "inflation_pct": (0.9789, 0.068057),
    "investment_adjustment": (1.2183, 0.287220),
    "habit": (0.8757, 0.040295),
    "price_stickiness": (0.7434, 0.016116),
    "rate_smoothing": (0.8089, 0.024931),
    "inflation_response": (1.4449, 0.126284),
    "growth_response": (0.7307, 0.100817),
    "preference_persistence": (0.9086, 0.034335),
    "wage_persistence": (0.9843, 0.005721),
    "investment_persistence": (0.6680, 0.052679),
    "wage_sd": (0.0045, 0.000337),
    "investment_sd": (0.0270, 0.003268),
    "destruction_sd": (0.0412, 0.004877),
    "technology_sd": (0.0051, 0.000369),
    "preference_sd": (0.7479, 0.231497),
    "monetary_sd": (0.0025, 0.000164),
    "matching_sd": (0.2100, 0.017235),
}
# Both tables have a second row labelled as wage inflation. What it holds is not said, so it is left out.
_NEAR_UNIT_ROOT = (0.9999, 0.9998, 0.9997, 0.9995, 0.9993)
_TABLE_2 = {
    "output_growth": (0.2587, 0.2167, 0.1606, 0.1609, 0.1460),
    "investment_growth": (0.6579, 0.3733, 0.1604, 0.0190, -0.0645),
    "price_inflation": (0.8822, 0.7944, 0.7196, 0.6552, 0.5988),
    "interest_rate": (0.9224, 0.7867, 0.6369, 0.5096, 0.4316),
    "wage_inflation": (0.5553, 0.4971, 0.4476, 0.4051, 0.3680),
    "separation_rate": _NEAR_UNIT_ROOT,
    "job_finding_rate": _NEAR_UNIT_ROOT,
    "employment": _NEAR_UNIT_ROOT,
}
_TABLE_3 = {
    "output_growth": (0.3078, 0.2534, 0.1205, 0.0936, -0.0475),
    "investment_growth": (0.3148, 0.1847, 0.0918, 0.0210, -0.1285),
    "price_inflation": (0.8836, 0.8337, 0.7995, 0.7734, 0.7116),
    "interest_rate": (0.9623, 0.9062, 0.8585, 0.8048, 0.7436),
    "wage_inflation": (0.5713, 0.4648, 0.4780, 0.4284, 0.4496),
    "separation_rate": (0.9683, 0.9298, 0.8824, 0.8296, 0.7835),
    "job_finding_rate": (0.9799, 0.9540, 0.9101, 0.8627, 0.8068),
}
_FIGURE_2_SIGNS = {
    "output_pct": -1,
    "consumption_pct": -1,
    "investment_pct": -1,
    "inflation_pp": -1,
    "employment_pct": -1,
    "job_finding_pp": -1,
    "separation_pp": 1,
}


def _calibration(replication: Replication) -> Findings:
    steady = replication.run("steady", "precautionary")
    moments, real_rate = steady["moments"], 400 * math.log(steady["prices"]["real_rate"])
    return Findings(
        [
            Check("Labour share, %", 100 * moments["labor_share"], 63.35, 0.005, "Implied, not a target."),
            Check("Real interest rate, % a year", real_rate, 2, 0.5, "The draft gives one digit."),
            Check(
                "Workers' discount factor",
                moments["worker_discount"],
                0.9835,
                None,
                "Implied by the consumption ratio. The draft's value needs a separation rate of 6.1%.",
            ),
        ]
    )


def _data(replication: Replication) -> list[Path] | None:
    paths = [path for name in _FILES if (path := replication.source(name))]
    return paths if len(paths) == len(_FILES) else None


def _table_1(replication: Replication) -> Findings:
    if (data := _data(replication)) is None:
        return Findings(skipped=[f"Table 1 needs {' and '.join(_FILES)}."])
    only_the_mode = {"estimation.draws": 0, "estimation.starts": 1}
    mode = replication.run("estimate", "precautionary", data=data, settings=only_the_mode)["mode"]
    note = "Our mode. The draft's estimates are preliminary, and come from maximising the posterior."
    published = {name: row for name, row in _TABLE_1.items() if name in mode}
    gaps = Table(
        "Distance from the published estimates",
        ("Parameter", "Published SD", "Ours less published, in those SDs"),
        [(name, sd, round((mode[name] - mean) / sd, 1)) for name, (mean, sd) in published.items()],
    )
    return Findings(
        [Check(name, mode[name], mean, None, note) for name, (mean, _) in published.items()], [gaps]
    )


def _by_lag(
    name: str, ours: Sequence[float], published: Sequence[float], tolerance: float | None, note: str
) -> list[Check]:
    return [
        Check(f"{name}, lag {lag}", *pair, tolerance, note)
        for lag, pair in enumerate(zip(ours, published, strict=True), start=1)
    ]


def _table_2(replication: Replication) -> Findings:
    means = Parameters(**{name: mean for name, (mean, _) in _TABLE_1.items()})
    ours = model_correlations(solve(means.model_dump())[1], means.model_dump())
    note = "At the published means, where the inflation-target shock as stated dominates our solution."
    checks = [check for name in _TABLE_2 for check in _by_lag(name, ours[name], _TABLE_2[name], None, note)]
    for name in ("separation_rate", "job_finding_rate"):
        excess = np.sign(np.subtract(ours[name], _TABLE_3[name])).mean()
        checks.append(Check(f"{name}: more persistent than the data, sign", float(excess), 1, 0))
    return Findings(checks)


def _table_3(replication: Replication) -> Findings:
    if (data := _data(replication)) is None:
        return Findings(skipped=[f"Table 3 needs {' and '.join(_FILES)}."])
    table = read_sample(DataFiles(tuple(data)), SampleEstimation()).table
    ours, checks = sample_correlations(table), []
    for name, published in _TABLE_3.items():
        tolerance: float | None = 2 / math.sqrt(len(table))
        note = "The data have been revised. The tolerance is two standard errors of a correlation."
        if name == "job_finding_rate":
            tolerance, note = None, "The draft's series is smoother than the one that its recipe gives."
        checks += _by_lag(name, ours[name], published, tolerance, note)
    return Findings(checks)


def _responses(replication: Replication) -> Findings:
    run = replication.run("irf", "precautionary", shock="monetary")
    note = "The mean sign over the year after a tightening."
    checks = [
        Check(f"Sign of {name}", float(np.sign(run["series"][name][:4]).mean()), sign, 0, note)
        for name, sign in _FIGURE_2_SIGNS.items()
    ]
    economies: dict[str, Mapping[str, Sequence[float]]] = {"Time-varying risk": run["series"]}
    figures = [replace(responses_figure("Figure 2: a monetary tightening", economies), name="figure_2")]
    if (amplification := run["summary"]["risk_amplification_pct"]) is None:
        return Findings(checks, figures=figures, skipped=["Figure 3: constant risk has no solution here."])
    label = "Further fall in workers' consumption with time-varying risk"
    checks += [
        Check(f"{label}, %", amplification, 20, None, "Ours compares troughs. The draft states no horizon."),
        Check(f"{label}, sign", float(np.sign(amplification)), 1, 0),
    ]
    workers = workers_figure(economies | {"Constant risk": run["constant_risk"]})
    return Findings(checks, figures=[*figures, replace(workers, name="figure_3")])


PARTS = {
    "calibration": Part("The steady state of section 4.3", _calibration),
    "table1": Part("The posterior", _table_1),
    "table2": Part("Serial correlations in the model", _table_2),
    "table3": Part("Serial correlations in the data", _table_3),
    "responses": Part(
        "A monetary tightening with and without time-varying risk, Figures 2 and 3", _responses
    ),
}

"""A policy's score: its cost, output, jobs and welfare. docs/score.md defines each."""

from typing import Any, NamedTuple

import numpy as np

from hankui.models.hank.analysis.cost import CUMULATIVE_MONTHS, Cost, cumulative_multiplier, employment_change
from hankui.models.hank.analysis.fiscal import Units
from hankui.models.hank.analysis.groups import groups
from hankui.models.hank.analysis.series import effects
from hankui.models.hank.economy.markets import wealth_after_surprise
from hankui.models.hank.episodes.response import Response
from hankui.models.hank.household.kernels.backward import MARGINAL, VALUE
from hankui.models.hank.path.equilibrium import Path
from hankui.numerics.grids import interpolate

Score = dict[str, Any]


class Values(NamedTuple):
    """Both are [b, p, l, z] in month 0, by wealth before the surprise."""

    value: np.ndarray
    marginal_utility: np.ndarray


def values_on(path: Path) -> Values:
    values, grid = path.values, path.inputs.grid[0]
    assert values is not None
    wealth = np.clip(wealth_after_surprise(path.problem, path.unknowns), grid[0], grid[-1])
    return Values(*(interpolate(grid, values[:, kind], wealth) for kind in (VALUE, MARGINAL)))


def score_of(response: Response, cost: Cost, usual: Values, units: Units) -> Score:
    """`usual` are the values on the path without the policy. Ratios are None for one that costs nothing."""
    total, jobs = float(cost.net.sum()), float(employment_change(response)[:CUMULATIVE_MONTHS].sum())
    everyone, costly = response.base.problem.start.distribution, cost.window is not None
    gain = values_on(response.shocked).value - usual.value
    welfare = float((everyone * gain).sum() / (everyone * usual.marginal_utility).sum())
    in_dollars = gain / usual.marginal_utility * units.dollars.per_worker / units.steady_output
    members = {"all": everyone} | {
        group.name: group.mass
        for group in groups(everyone, response.base.economy.states)
        if group.dimension in ("employment", "wealth")
    }
    series = effects(response)
    return {
        "cost_pct": units.percent(total),
        "cost_billions": units.billions(total),
        "gross_ui_billions": units.billions(cost.gross_ui.sum()),
        "multiplier": cumulative_multiplier(response, cost) if costly else None,
        "job_months_per_1000": 1000 * jobs,
        "job_years": units.job_years(jobs),
        "cost_per_job_year": units.dollars_per_job_year(total, jobs) if costly else None,
        "welfare_per_dollar": welfare / total if costly else None,
        "gain_dollars": {
            name: float((mass * in_dollars).sum() / mass.sum()) for name, mass in members.items()
        },
        "output_pct": series["output_pct"],
        "unemployment_pp": series["unemployment_pp"],
    }

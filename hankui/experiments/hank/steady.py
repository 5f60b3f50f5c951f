"""hankui steady, for the HANK model."""

import numpy as np

from hankui.experiments.hank import coarseness, cost_checks, labels, solving
from hankui.experiments.hank.arrays import steady_arrays
from hankui.models.hank.household.cross_section import CrossSection
from hankui.models.hank.path.diagnostics import diagnostics
from hankui.models.hank.path.resting import resting_path
from hankui.models.hank.settings import Settings
from hankui.models.hank.steady.moments import Moments, moments
from hankui.models.hank.steady.plausibility import oddities
from hankui.models.hank.steady.solver import Solved
from hankui.models.hank.steady.state import SteadyState
from hankui.results import Curve, Figure, Panel, Result, Table
from hankui.runner.job import Job


def steady(job: Job[Settings]) -> Result:
    solved = solving.steady_state(job)
    state, found = solved.state, moments(solved.state)
    prices = prices_of(state)
    scalars = {name: value for name, value in found.items() if not isinstance(value, list)}
    quintiles = zip(
        range(1, 6),
        _listed(found, "mpc_by_wealth_quintile"),
        _listed(found, "consumption_share_by_wealth_quintile"),
        strict=True,
    )
    unemployment, employed, unemployed = (
        scalars[name] or 0 for name in ("unemployment_rate", "mpc_employed", "mpc_unemployed")
    )
    return Result(
        title=f"Steady state: {job.settings.description or 'the HANK model'}",
        answer=(
            f"Unemployment is {unemployment:.1%} and the real rate {12 * state.rate:.1%} a year. Within"
            f" three months the unemployed spend {unemployed:.0%} of a small windfall, and the employed"
            f" {employed:.0%}.{coarseness.grid_sentence(job, solved)}"
        ),
        summary={"moments": found, "prices": prices, "diagnostics": diagnostics_of(solved)},
        highlights={
            "Unemployment, %": 100 * unemployment,
            "Real rate, % a year": 1200 * state.rate,
            "MPC of the employed": employed,
            "MPC of the unemployed": unemployed,
        },
        tables=[
            Table(
                "Moments",
                ("Moment", "Key", "Model", "Data"),
                [
                    (labels.MOMENTS[name], name, value, job.settings.data_targets.get(name))
                    for name, value in scalars.items()
                ],
            ),
            Table(
                "By wealth quintile, poorest first",
                ("Quintile", "Quarterly MPC", "Share of consumption"),
                list(quintiles),
            ),
            Table(
                "Spending out of a small windfall, by year",
                ("Year", "MPC"),
                list(enumerate(_listed(found, "mpc_by_year"))),
                "Year 0 is the first twelve months. Interest is spent too, so the sum can exceed one.",
            ),
            Table(
                "Prices and aggregates, monthly",
                ("Name", "Value"),
                [(labels.words(name), value) for name, value in prices.items()],
            ),
        ],
        figures=[_figure(state, found)],
        series={"wealth": state.grid, "share_of_workers": state.households.distribution.sum(axis=(0, 1, 2))},
        arrays=steady_arrays(state),
        # In an implausible economy, that is the one thing to say.
        warnings=[]
        if oddities(state)
        else cost_checks.cap_warnings(state.economy, state.prices.wage, state.households.totals.mass),
    )


def prices_of(state: SteadyState) -> dict[str, float]:
    return {
        "bond_price": float(state.prices.bond_price[0]),
        "tax": float(state.prices.tax[0]),
        "tightness": float(np.exp(state.prices.log_tightness[0])),
        "mean_wage": float(state.aggregates.wage_bill[0] / state.aggregates.employment[0]),
        "output": state.output,
        "equity": state.equity,
    }


def diagnostics_of(solved: Solved) -> dict[str, float]:
    """The steady state is put through the path's own conditions, for one month."""
    found = diagnostics(resting_path(solved.state))
    found["max_residual"] = max(found["max_residual"], solved.state.bargaining_residual)
    return {**found, "household_solves": solved.evaluations}


def _listed(found: Moments, name: str) -> list[float]:
    values = found[name]
    return values if isinstance(values, list) else [np.nan] * 5


def _figure(state: SteadyState, found: Moments) -> Figure:
    section, duration = CrossSection(state.inputs, state.households.policies), state.economy.states.duration
    start, wealth = state.households.distribution, state.grid / state.output
    mass = section.after_search(start)
    near = wealth <= max(24, wealth[5])

    def share_below(members: np.ndarray) -> np.ndarray:
        by_wealth = mass[:, :, members].sum(axis=(0, 1, 2, 3))
        return 100 * np.cumsum(by_wealth)[near] / by_wealth.sum()

    months = np.arange(state.economy.states.last_duration + 1)
    hires = section.before_search(np.zeros_like(mass), np.ones_like(mass)) * start
    in_month = np.minimum(duration, months[-1])[:, None] == months
    finding = 100 * (hires.sum(axis=(0, 1, 3)) @ in_month) / (start.sum(axis=(0, 1, 3)) @ in_month)
    terms = {
        "Employed": "employed",
        "0-2 months": "short_term",
        "3-5 months": "medium_term",
        "6+ months": "long_term",
    }
    by_status = np.array([found[f"mpc_{key}"] for key in terms.values()], dtype=float)
    cumulative = [
        Curve(label, wealth[near], share_below(members))
        for label, members in (("Employed", duration < 0), ("Unemployed", duration >= 0))
    ]
    return Figure(
        "steady_state",
        "Households in the steady state",
        [
            Panel("Wealth", "Months of mean income", "percent with this much or less", cumulative),
            Panel(
                "Job finding",
                "Months out of work (the last: or more)",
                "percent a month",
                [Curve("Job finding", months, finding, "bars")],
            ),
            Panel(
                "MPC by time out of work",
                "",
                "over three months",
                [Curve("MPC", list(terms), by_status, "bars")],
            ),
            Panel(
                "MPC by wealth",
                "Quintile",
                "over three months",
                [Curve("MPC", list("12345"), _listed(found, "mpc_by_wealth_quintile"), "bars")],
            ),
        ],
    )

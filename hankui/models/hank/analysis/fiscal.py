"""What a policy costs the government and how many jobs it adds, in the model's units and in dollars."""

from typing import NamedTuple

from hankui.models.hank.analysis.cost import CUMULATIVE_MONTHS, Cost, employment_change
from hankui.models.hank.episodes.response import Response
from hankui.models.hank.settings.units import Dollars
from hankui.models.hank.steady.state import SteadyState

Account = dict[str, float | None]


class Units(NamedTuple):
    """Turns sums over months, in the model's goods and shares of workers, into what is reported."""

    steady_output: float
    dollars: Dollars

    def percent(self, goods: float) -> float:
        """Of a month's steady-state output."""
        return 100 * float(goods) / self.steady_output

    def billions(self, goods: float) -> float:
        return self.percent(goods) / 100 * self.dollars.billions

    def job_years(self, employment: float) -> float:
        return float(employment) * self.dollars.workers / 12

    def dollars_per_job_year(self, goods: float, employment: float) -> float | None:
        """There is no cost to give where no jobs are gained."""
        return 1e9 * self.billions(goods) / self.job_years(employment) if employment > 0 else None


def fiscal_account(
    mechanical: float, gross_ui: float, total: float, employment: float, steady: SteadyState, dollars: Dollars
) -> Account:
    """From changes summed over the same months.

    The behavioural cost is all of the `total` but the mechanical: spells, jobs and wages change what
    is paid out and who pays tax. A job-month's cost is in months of the mean wage.
    """
    units = Units(steady.output, dollars)
    wage = float(steady.aggregates.wage_bill[0] / steady.aggregates.employment[0])
    costs = {
        "mechanical_cost": mechanical,
        "behavioural_cost": total - mechanical,
        "total_cost": total,
        "gross_ui": gross_ui,
    }
    return {
        **{f"{name}_pct": units.percent(cost) for name, cost in costs.items()},
        **{f"{name}_billions": units.billions(cost) for name, cost in costs.items()},
        "job_months_per_1000": 1000 * float(employment),
        "cost_per_job_month": float(total / employment / wage) if employment > 0 else None,
        "job_years": units.job_years(employment),
        "cost_per_job_year": units.dollars_per_job_year(total, employment),
        "dollars_year": dollars.of_year,
    }


def response_account(response: Response, cost: Cost, steady: SteadyState, dollars: Dollars) -> Account:
    """The account while the policy runs, and the jobs of the first five years against its mechanical cost."""
    window, jobs = cost.window, employment_change(response)
    spending = response.scale * (response.shocked.markets.spending - response.base.markets.spending)
    total = spending - response.base.prices.tax * jobs
    sums = (each[window].sum() for each in (cost.net, cost.gross_ui, total, jobs))
    units, all_jobs = Units(steady.output, dollars), jobs[:CUMULATIVE_MONTHS].sum()
    return {
        **fiscal_account(*sums, steady, dollars),  # type: ignore[call-arg]
        "cumulative_job_years": units.job_years(all_jobs),
        "cumulative_cost_per_job_year": units.dollars_per_job_year(cost.net[window].sum(), all_jobs),
    }

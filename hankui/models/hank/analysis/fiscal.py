"""What a policy costs the government, and what each month of work gained costs."""

import numpy as np

from hankui.models.hank.steady.state import SteadyState


def fiscal_account(
    mechanical: np.ndarray, outlays: np.ndarray, employment: np.ndarray, tax: np.ndarray, steady: SteadyState
) -> dict[str, float | None]:
    """From monthly changes in the mechanical cost, all spending, and employment, which pays the usual `tax`.

    Costs are in percent of a month's steady-state output, and job-months are per 1,000 workers.
    The behavioural cost is all the rest of the budget: spells, jobs and wages change what is paid
    out and who pays tax. A job-month's cost is in months of the mean wage; there is none to give
    where no jobs are gained.
    """
    output, wage = steady.output, float(steady.aggregates.wage_bill[0] / steady.aggregates.employment[0])
    total, job_months = float((outlays - tax * employment).sum()), float(employment.sum())
    return {
        "mechanical_cost_pct": 100 * float(mechanical.sum()) / output,
        "behavioural_cost_pct": 100 * (total - float(mechanical.sum())) / output,
        "total_cost_pct": 100 * total / output,
        "job_months_per_1000": 1000 * job_months,
        "cost_per_job_month": total / job_months / wage if job_months > 0 else None,
    }

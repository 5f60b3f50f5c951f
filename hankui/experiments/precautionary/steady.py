"""`hankui steady`: the balanced growth path and its existence conditions."""

from hankui.experiments.plausibility import implausible_unemployment
from hankui.models.precautionary.bargaining_set import margins
from hankui.models.precautionary.equations import BENCHMARK
from hankui.models.precautionary.settings import PrecautionarySettings
from hankui.models.precautionary.steady import moments, steady_state
from hankui.results import Result, Table
from hankui.runner.job import Job

MOMENTS = {
    "unemployment_rate": "Unemployment rate",
    "job_finding_rate": "Job-finding rate, f",
    "separation_rate": "Separation rate, s",
    "job_destruction_rate": "Job-destruction rate, ρ",
    "worker_discount": "Workers' discount factor, β_W",
    "newly_unemployed_consumption_ratio": "Consumption, newly unemployed over employed",
    "still_unemployed_consumption_ratio": "Consumption, still unemployed over employed",
    "savings_to_wage": "Savings of the employed over the wage",
    "replacement_rate": "Benefit over the wage",
    "contribution_rate": "Payroll tax that pays for the benefit, τ",
    "labor_share": "Wages over output",
    "vacancy_cost_share": "Vacancy costs over output",
    "capital_to_output": "Capital over output",
    "investment_to_output": "Investment over output",
    "consumption_to_output": "Consumption over output",
    "employer_share_of_consumption": "Employers' share of consumption",
}
_CONDITIONS = (
    ("(32) Benefit of saving over its cost, newly unemployed", "below 1"),
    ("(32) Benefit of saving over its cost, still unemployed", "below 1"),
    ("(33) Savings above the borrowing limit, in wages", "above 0"),
)
_FOR_DATA = (
    " With data, use `precautionary_extended`, which has the same steady state and fits far better. For the"
    " draft's Table 2, use `precautionary_inferred`."
)


def steady(job: Job[PrecautionarySettings]) -> Result:
    state = steady_state(job.settings.parameters.model_dump())
    residual = BENCHMARK.check_steady(state.parameters, state.variables)
    found, variables = moments(state), state.variables
    prices = {
        "nominal_rate": ("Gross nominal rate", variables["rate"]),
        "real_rate": ("Gross real rate", variables["rate"] / variables["inflation"]),
        "wage": ("Real wage over technology", variables["wage"]),
        "rental_rate": ("Rental rate of capital", variables["rental"]),
    }
    firm, worker = map(float, margins(state))
    return Result(
        title="Steady state of the precautionary-saving model",
        answer=f"Unemployment is {found['unemployment_rate']:.1%}. The employed hold "
        f"{found['savings_to_wage']:.2f} quarterly wages, so that losing a job cuts consumption by "
        f"{1 - found['newly_unemployed_consumption_ratio']:.0%} at first. That takes a workers' discount "
        f"factor of {found['worker_discount']:.4f}. The conditions for this equilibrium to exist hold."
        + ("" if job.settings.parameters.wage_employment_response else _FOR_DATA),
        summary={
            "moments": found,
            "prices": {key: value for key, (_, value) in prices.items()},
            "existence": state.existence._asdict(),
            "bargaining_set": {"firm_margin": firm, "worker_margin": worker},
            "diagnostics": {"max_residual": residual},
        },
        highlights={
            "Unemployment rate, %": 100 * found["unemployment_rate"],
            "Workers' discount factor": found["worker_discount"],
            "Largest residual": residual,
        },
        tables=[
            Table(
                "Moments",
                ("Moment", "Value"),
                [(MOMENTS[key], value) for key, value in found.items()],
                note="Rates and flows are quarterly.",
            ),
            Table("Prices", ("Price", "Value"), list(prices.values())),
            Table(
                "Existence conditions",
                ("Condition", "Must be", "Value"),
                [(*row, value) for row, value in zip(_CONDITIONS, state.existence, strict=True)],
                note="A ratio below 1 means that the group would borrow more if it could. The numbers "
                "are those of the draft's equations.",
            ),
            Table(
                "The wage within the bargaining set",
                ("Margin, in quarterly wages", "Value"),
                [
                    ("Firm: the value of a filled job", firm),
                    ("Worker: wage after tax less the benefit", worker),
                ],
                note="Both are positive, so neither side would rather end a match than keep it at this wage.",
            ),
        ],
        series={"variable": list(variables), "steady_state": list(variables.values())},
        warnings=implausible_unemployment(
            found["unemployment_rate"], "Check parameters.separation and job_finding, which are quarterly."
        ),
    )

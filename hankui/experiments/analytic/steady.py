"""`hankui steady analytic`: the equilibrium, and the lemmas' coefficients at it."""

from hankui.models.analytic import economy, lemmas
from hankui.models.analytic.economy import Month
from hankui.models.analytic.settings import Settings, TwoPeriod
from hankui.models.analytic.steady import solve_steady, steady_residuals
from hankui.results import Result, Table

# A JSON key, what it means, and its value.
Rows = list[tuple[str, str, float]]


def economy_name(settings: Settings) -> str:
    return "the two-period economy" if settings.two_period else "the zero-liquidity economy"


def steady(settings: Settings) -> Result:
    month = solve_steady(settings)
    if settings.two_period:
        coefficients, finding = _two_period(settings, settings.two_period, month)
    else:
        coefficients, finding = _infinite_horizon(settings, month)
    groups = {
        "moments": _moments(settings, month),
        "prices": _prices(settings, month),
        "lemmas": coefficients,
    }
    residuals = steady_residuals(settings, month)
    summary = {name: {key: value for key, _, value in rows} for name, rows in groups.items()}
    summary["diagnostics"] = {"max_residual": max(map(abs, residuals.values())), **residuals}
    columns = ("Key", "Meaning", "Value")
    return Result(
        title=f"Steady state of {economy_name(settings)}",
        answer=(
            f"Unemployment is {1 - month.employment:.1%}, and the unemployed consume"
            f" {month.unemployed.consumption / month.employed.consumption:.0%} of what the employed do."
            f" {finding}"
        ),
        summary=summary,
        tables=[
            Table("Equilibrium", columns, groups["moments"] + groups["prices"]),
            Table("The lemmas", columns, coefficients, "Exact as the hiring cost k/q goes to zero."),
        ],
    )


def _moments(settings: Settings, month: Month) -> Rows:
    search_cost = month.search ** (1 + settings.labor.search_curvature)
    return [
        ("unemployment_rate", "Share who find no job, 1 − n", 1 - month.employment),
        ("output", "Output, y", month.output),
        ("consumption_employed", "Consumption of the employed", month.employed.consumption),
        ("consumption_unemployed", "Consumption of the unemployed", month.unemployed.consumption),
        ("search", "Search effort, s", month.search),
        ("hiring_cost", "Recruiters for each hire, k/q", month.hiring_cost),
        (
            "welfare",
            "Expected utility",
            month.mean(month.employed.value, month.unemployed.value) - search_cost,
        ),
    ]


def _prices(settings: Settings, month: Month) -> Rows:
    return [
        ("real_rate", "Real interest rate, annualised", 12 * (month.gross_rate - 1)),
        ("wage", "Real wage, w", economy.flexible_cost(settings) * (1 - month.hiring_cost)),
        ("tax", "Tax on each employed worker", month.benefit * (1 / month.employment - 1)),
        ("tightness", "Vacancies over search, θ", month.tightness),
    ]


def _infinite_horizon(settings: Settings, month: Month) -> tuple[Rows, str]:
    demand, supply = lemmas.demand(settings, month), lemmas.supply(settings, month)
    fixed = month.output / month.benefit
    flexible = -fixed * supply.benefit / (supply.output * demand.benefit)
    rows = [
        ("gamma_next", "A.1: γ₊₁, the weight on next month", demand.discounting),
        ("gamma_output", "A.1: γ_y, less saving when jobs are easier to find", demand.output_prudence),
        ("gamma_benefit", "A.1: γ_b, less saving when benefits will be higher", demand.benefit_prudence),
        ("amplification", "A.1: elasticity of output to next month's", demand.next_output),
        ("chi_output", "A.2: χ_y, the pressure of output on costs", supply.output),
        ("chi_benefit", "A.2: χ_b, the pressure of benefits on costs", supply.benefit),
        ("multiplier_fixed_real", "Multiplier of this month's benefit, at a fixed rate", fixed),
        ("multiplier_flexible", "The same with flexible prices", flexible),
    ]
    finding = (
        f"By the lemmas, this month's benefit has a multiplier of {fixed:.2f} at a fixed real rate and of"
        f" {flexible:.2f} with flexible prices. At a fixed real rate, 1% more output next month brings"
        f" {demand.next_output:.2f}% more today."
    )
    return rows, finding


def _two_period(settings: Settings, second: TwoPeriod, month: Month) -> tuple[Rows, str]:
    lemma = lemmas.redistribution(settings, second, month)
    rows = [
        ("mpc_employed", "1: marginal propensity to consume of the employed", lemma.mpc_employed),
        ("mpc_unemployed", "1: that of the unemployed", lemma.mpc_unemployed),
        ("feedback", "1: demand that one more unit of output creates", lemma.feedback),
        ("multiplier_fixed_real", "Multiplier at a fixed rate: MPC gap/(1 − feedback)", lemma.multiplier),
    ]
    finding = (
        f"Their marginal propensities to consume are {lemma.mpc_unemployed:.2f} and {lemma.mpc_employed:.2f},"
        f" so by Lemma 1 the benefit has a multiplier of {lemma.multiplier:.2f} at a fixed real rate."
    )
    return rows, finding

"""The words for series, moments and groups in tables and figures."""

SERIES = {
    "unemployment_pp": "Unemployment",
    "output_pct": "Output",
    "consumption_pct": "Consumption",
    "real_rate_pp": "Real rate",
    "nominal_rate_pp": "Policy rate",
    "inflation_pp": "Inflation",
    "price_level_pct": "Price level",
    "nominal_wage_pct": "Nominal wage",
    "tightness_pct": "Tightness",
    "vacancies_pct": "Vacancies",
    "search_pct": "Search effort",
    "vacancies_per_unemployed_pct": "Vacancies per unemployed",
    "long_term_share_pp": "Long-term share of the unemployed",
    "discount_shock": "Innovation to the discount factor",
    "expected_months_at_bound": "Time expected at the lower bound",
}
# The series of a recession that are shown beside data which it was not fitted to.
UNTARGETED = (
    "nominal_rate_pp",
    "vacancies_per_unemployed_pct",
    "long_term_share_pp",
    "consumption_pct",
    "nominal_wage_pct",
    "price_level_pct",
)
REGIMES = {
    "flexible": "flexible prices",
    "taylor": "a Taylor rule",
    "fixed_real": "a fixed real rate",
    "fixed_nominal": "a fixed nominal rate",
    "partial": "prices held fixed",
}
MOMENTS = {
    "real_rate": "Real rate, a year",
    "unemployment_rate": "Unemployment rate",
    "wealth_to_income": "Wealth / monthly income",
    "wealth_gap": "Unemployed's less employed's",
    "share_negative_wealth": "Share in debt",
    "share_receiving_ui": "Unemployed on UI",
    "share_long_term": "Unemployed 6+ months",
    "mpc": "Quarterly MPC",
    "mpc_employed": "MPC, employed",
    "mpc_unemployed": "MPC, unemployed",
    "mpc_short_term": "MPC, 0-2 months out",
    "mpc_medium_term": "MPC, 3-5 months out",
    "mpc_long_term": "MPC, 6+ months out",
    "mpc_low_income": "MPC, low income",
    "annual_mpc_gap": "Annual MPC gap",
    "job_loss_on_log_wage": "Job loss on log wage",
    "job_loss_on_wealth": "Job loss on wealth",
    "cap_to_wage": "UI cap / recipients' pay",
    "vacancies_per_unemployed": "Vacancies per unemployed",
    "hiring_cost": "Hiring cost / monthly pay",
    "duration_elasticity": "Spell to UI, as published",
    "duration_elasticity_recipients": "Spell to UI, recipients",
    "income_with_ui": "Income on UI / before",
    "income_without_ui": "Income after UI / before",
    "spending_with_ui": "Spending on UI / before",
    "spending_after_ui": "Spending after UI / before",
    "spending_drop_at_exhaustion": "Spending / income drop at end",
}
CHANNELS = {
    "transfer": "Transfer",
    "precaution": "Less precautionary saving",
    "revaluation": "Equity revaluation",
    "other_parameters": "The shock itself",
}


def unit_of(series: str) -> str:
    if series in ("real_rate_pp", "nominal_rate_pp", "inflation_pp"):
        return "points a year"
    units = {"discount_shock": "change, per month", "expected_months_at_bound": "months"}
    return units.get(series, "points" if series.endswith("_pp") else "percent")


def words(key: str) -> str:
    text = key.replace("_term_", "-term_").replace("_", " ")
    return CHANNELS.get(key, text.capitalize())

"""What the models, shocks and series are called in tables and figures."""

MODELS = {"involuntary": "involuntary-unemployment model", "standard": "standard model"}

SHOCKS = {
    "monetary": "a monetary policy shock",
    "neutral_technology": "a neutral technology shock",
    "investment_technology": "an investment-specific technology shock",
}

_POINTS = "Percentage points"
_ANNUAL = "Percentage points a year"

# Title and unit.
SERIES = {
    "output_pct": ("GDP", "%"),
    "inflation_pp": ("Inflation", _ANNUAL),
    "nominal_rate_pp": ("Federal funds rate", _ANNUAL),
    "consumption_pct": ("Consumption", "%"),
    "investment_pct": ("Investment", "%"),
    "utilization_pct": ("Capacity utilisation", "%"),
    "investment_price_pct": ("Relative price of investment", "%"),
    "hours_pct": ("Hours", "%"),
    "real_wage_pct": ("Real wage", "%"),
    "unemployment_pp": ("Unemployment rate", _POINTS),
    "labor_force_pct": ("Labour force", "%"),
    "replacement_ratio_pp": ("Replacement ratio", _POINTS),
}

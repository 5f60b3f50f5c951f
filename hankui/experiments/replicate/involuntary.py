"""Christiano, Trabandt and Walentin (2020): Tables 2, 3, A.1 and A.2, and Figures 1 to 5."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hankui.experiments.involuntary import labels
from hankui.experiments.involuntary.estimated_responses import shipped_responses
from hankui.experiments.replicate.checks import Check, Findings, Part
from hankui.experiments.replicate.replication import Replication
from hankui.models.involuntary.settings import MATCHABLE, SHOCKS, ShockName
from hankui.results import Curve, Figure, Panel

_PRINTED = 0.0005
# Moving Table 3's habit and replacement ratio within their rounding moves the workers' parameters this far.
_INPUT_ROUNDING = {
    "disutility_slope": 0.002,
    "disutility_curvature": 0.02,
    "finding_intercept": 0.002,
    "finding_slope": 0.002,
    "labor_force": 0.001,
    "capital_to_output": 0.002,
}
_NOTES = {
    "capital_to_output": "Not independent: the last digits of the capital share come from this ratio.",
}
_ROUNDING_NOTE = "The tolerance allows for the rounding of the parameters in Table 3."

_TABLE_2 = {
    "involuntary": {
        "capital_to_output": 7.665,
        "consumption_to_output": 0.554,
        "investment_to_output": 0.246,
        "nominal_rate": 1.014,
        "real_rate": 1.0075,
        "sure_share": 0.504,
        "disutility_slope": 0.609,
        "disutility_curvature": 4.287,
        "finding_intercept": -0.467,
        "finding_slope": 1.170,
    },
    "standard": {
        "capital_to_output": 8.765,
        "consumption_to_output": 0.519,
        "investment_to_output": 0.281,
        "unemployment_rate": 0.059,
        "labor_force": 0.668,
        "disutility_slope": 1.936,
    },
}

# The mode and 95% interval of each parameter, from Tables 3, A.2 and A.1.
_POSTERIORS = {
    "involuntary": {
        "price_stickiness": (0.727, 0.67, 0.78),
        "price_markup": (1.399, 1.29, 1.54),
        "rate_smoothing": (0.890, 0.85, 0.91),
        "inflation_response": (1.414, 1.19, 1.69),
        "output_response": (0.113, 0.05, 0.18),
        "habit": (0.776, 0.74, 0.80),
        "inverse_labor_elasticity": (0.334, 0.17, 0.43),
        "replacement_ratio": (0.797, 0.76, 0.82),
        "labor_force_effect": (-0.533, -0.74, -0.38),
        "capital_share": (0.270, 0.24, 0.31),
        "technology_diffusion": (0.015, 0.01, 0.05),
        "utilization_cost": (0.256, 0.10, 0.59),
        "investment_cost": (15.72, 11.46, 18.78),
        "investment_technology_persistence": (0.704, 0.59, 0.82),
        "neutral_technology_sd": (0.194, 0.17, 0.23),
        "investment_technology_sd": (0.115, 0.08, 0.15),
        "monetary_sd": (0.449, 0.37, 0.53),
    },
    "standard": {
        "price_stickiness": (0.616, 0.55, 0.71),
        "price_markup": (1.230, 1.10, 1.36),
        "rate_smoothing": (0.873, 0.82, 0.90),
        "inflation_response": (1.395, 1.19, 1.65),
        "output_response": (0.077, 0.03, 0.14),
        "habit": (0.761, 0.72, 0.79),
        "inverse_labor_elasticity": (0.165, 0.08, 0.23),
        "capital_share": (0.31, 0.25, 0.33),
        "technology_diffusion": (0.052, 0.01, 0.80),
        "utilization_cost": (0.462, 0.21, 0.56),
        "investment_cost": (11.56, 8.46, 14.92),
        "investment_technology_persistence": (0.703, 0.54, 0.77),
        "neutral_technology_sd": (0.211, 0.18, 0.25),
        "investment_technology_sd": (0.125, 0.09, 0.17),
        "monetary_sd": (0.496, 0.41, 0.60),
    },
    "involuntary_no_congestion": {
        "price_stickiness": (0.745, 0.65, 0.79),
        "price_markup": (1.491, 1.38, 1.64),
        "rate_smoothing": (0.802, 0.77, 0.86),
        "inflation_response": (1.338, 1.19, 1.62),
        "output_response": (0.028, 0.01, 0.08),
        "habit": (0.728, 0.68, 0.76),
        "inverse_labor_elasticity": (0.267, 0.13, 0.35),
        "replacement_ratio": (0.818, 0.78, 0.85),
        "capital_share": (0.289, 0.25, 0.32),
        "technology_diffusion": (0.009, 0.00, 0.04),
        "utilization_cost": (0.312, 0.16, 0.54),
        "investment_cost": (12.24, 9.37, 16.56),
        "investment_technology_persistence": (0.690, 0.57, 0.79),
        "neutral_technology_sd": (0.194, 0.16, 0.22),
        "investment_technology_sd": (0.128, 0.09, 0.16),
        "monetary_sd": (0.535, 0.40, 0.63),
    },
    "standard_labor_data": {
        "price_stickiness": (0.776, 0.73, 0.81),
        "rate_smoothing": (0.785, 0.77, 0.85),
        "inflation_response": (1.015, 1.00, 1.76),
        "output_response": (0.005, 0.00, 0.09),
        "habit": (0.755, 0.74, 0.81),
        "inverse_labor_elasticity": (18.18, 12.97, 25.57),
        "capital_share": (0.270, 0.21, 0.28),
        "technology_diffusion": (0.006, 0.00, 0.02),
        "utilization_cost": (0.019, 0.00, 0.08),
        "investment_cost": (10.32, 7.72, 15.09),
        "investment_technology_persistence": (0.612, 0.53, 0.77),
        "neutral_technology_sd": (0.282, 0.26, 0.33),
        "investment_technology_sd": (0.149, 0.10, 0.17),
        "monetary_sd": (0.597, 0.52, 0.71),
    },
}

_INSIDE_NOTE = (
    "The tolerance reaches to the end of the published 95% interval: the authors' VAR responses are not "
    "available, and ours are estimated afresh."
)
_FIRST_TWO_YEARS = slice(1, 9)


def _table_2(replication: Replication) -> Findings:
    checks = []
    for config, published in _TABLE_2.items():
        steady = replication.run("steady", config)
        ours = {**steady["moments"], **steady["prices"]}
        for key, value in published.items():
            note = _NOTES.get(key, _ROUNDING_NOTE if key in _INPUT_ROUNDING else "")
            checks.append(
                Check(f"{config}: {key}", ours[key], value, _INPUT_ROUNDING.get(key, _PRINTED), note)
            )
    markup = replication.run("steady", "standard_labor_data")["moments"]["wage_markup"]
    checks.append(Check("standard_labor_data: wage_markup", markup, 2.79, 0.01, "From appendix A.1."))
    return Findings(checks)


def _responses(replication: Replication) -> Findings:
    series = {
        config: {shock: replication.run("irf", config, shock=shock)["series"] for shock in SHOCKS}
        for config in ("involuntary", "standard")
    }

    def sign(config: str, name: str, published: int) -> Check:
        ours = float(np.sign(series[config]["monetary"][name][_FIRST_TWO_YEARS]).mean())
        note = "The mean sign over the eight quarters after a cut in the rate."
        return Check(f"{config}: sign of {name}", ours, published, 0, note)

    checks = [
        sign("involuntary", "unemployment_pp", -1),
        sign("involuntary", "labor_force_pct", 1),
        sign("involuntary", "replacement_ratio_pp", -1),
        sign("standard", "labor_force_pct", -1),
    ]
    for shock, paths in series["involuntary"].items():
        comovement = float(np.sign(np.dot(paths["replacement_ratio_pp"], paths["output_pct"])))
        checks.append(
            Check(f"involuntary: replacement ratio times GDP, sign after {shock}", comovement, -1, 0)
        )
    return Findings(checks, figures=_figures(series))


def _figures(series: Mapping[str, Mapping[ShockName, Any]]) -> list[Figure]:
    estimated = shipped_responses(15)

    def panel(shock: ShockName, name: str, configs: Sequence[str], title: str) -> Panel:
        paths = {config: series[config][shock][name] for config in configs}
        curves = [Curve(config, np.arange(len(path)), path) for config, path in paths.items()]
        return Panel(title, "Quarter", labels.SERIES[name][1], [estimated.curve(name, shock), *curves])

    labor = ("unemployment_pp", "labor_force_pct")
    figures = [
        Figure(
            f"figure_{number}",
            f"Figure {number}: responses to {labels.SHOCKS[shock]}",
            [
                panel(shock, name, list(series), labels.SERIES[name][0])
                for name in MATCHABLE
                if name not in labor
            ],
        )
        for number, shock in enumerate(SHOCKS, start=1)
    ]
    for number, configs in ((4, ["involuntary"]), (5, list(series))):
        panels = [
            panel(shock, name, configs, f"{labels.SERIES[name][0]}: {shock.replace('_', ' ')}")
            for name in labor
            for shock in SHOCKS
        ]
        figures.append(
            Figure(f"figure_{number}", f"Figure {number}: unemployment and the labour force", panels)
        )
    return figures


def _mode(
    replication: Replication, config: str, changes: Mapping[str, Any] | None = None
) -> Mapping[str, Any]:
    settings = {"estimation.draws": 0, "estimation.starts": 1, **(changes or {})}
    return replication.run("estimate", config, settings=settings)


def _inside_intervals(replication: Replication, config: str) -> list[Check]:
    ours = _mode(replication, config)["mode"]
    return [
        Check(
            f"{config}: {name}",
            ours[name],
            mode,
            high - mode if ours[name] > mode else mode - low,
            _INSIDE_NOTE,
        )
        for name, (mode, low, high) in _POSTERIORS[config].items()
    ]


def _table_3(replication: Replication) -> Findings:
    return Findings(
        [*_inside_intervals(replication, "involuntary"), *_inside_intervals(replication, "standard")]
    )


def _variant(replication: Replication, config: str, published_loss: float) -> list[Check]:
    baseline, variant = (
        _mode(replication, name)["log_marginal_likelihood"]["laplace"] for name in ("involuntary", config)
    )
    note = (
        "The paper gives a round number, so the tolerance is a tenth of it. Ours is Laplace's approximation."
    )
    loss = Check(
        "Log marginal likelihood lost", baseline - variant, published_loss, published_loss / 10, note
    )
    return [*_inside_intervals(replication, config), loss]


def _no_congestion(replication: Replication) -> Findings:
    return Findings(_variant(replication, "involuntary_no_congestion", published_loss=60))


def _labor_data(replication: Replication) -> Findings:
    config, name = "standard_labor_data", "inverse_labor_elasticity"
    printed_prior = {"family": "gamma", "mode": 0.26, "interval": [0.13, 0.52]}
    ours = _mode(replication, config, {f"estimation.priors.{name}": printed_prior})["mode"][name]
    note = (
        "The printed prior rules out the published value. The rows above use a flat prior for this parameter."
    )
    printed = Check(f"{config}: {name}, printed prior", ours, _POSTERIORS[config][name][0], None, note)
    return Findings([*_variant(replication, config, published_loss=200), printed])


PARTS = {
    "table2": Part("Steady states at the posterior mode", _table_2),
    "responses": Part("Responses to the three shocks, Figures 1 to 5", _responses),
    "table3": Part("Posterior modes", _table_3),
    "no_congestion": Part("The involuntary model with ω = 0, Table A.2", _no_congestion),
    "labor_data": Part("The standard model estimated on labour data, Table A.1", _labor_data),
}

"""The paper's figures, at the published modes. They were not published as numbers, so signs are checked."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from hankui.experiments.involuntary import labels
from hankui.experiments.involuntary.estimated_responses import shipped_responses
from hankui.experiments.replicate.checks import Check, Findings, statement
from hankui.experiments.replicate.replication import Replication
from hankui.models.involuntary.settings import MATCHABLE, SHOCKS, ShockName
from hankui.results import Curve, Figure, Panel

# By config, shock and series.
Responses = Mapping[str, Mapping[ShockName, Mapping[str, Any]]]

_MODELS = {
    "involuntary": "Involuntary unemployment",
    "standard": "Standard model",
    "standard_labor_data": "Standard model, on labour data",
    "involuntary_no_congestion": "Involuntary unemployment, ω = 0",
}
_LABOR = ("unemployment_pp", "labor_force_pct")
_FIRST_TWO_YEARS = slice(1, 9)
_var_responses = cache(partial(shipped_responses, 15))


def _responses(replication: Replication, *configs: str) -> Responses:
    return {
        config: {shock: replication.run("irf", config, shock=shock)["series"] for shock in SHOCKS}
        for config in configs
    }


def _after_a_cut(series: Responses, config: str, name: str, sign: int) -> Check:
    claim = f"{config}: {labels.SERIES[name][0].lower()} {'rises' if sign > 0 else 'falls'}"
    holds = all(sign * np.array(series[config]["monetary"][name][_FIRST_TWO_YEARS]) > 0)
    return statement(claim, holds, "In each of the eight quarters after a cut in the interest rate.")


def main_text(replication: Replication) -> Findings:
    series = _responses(replication, "involuntary", "standard")
    checks = [
        _after_a_cut(series, "involuntary", "unemployment_pp", -1),
        _after_a_cut(series, "involuntary", "labor_force_pct", 1),
        _after_a_cut(series, "involuntary", "replacement_ratio_pp", -1),
        _after_a_cut(series, "standard", "labor_force_pct", -1),
    ]
    checks += [
        statement(
            f"involuntary: the replacement ratio moves against GDP after {labels.SHOCKS[shock]}",
            np.dot(paths["replacement_ratio_pp"], paths["output_pct"]) < 0,
        )
        for shock, paths in series["involuntary"].items()
    ]
    figures = [
        *_macro_figures(series, ""),
        _labor_figure({"involuntary": series["involuntary"]}, "4"),
        _labor_figure(series, "5"),
    ]
    return Findings(checks, figures=figures)


def appendices(replication: Replication) -> Findings:
    figures = []
    for prefix, config in (("A.", "standard_labor_data"), ("Tech.", "involuntary_no_congestion")):
        series = _responses(replication, "involuntary", config)
        figures += [*_macro_figures(series, prefix), _labor_figure(series, f"{prefix}4")]
    standard = _responses(replication, "standard", "standard_labor_data")
    usual, flattened = (np.array(each["monetary"]["labor_force_pct"]) for each in standard.values())
    checks = [
        statement(
            "standard_labor_data: the labour force falls in the wake of a cut in the interest rate",
            flattened[np.abs(flattened).argmax()] < 0,
            "Judged by its largest move. After five quarters ours turns positive, by 0.005% at most.",
        ),
        statement(
            "standard_labor_data: the response of the labour force is all but shut down",
            np.abs(flattened).max() < 0.05 * np.abs(usual).max(),
            "Taken to mean under a twentieth of the response in `standard`.",
        ),
    ]
    return Findings(checks, figures=figures)


def _panel(series: Responses, shock: ShockName, name: str, title: str) -> Panel:
    paths = {_MODELS[config]: responses[shock][name] for config, responses in series.items()}
    curves = [Curve(label, np.arange(len(path)), path) for label, path in paths.items()]
    return Panel(title, "Quarter", labels.SERIES[name][1], [_var_responses().curve(name, shock), *curves])


def _figure(number: str, title: str, panels: Sequence[Panel]) -> Figure:
    heading = f"Figure {number}".replace("Figure Tech.", "Technical appendix, Figure ")
    return Figure(f"figure_{number.lower().replace('.', '')}", f"{heading}: {title}", panels)


def _macro_figures(series: Responses, prefix: str) -> list[Figure]:
    return [
        _figure(
            f"{prefix}{number}",
            f"responses to {labels.SHOCKS[shock]}",
            [_panel(series, shock, name, labels.SERIES[name][0]) for name in MATCHABLE if name not in _LABOR],
        )
        for number, shock in enumerate(SHOCKS, start=1)
    ]


def _labor_figure(series: Responses, number: str) -> Figure:
    panels = [
        _panel(series, shock, name, f"{labels.SERIES[name][0]}: {shock.replace('_', ' ')}")
        for name in _LABOR
        for shock in SHOCKS
    ]
    return _figure(number, "unemployment and the labour force", panels)

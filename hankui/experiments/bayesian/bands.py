"""Responses at the posterior mode, with the band that the draws put around them."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hankui.estimation.posterior import Posterior
from hankui.results import Curve, Figure, Panel

_DRAWS_FOR_BANDS = 1000


class Band(NamedTuple):
    """A path at the mode, and its central 95% in each period. Without draws, all three are the same."""

    mode: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def response_bands(
    posterior: Posterior, responses: Callable[[dict[str, float]], Mapping[str, np.ndarray]]
) -> dict[str, Band]:
    at_mode = responses(posterior.mode)
    drawn = [responses(values) for values in posterior.thinned(_DRAWS_FOR_BANDS)] or [at_mode]
    return {
        label: Band(path, *np.quantile([paths[label] for paths in drawn], [0.025, 0.975], axis=0))
        for label, path in at_mode.items()
    }


def response_figure(
    name: str,
    title: str,
    bands: Mapping[str, Band],
    *,
    x_label: str = "Quarter",
    y_label: str | Mapping[str, str] = "Percent",
    beside: Mapping[str, Sequence[Curve]] | None = None,
) -> Figure:
    """One panel for each band, with any further curves that `beside` lists under its label."""
    drawn = any((band.lower != band.upper).any() for band in bands.values())
    legend = "Posterior mode, with 95% band" if drawn else "Posterior mode"
    panels = []
    for label, (mode, lower, upper) in bands.items():
        model = Curve(legend, np.arange(len(mode)), mode, band=(lower, upper) if drawn else None)
        unit = y_label if isinstance(y_label, str) else y_label[label]
        panels.append(Panel(label, x_label, unit, [model, *(beside or {}).get(label, ())]))
    return Figure(name, title, panels)

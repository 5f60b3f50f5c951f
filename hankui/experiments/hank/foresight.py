"""How much of a first-order response rests on households' foresight."""

from dataclasses import replace

import numpy as np

from hankui.errors import InputError
from hankui.experiments.hank import labels
from hankui.models.hank.analysis.cost import Cost, cumulative_multiplier, output_multiplier
from hankui.models.hank.analysis.series import effects
from hankui.models.hank.episodes.response import Response, respond
from hankui.models.hank.path.jacobian import Jacobians
from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.shock import Shock
from hankui.models.hank.steady.solver import Solved
from hankui.results import Curve, Panel, Result
from hankui.runner.job import Job


def _is_sticky(settings: Settings) -> bool:
    return settings.analysis.linear and settings.expectations.stickiness > 0


def check(settings: Settings) -> None:
    if _is_sticky(settings) and settings.analysis.decompose:
        raise InputError(
            "--decompose splits the choices of households who foresee the path, but expectations.stickiness"
            f" is {settings.expectations.stickiness:.3g}. Leave out --decompose, or set the stickiness to 0."
            ' With --posterior, also add --set "posterior.fixed=[expectations.stickiness]".'
        )


def foreseen(
    job: Job[Settings], shock: Shock, sticky: Response, solved: Solved, jacobians: Jacobians
) -> Response | None:
    """The response to the same shock when all foresee it; None if they already do."""
    if not _is_sticky(job.settings):
        return None
    settings = job.settings.changed({"expectations.stickiness": 0})
    found = respond(settings, shock, solved, jacobians, job.progress)
    # A shock that is sized to a target has another size in each, and both are linear in it.
    wanted, own = (np.concatenate([[0], *each.changes.values()]) for each in (sticky, found))
    ratio = wanted @ own / (own @ own) if own.any() else 1
    return replace(found, scale=ratio * found.scale, changes=sticky.changes)


def with_expectations(result: Result, stickiness: float, foreseen: Response | None, cost: Cost) -> Result:
    """`result`, saying what households expect, and with the response under full foresight beside its own."""
    if not stickiness:
        return result
    if foreseen is None:
        assumed = "Households foresee the whole path, since sticky expectations apply only with --linear."
        return replace(result, assumptions={**result.assumptions, "Expectations": assumed})
    series = effects(foreseen)
    peak = float(max(series["unemployment_pp"], key=abs))
    found = {"peak_unemployment_pp": peak}
    instead = f"the largest change in unemployment would be {labels.rounded(peak)} points"
    if (multiplier := output_multiplier(foreseen, cost)) is not None:
        found["output_multiplier"] = multiplier
        instead = f"the multiplier while the policy runs would be {multiplier:.2f}"
    if "cumulative_multiplier" in result.summary["summary"]:
        found["cumulative_multiplier"] = cumulative_multiplier(foreseen, cost)

    names = {label: name for name, label in labels.SERIES.items()}

    def with_both(panel: Panel) -> Panel:
        own = replace(panel.curves[0], label="Sticky expectations")
        other = Curve("Full foresight", own.x, series[names[panel.title]][: len(own.y)], "dashed")
        return replace(panel, curves=[own, other])

    first, *others = result.figures
    assumed = f"Each month, {100 * (1 - stickiness):.3g}% of households update their outlook."
    return replace(
        result,
        answer=f"{result.answer} If households foresaw the whole path at once, {instead}.",
        summary={**result.summary, "full_foresight": {"summary": found, "series": series}},
        figures=[replace(first, panels=[*map(with_both, first.panels)]), *others],
        assumptions={**result.assumptions, "Expectations": assumed},
    )

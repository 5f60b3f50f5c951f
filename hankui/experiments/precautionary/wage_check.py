"""Reporting whether the wage stays in the bargaining set along a response or through a sample."""

from collections.abc import Mapping
from typing import Any

from hankui.models.precautionary.bargaining_set import Margins


def check_wage(margins: Margins) -> dict[str, Any]:
    """The `bargaining_set` of a run's JSON."""
    outside = (margins.firm < 0) | (margins.worker < 0)
    return {
        "smallest_firm_margin": float(margins.firm.min()),
        "smallest_worker_margin": float(margins.worker.min()),
        "quarters_outside": int(outside.sum()),
        "quarters": outside.size,
    }


def wage_warnings(check: Mapping[str, Any], where: str) -> list[str]:
    if not check["quarters_outside"]:
        return []
    failures = {
        "firm": "a filled job is worth as little as {:.3g} quarterly wages, so firms would rather end it",
        "worker": "the wage after tax less the benefit is as little as {:.3g} quarterly wages",
    }
    reasons = [
        text.format(margin)
        for side, text in failures.items()
        if (margin := check[f"smallest_{side}_margin"]) < 0
    ]
    return [
        f"The wage leaves the bargaining set in {check['quarters_outside']} of {check['quarters']} quarters "
        f"{where}: to first order, {', and '.join(reasons)}. The model assumes that it never does, so treat "
        "those quarters as beyond its range. A larger parameters.vacancy_cost_share widens the firm's side "
        "of the set, and a lower parameters.replacement_rate the worker's."
    ]

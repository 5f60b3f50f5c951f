"""The draft's section 2.3: the wage rule must leave both sides of a match better off than parting."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hankui.models.precautionary.steady import SteadyState


class Margins(NamedTuple):
    """The distance from the wage to each end of the bargaining set, in steady-state quarterly wages.

    Attributes:
        firm: The value of a filled job: the most that a firm would add to this quarter's wage.
        worker: The wage after tax less the benefit. Work has no disutility, and a job today makes one
            tomorrow more likely, so this understates what a worker would give up to keep it.
    """

    firm: np.ndarray
    worker: np.ndarray


def margins(steady: SteadyState, deviations: Mapping[str, np.ndarray] | None = None) -> Margins:
    """The margins at the steady state or, to first order, along a path of log `deviations`."""
    x, p = steady.variables, steady.parameters
    change = deviations or dict.fromkeys(("tightness", "job_finding", "wage", "employment"), np.zeros(()))
    # In levels, as E6 sums the profits of the linear solution; in logs the value could never turn negative.
    job_value = p["vacancy_cost"] / x["job_finding"] * (1 + change["tightness"] - change["job_finding"])
    benefit_and_tax = p["benefit"] / x["employment"] * (1 - change["employment"])
    return Margins(job_value / x["wage"], 1 + change["wage"] - benefit_and_tax / x["wage"])

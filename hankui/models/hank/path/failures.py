"""Why a path was not found, in words."""

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank.economy.problem import Problem
from hankui.models.hank.economy.states import EMPLOYED
from hankui.models.hank.household.inputs import CannotConsumeError
from hankui.models.hank.path.diagnostics import worst_residual
from hankui.models.hank.path.equilibrium import Path


class StalledError(Exception):
    """The steps failed; `path` is the closest that they came, and `cause` what stopped them."""

    def __init__(self, path: Path | None, cause: NoSolutionError | None) -> None:
        self.path, self.cause = path, cause


def check_goal(problem: Problem) -> None:
    searchers = 1 - problem.start.distribution[:, :, EMPLOYED].sum()
    if problem.goal is not None and problem.goal.month == 0 and not 0 < problem.goal.unemployment < searchers:
        raise NoSolutionError(
            f"The unemployment target cannot be met in month 0: it is {problem.goal.unemployment:.2%}, but"
            f" hiring can only put unemployment between 0 and {searchers:.2%}. A faster rise needs more job"
            " losses. In a scenario, fit them with --set scenario.job_losses.hiring=0.75; in a shock, raise"
            " labor.separation_rate."
        )


def check_finite(path: Path) -> None:
    stages = {
        "wages": path.prices.wage,
        "households' savings": path.aggregates.savings,
        "the surplus of hires (nobody is hired)": path.aggregates.worker_surplus,
        "the Phillips curve (deflation is too steep)": path.markets.inflation,
        **{f"the {name}": values for name, values in path.markets.residuals.items()},
    }
    for name, values in stages.items():
        if (broken := ~np.isfinite(values).reshape(len(values), -1).all(axis=1)).any():
            raise NoSolutionError(f"The first undefined value is in {name}, in month {broken.argmax()}.")


def no_path(stall: StalledError, reached: float) -> NoSolutionError:
    if isinstance(stall.cause, CannotConsumeError):
        return CannotConsumeError(f"{stall.cause} An equilibrium was found for {reached:.0%} of the shock.")
    sentences = [f"No equilibrium was found beyond {reached:.0%} of the shock."]
    if stall.path is not None:
        name, month, residual = worst_residual(stall.path)
        sentences.append(f"The {name} condition is off by {residual:.2g} in month {month}.")
        finding = stall.path.aggregates.hires / (
            1 - stall.path.aggregates.employment + stall.path.aggregates.hires
        )
        if finding.min() < 0.1 * finding[-1]:
            sentences.append(
                f"Hiring all but stops in month {finding.argmin()}, and jobs cannot be shed any faster."
            )
    if stall.cause is not None:
        sentences.append(str(stall.cause))
    return NoSolutionError(
        f"{' '.join(sentences)} Try a smaller or shorter shock, a higher wages.rigidity, no lower bound"
        " (monetary.lower_bound=null), or a higher solver.max_passes."
    )

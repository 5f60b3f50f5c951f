"""The first-order response.

The Jacobians give it in one Newton step when wages are rigid. Otherwise they treat the wages of
all types as one, so the step is refined against exact derivatives along the solution's own
direction, which take a pass on either side of the base path.
"""

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank.equilibrium import Path
from hankui.models.hank.problem import Problem, Unknowns, extrapolate
from hankui.models.hank.transition import PathSolver, StalledError, Trial

# The shock is shrunk until it moves a series by about this many points: far above rounding, far below curvature.
_SMALL_EFFECT = 1e-4
_RELATIVE_TOLERANCE = 2e-5


def linearise(
    solver: PathSolver, origin: Problem, at_origin: Unknowns, problem: Problem
) -> tuple[Path, Path, float]:
    """The paths after a tiny share of the shock and after its opposite, and the scale of their difference."""
    base = solver.trial(origin, at_origin)
    newton = solver.newton_at(base)
    probe = solver.trial(origin.toward(problem, 1e-3), at_origin)
    step = newton(probe.gaps.slope_from(base.gaps, 1e-3))
    effect = max(
        100 * np.abs(step.log_tightness).max(),
        1200 * np.abs(step.bond_price).max(),
        100 * np.abs(step.tax).max(),
    )
    share = _SMALL_EFFECT / max(effect, _SMALL_EFFECT)

    claims = np.full(origin.anchor.tax.size + 1, base.path.economy.states.eligible)
    up, down = (origin.toward(problem, side).following(claims) for side in (share, -share))
    last: list[Trial] = []

    def step_at(unknowns: Unknowns, _refresh: bool) -> tuple[Path, Unknowns, bool]:
        last[:] = solver.trial(up, unknowns), solver.trial(down, extrapolate(at_origin, unknowns, -1))
        return last[0].path, newton(last[0].gaps.slope_from(last[1].gaps, 2)), False

    guess = Unknowns(*(level + share * change for level, change in zip(at_origin, step, strict=True)))
    try:
        solver.converge(step_at, guess, _SMALL_EFFECT * _RELATIVE_TOLERANCE)
    except StalledError:
        raise NoSolutionError(
            "The linearised equilibrium conditions have no accurate solution: the policy rule may not pin down"
            " inflation. Try a higher monetary.inflation_response, or the nonlinear path."
        ) from None
    return last[0].path, last[1].path, 1 / (2 * share)

"""The first-order response: the equilibrium after a tiny share of the shock, with curvature removed.

The Jacobians treat the wages of all types as one, so they alone would be exact only for rigid wages.
They guide the path solver instead, which here measures households as half the difference between a
pass after the tiny shock and a pass after its opposite.
"""

from typing import NamedTuple

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank.economy.problem import Problem, Unknowns, extrapolate
from hankui.models.hank.household.sticky import StickyHouseholds
from hankui.models.hank.path.approximation import LinearHouseholds, SecantPairs
from hankui.models.hank.path.equilibrium import Path
from hankui.models.hank.path.failures import StalledError
from hankui.models.hank.path.outcome import HouseholdOutcome
from hankui.models.hank.path.packing import moved
from hankui.models.hank.path.transition import PathSolver

# The shock is shrunk until it moves a series by this many points: far above rounding, far below curvature.
_SMALL_EFFECT = 1e-3
_PROBE = 1e-4
_TOLERANCE = 1e-5 * _SMALL_EFFECT


class Sticky(NamedTuple):
    """Households who hear of the shock late, and the approximation that guides the solver to them."""

    stickiness: float
    approximation: LinearHouseholds


def linearise(
    solver: PathSolver, origin: Problem, guess: Unknowns, problem: Problem, sticky: Sticky | None = None
) -> tuple[Path, Path, float]:
    """The paths after a tiny share of the shock and after its opposite, and the scale of their difference."""
    try:
        return _around(solver, origin, guess, problem, sticky)
    except StalledError:
        raise NoSolutionError(
            "The linearised equilibrium conditions have no accurate solution: the policy rule may not pin"
            " down inflation. Try a higher monetary.inflation_response, or the nonlinear path."
        ) from None


def _around(
    solver: PathSolver, origin: Problem, guess: Unknowns, problem: Problem, sticky: Sticky | None
) -> tuple[Path, Path, float]:
    # Whatever error the base path has is scaled up with the shock, so it is solved as tightly.
    base = HouseholdOutcome.of(solver.converge(origin, guess, _TOLERANCE))
    solver.approximation.restore(SecantPairs.none())
    claims = np.full(guess.tax.size + 1, origin.economy_at(0).states.eligible)
    if sticky is not None:
        usual = solver.evaluate(origin.following(claims), base.unknowns).inputs
        solver.switch_to(StickyHouseholds(sticky.stickiness, usual, origin.end.values), sticky.approximation)
    probe = origin.toward(problem, _PROBE).following(claims)
    step = solver.step(probe, HouseholdOutcome.of(solver.evaluate(probe, base.unknowns)))
    share = _SMALL_EFFECT / max(np.abs(step).max() / _PROBE, _SMALL_EFFECT)
    up, down = (origin.toward(problem, side).following(claims) for side in (share, -share))
    opposite: list[Path] = []

    def measure(path: Path) -> HouseholdOutcome:
        opposite[:] = [solver.evaluate(down, extrapolate(base.unknowns, path.unknowns, -1))]
        above, below = HouseholdOutcome.of(path), HouseholdOutcome.of(opposite[0])
        halves = (
            level + (high - low) / 2 for level, high, low in zip(base[1:], above[1:], below[1:], strict=True)
        )
        return HouseholdOutcome(path.unknowns, *halves)

    path = solver.converge(up, moved(base.unknowns, share / _PROBE * step), _TOLERANCE, measure)
    return path, opposite[0], 1 / (2 * share)

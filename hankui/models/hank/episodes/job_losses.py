"""Job losses fitted to unemployment, for a rise too fast for a fall in hiring to bring about."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hankui.models.hank.steady.state import SteadyState


def extra_separations(steady: SteadyState, unemployment: Sequence[float]) -> np.ndarray:
    """What must be added to δ̄ at the end of each month for the next month's `unemployment`, a share.

    The unemployed are taken to find jobs at the steady state's rate for their duration. Where that
    would leave more of them than the data have, nothing is added, and demand explains the gap.
    """
    states, households = steady.economy.states, steady.households
    durations = np.minimum(states.duration[1:], states.last_duration)
    searchers: np.ndarray = np.bincount(durations, households.distribution.sum(axis=(0, 1, 3))[1:])
    jobless: np.ndarray = np.bincount(durations, households.totals.mass.sum(axis=(0, 1, 2, 3))[1:])
    staying, usual = jobless / searchers, searchers[0] / (1 - jobless.sum())
    ratios = []
    for now, following in pairwise(unemployment):
        jobless = jobless * now / jobless.sum()
        searchers = np.concatenate([[0], jobless[:-2], [jobless[-2:].sum()]])
        needed = (following - staying @ searchers) / staying[0] / (1 - now)
        ratios.append(max(needed / usual, 1))
        searchers[0] = ratios[-1] * usual * (1 - now)
        jobless = staying * searchers
    return (np.array(ratios) - 1) * steady.economy["labor.separation_rate"][0]

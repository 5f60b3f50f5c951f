"""The steady state and its Jacobians, from the cache where they are stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from hankui.models.hank.economy.parameters import Economy
from hankui.models.hank.path.jacobian import Jacobians, household_jacobians
from hankui.models.hank.path.memory import check_memory
from hankui.models.hank.settings import Parameters, Settings
from hankui.models.hank.settings.parameters import DYNAMIC_ONLY, parameter_fields
from hankui.models.hank.steady.households import Guess
from hankui.models.hank.steady.solver import Solved, solve_steady
from hankui.models.hank.steady.state import steady_state_at
from hankui.numerics.threads import thread_limit
from hankui.runner.job import Arrays, Job


@contextmanager
def own_threads(threads: int) -> Iterator[None]:
    """Give all threads to the kernels. BLAS's would spin against them, and make rounding vary."""
    with thread_limit(threads), threadpool_limits(1, user_api="blas"):
        yield


def steady_state(job: Job[Settings]) -> Solved:
    check_memory(job.settings)
    stored = job.cache(
        "hank-steady", _inputs(job.settings), lambda: as_arrays(solve_steady(job.settings, job.progress))
    )
    return from_arrays(job.settings, stored)


def jacobians(job: Job[Settings], solved: Solved) -> Jacobians:
    horizon = job.settings.solver.horizon
    stored = job.cache(
        "hank-jacobians",
        {**_inputs(job.settings), "horizon": horizon},
        lambda: household_jacobians(solved.state, horizon, job.progress)._asdict(),
    )
    return Jacobians(**stored)


def _inputs(parameters: Parameters) -> dict[str, Any]:
    return {key: parameters.value_at(key) for key in parameter_fields() if key not in DYNAMIC_ONLY}


def as_arrays(solved: Solved) -> Arrays:
    state = solved.state
    return {
        "unknowns": state.unknowns,
        "worker_surplus": state.worker_surplus,
        "values": state.households.values,
        "distribution": state.households.distribution,
        "slopes": solved.slopes,
        "evaluations": np.array([solved.evaluations]),
    }


def from_arrays(parameters: Parameters, stored: Arrays) -> Solved:
    """Fresh results pass through here too, so that the cache never changes a digit."""
    guess = Guess(stored["values"], stored["distribution"])
    state = steady_state_at(Economy.constant(parameters), stored["unknowns"], stored["worker_surplus"], guess)
    return Solved(state, stored["slopes"], int(stored["evaluations"][0]))

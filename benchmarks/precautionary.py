"""One posterior evaluation of the precautionary model, and its filter against that of statsmodels."""

import time
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter
from threadpoolctl import threadpool_limits

from hankui.dsge.kalman import log_likelihood
from hankui.dsge.solution import StateSpace
from hankui.estimation.target import Target
from hankui.models.precautionary.dynamics import solve
from hankui.models.precautionary.likelihood import sample_log_likelihood, simulate_sample
from hankui.models.precautionary.settings import OBSERVABLES, PrecautionarySettings

AIM_MS = 2.0
QUARTERS = 179


def best_milliseconds(*works: Callable[[], object], batches: int = 30, calls: int = 10) -> np.ndarray:
    """CPU time a call in the best batch. The works take turns, so that a busy machine slows all alike."""
    seconds = [
        [timeit.timeit(work, timer=time.process_time, number=calls) for work in works] for _ in range(batches)
    ]
    return 1000 * np.min(seconds, axis=0) / calls


def statsmodels_filter(space: StateSpace, sample: np.ndarray) -> KalmanFilter:
    """The same model, with the observables as its first states since they share the states' shocks."""
    (size, shocks), observed = space.impact.shape, len(space.observed)
    other = KalmanFilter(observed, size, shocks)
    other.bind(np.ascontiguousarray(sample - space.means))
    other["design"] = np.eye(observed, size)
    other["transition"] = np.hstack([np.zeros((size, observed)), space.dynamics])
    other["selection"], other["state_cov"] = space.impact, np.eye(shocks)
    other.initialize_stationary()
    return other


def main() -> None:
    settings = PrecautionarySettings()
    values = settings.parameters.model_dump()
    sample = simulate_sample(values, QUARTERS, np.random.default_rng(0))
    target = Target.from_settings(settings, partial(sample_log_likelihood, sample))
    steady, solution = solve(values)
    space = solution.state_space(tuple(OBSERVABLES), [steady.variables[name] for name in OBSERVABLES])
    other = statsmodels_filter(space, sample)
    gap = abs(log_likelihood(space, sample) - other.loglike())
    with threadpool_limits(1):
        whole, solving, filtering, theirs = best_milliseconds(
            partial(target.evaluate, target.to_free(values)),
            partial(solve, values),
            partial(log_likelihood, space, sample),
            other.loglike,
        )
    print(
        f"precautionary: one posterior evaluation takes {whole:.2f} ms, {whole / AIM_MS:.2f} of the aim "
        f"(steady state, derivatives and QZ {solving / whole:.0%}, filter {filtering / whole:.0%})"
    )
    print(
        f"Filter on {len(solution.states)} states and {QUARTERS} quarters: {theirs / filtering:.1f} times as "
        f"fast as statsmodels', whose log likelihood differs by {gap:.0e}"
    )


if __name__ == "__main__":
    main()

"""A bootstrap sample of the 14-variable VAR, against statsmodels' fit of its reduced form alone."""

import time
from collections.abc import Callable

import numpy as np
from statsmodels.tsa.api import VAR
from threadpoolctl import threadpool_limits

from hankui.estimation.var import Identification, bootstrap_errors

SAMPLES = 100


def cpu_milliseconds_a_sample(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1000 * min(times) / SAMPLES


def main() -> None:
    data = np.random.default_rng(0).standard_normal((231, 14))
    identification = Identification(lags=2, long_run=2, sluggish=1)
    with threadpool_limits(1):
        ours = cpu_milliseconds_a_sample(
            lambda: bootstrap_errors(data, identification, lambda var: var.responses(15), SAMPLES, 0)
        )
        reduced = cpu_milliseconds_a_sample(lambda: [VAR(data).fit(2).ma_rep(14) for _ in range(SAMPLES)])
    print(
        f"VAR of 14 series and 231 quarters: {ours:.2f} ms to simulate, identify and check a bootstrap "
        f"sample, {ours / reduced:.1f} times statsmodels' reduced form"
    )


if __name__ == "__main__":
    main()

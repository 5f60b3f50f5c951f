"""One posterior evaluation of each of Christiano, Trabandt and Walentin's models, and their VAR."""

import time
from collections.abc import Callable

import numpy as np
from threadpoolctl import threadpool_limits

from hankui.estimation.target import Target
from hankui.estimation.var import Identification, bootstrap_errors
from hankui.experiments.involuntary.estimate import Match
from hankui.experiments.involuntary.evidence import shipped_evidence
from hankui.experiments.request import Request, prepare
from hankui.models.involuntary.economy import Economy

AIM_MS = 2.0


def cpu_milliseconds(work: Callable[[], object], repeats: int = 200) -> float:
    """The best of five batches, after a first call that generates the derivatives."""
    work()
    batches = []
    for _ in range(5):
        start = time.process_time()
        for _ in range(repeats):
            work()
        batches.append(time.process_time() - start)
    return 1000 * min(batches) / repeats


def time_posterior(config: str) -> None:
    settings = prepare(Request("estimate", config)).settings
    economy, values = Economy.of(settings), settings.parameters.model_dump()
    target = Target.from_settings(
        settings, Match.of(economy, shipped_evidence(15), settings.estimation.series)
    )
    point, state = target.to_free(values), economy.steady_state(values)
    whole = cpu_milliseconds(lambda: target.evaluate(point))
    steady = cpu_milliseconds(lambda: economy.steady_state(values))
    solve = cpu_milliseconds(lambda: economy.system.solve(*state))
    print(
        f"{config}: one posterior evaluation takes {whole:.2f} ms, {whole / AIM_MS:.2f} of the aim "
        f"(steady state {steady / whole:.0%}, derivatives and QZ {solve / whole:.0%})"
    )


def time_bootstrap(samples: int = 50) -> None:
    data = np.random.default_rng(0).standard_normal((231, 14))
    identification = Identification(lags=2, long_run=2, sluggish=1)
    cost = cpu_milliseconds(
        lambda: bootstrap_errors(data, identification, lambda var: var.responses(15), samples, 0), 1
    )
    print(f"VAR of 14 series and 231 quarters: {cost / samples:.2f} ms a bootstrap sample")


def main() -> None:
    with threadpool_limits(1):
        time_posterior("involuntary")
        time_posterior("standard")
        time_bootstrap()


if __name__ == "__main__":
    main()

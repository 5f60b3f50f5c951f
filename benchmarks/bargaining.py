"""The bargaining model's expansion, its global solution and the whole command, against their aims."""

import time
from collections.abc import Callable

from threadpoolctl import threadpool_limits

from hankui.experiments.bargaining.steady import steady
from hankui.models.bargaining.settings import BargainingSettings
from hankui.models.bargaining.solutions import Solutions
from hankui.runner.job import Job

EXPANSION_AIM, GLOBAL_AIM = 1.0, 20.0


def main() -> None:
    settings = BargainingSettings()
    expansion_only = settings.changed({"analysis.global_solution": False})
    cases: dict[str, tuple[Callable[[], object], float]] = {
        "Expansion": (lambda: Solutions(settings).expansion, EXPANSION_AIM),
        "Expansion, with welfare and its optimum": (lambda: steady(Job(expansion_only)), EXPANSION_AIM),
        "Global solution": (lambda: Solutions(settings).equilibrium, GLOBAL_AIM),
        "Everything, with welfare and shorter periods": (lambda: steady(Job(settings)), GLOBAL_AIM),
    }
    with threadpool_limits(1):
        # Compiles the kernels, or loads them from disk.
        Solutions(settings).outcome("global")
        for name, (work, aim) in cases.items():
            start = time.process_time()
            work()
            seconds = time.process_time() - start
            print(f"{name}: {seconds:.3g} s of CPU, {seconds / aim:.2g} of the aim")


if __name__ == "__main__":
    main()

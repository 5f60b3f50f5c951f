"""An experiment runner for the macroeconomics of unemployment insurance.

Each function does what the command of its name does, and returns the stored `Run`:

    run = hankui.irf("ui_extension", settings={"regime": "taylor"})
    run.summary["summary"]["output_multiplier"]
"""

from typing import TYPE_CHECKING, Any

from hankui.errors import HankuiError, InputError, NoSolutionError
from hankui.version import __version__

if TYPE_CHECKING:
    from hankui.experiments.api import (
        Run,
        calibrate,
        estimate,
        irf,
        load_run,
        recession,
        replicate,
        steady,
        sweep,
    )

__all__ = [
    "HankuiError",
    "InputError",
    "NoSolutionError",
    "Run",
    "__version__",
    "calibrate",
    "estimate",
    "irf",
    "load_run",
    "recession",
    "replicate",
    "steady",
    "sweep",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `hankui --help` does not wait for NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'hankui' has no attribute {name!r}")
    from hankui.experiments import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__

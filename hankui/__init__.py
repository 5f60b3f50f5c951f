"""An experiment runner for the macroeconomics of unemployment insurance.

Each function does what the command of its name does, and returns a `Run`:

    run = hankui.irf("ui_extension", settings={"regime": "taylor"})
    print(run)
    run.output_multiplier
    run.to_frame()
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from hankui.errors import HankuiError as HankuiError
from hankui.errors import HankuiWarning as HankuiWarning
from hankui.errors import InputError as InputError
from hankui.errors import NoSolutionError as NoSolutionError
from hankui.version import __version__ as __version__

if TYPE_CHECKING:
    from hankui.experiments.api import *  # noqa: F403

_BESIDE_COMMANDS = ("Run", "load_run", "replicate", "sweep")


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `hankui --help` does not wait for NumPy.
    if name == "__all__":
        return __dir__()
    if not name.startswith("_") and not find_spec(f"{__name__}.{name}") and name in __dir__():
        return getattr(import_module("hankui.experiments.api"), name)
    raise AttributeError(f"module 'hankui' has no attribute {name!r}")


def __dir__() -> list[str]:
    commands = import_module("hankui.runner.commands").COMMANDS
    return sorted(
        [
            "HankuiError",
            "HankuiWarning",
            "InputError",
            "NoSolutionError",
            "__version__",
            *_BESIDE_COMMANDS,
            *commands,
        ]
    )

"""The commands that a model can offer. Each is declared once, as the Python function of its name.

`@command` records its defaults. From that follow `hankui.NAME`, the command's place in a sweep, and the
search for each model's experiment of that name.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from hankui.runner.declaring import COMMANDS as COMMANDS
from hankui.runner.declaring import Data, Settings, command, run_command
from hankui.runner.sources import Source
from hankui.store.runs import Run


@command()
def steady(config: Source = "baseline", *, settings: Settings = None, **options: Any) -> Run:
    """Solve a model's steady state."""
    return run_command("steady", options, settings, config=config)


@command()
def irf(
    shock: Source | None = None, *, config: Source | None = None, settings: Settings = None, **options: Any
) -> Run:
    """Compute the response to `shock`, or to the shock that `config` or `settings` holds."""
    return run_command("irf", options, settings, config=config, shock=shock)


@command(scenario="great_recession", reads_data=True)
def recession(
    scenario: Source | None = None,
    *,
    config: Source | None = None,
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> Run:
    """Fit a run of surprises to unemployment, and replay it under the scenario's counterfactuals."""
    return run_command("recession", options, settings, data, columns, fill, config=config, scenario=scenario)


@command()
def calibrate(
    config: Source = "baseline",
    *,
    targets: Mapping[str, float] | None = None,
    free: Sequence[str] = (),
    settings: Settings = None,
    **options: Any,
) -> Run:
    """Move the `free` settings until the model's moments hit `targets`."""
    given = {"calibration.targets": targets, "calibration.free": free}
    settings = {**(settings or {}), **{key: value for key, value in given.items() if value}}
    return run_command("calibrate", options, settings, config=config)


# The HANK model is estimated by fitting a recession again and again.
@command(scenario="great_recession", reads_data=True)
def estimate(
    config: Source,
    *,
    scenario: Source | None = None,
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> Run:
    """Find the posterior mode and draws; for the HANK model, the wage rigidity that best fits prices."""
    return run_command("estimate", options, settings, data, columns, fill, config=config, scenario=scenario)

"""The commands that a model can offer. Each is declared once, as the Python function of its name.

`@command` records its defaults. From that follow `hankui.NAME`, the command's place in a sweep, and the
search for each model's experiment of that name.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from hankui.runner.declaring import COMMANDS as COMMANDS
from hankui.runner.declaring import Data, Settings, command, run_command
from hankui.runner.sources import Policies, Source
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
    policies: Policies = (),
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> Run:
    """Fit a run of surprises to unemployment, and replay it under counterfactuals and `policies`."""
    return run_command(
        "recession",
        options,
        settings,
        data,
        columns,
        fill,
        config=config,
        scenario=scenario,
        policies=policies,
    )


@command(
    config="refined",
    scenario="slump",
    scenario_with_data="latest",
    policies=("longer_ui", "ui_supplement", "wider_eligibility", "check", "payroll_tax_cut", "purchases"),
    reads_data=True,
)
def score(
    policies: Policies = (),
    *,
    scenario: Source | None = None,
    month: str | None = None,
    config: Source | None = None,
    budget: float | None = None,
    robust: bool = False,
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    settings: Settings = None,
    **options: Any,
) -> Run:
    """Rank policies by output, jobs and welfare per dollar, in normal times and in a recession.

    Args:
        policies: Shipped names, paths or dicts; or a dict of them by name. Without any, six shipped policies.
        scenario: The recession: `slump` by default, or `latest` if `data` are given.
        month: When the policies are announced, as YYYY-MM. By default, in the scenario's last month.
        config: The calibration: `refined` by default.
        budget: Size each policy to cost this many billions of dollars.
        robust: Repeat the scores in the shipped calibrations, at wage rigidities of 0.88 to 1.
        data: Files or DataFrames with the unemployment rate.
        columns: Which column holds which series, such as {"UNRATE": "jobless"}.
        fill: Interpolate months that are missing from the data.
        settings: Overrides by dotted key, as with `--set`.
        **options: How to run, as for every command.

    Returns:
        The run. `summary["scores"]` has each score by state (`normal`, `recession`) and policy.
    """
    given = {"scenario.end": month, "score.budget": budget, "score.robust": robust or None}
    settings = {**(settings or {}), **{key: value for key, value in given.items() if value is not None}}
    return run_command(
        "score", options, settings, data, columns, fill, config=config, scenario=scenario, policies=policies
    )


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

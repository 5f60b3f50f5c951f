"""hankui recession"""

from typing import Annotated

from typer import Option

from hankui.cli import options
from hankui.cli.computing import Common, run_model
from hankui.errors import InputError


def recession(
    data: options.Data = None,
    columns: options.Column = None,
    fill: options.Fill = False,
    scenario: options.Scenario = None,
    config: options.Config = None,
    counterfactuals: Annotated[
        list[str] | None,
        Option(
            "--counterfactual",
            metavar="C",
            help="A counterfactual to run, or none. Repeatable. [default: no_extensions]",
        ),
    ] = None,
    multipliers: Annotated[bool, Option("--multipliers", help="Add each announcement's multiplier.")] = False,
    welfare: options.Welfare = False,
    resume: options.Resume = False,
    assignments: options.Set = None,
    out: options.Out = None,
    as_json: options.Json = False,
    no_cache: options.NoCache = False,
    no_plots: options.NoPlots = False,
    threads: options.Threads = None,
) -> None:
    """Fit a recession and replay it under other policies.

    Finds the run of surprises that matches unemployment month by month, in the data that --data gives or
    else in the scenario's own figures.
    """
    chosen = list(dict.fromkeys(counterfactuals)) if counterfactuals else None
    if chosen and "none" in chosen:
        if len(chosen) > 1:
            raise InputError("--counterfactual none cannot be combined with another --counterfactual.")
        chosen = []
    flags = {
        "scenario.counterfactuals": ("--counterfactual", chosen),
        "analysis.multipliers": ("--multipliers", multipliers),
        "analysis.welfare": ("--welfare", welfare),
    }
    common = Common(out, as_json, no_cache, no_plots, threads, resume)
    run_model(
        "recession",
        common,
        assignments,
        flags=flags,
        data=data,
        columns=columns,
        fill=fill,
        config=config,
        scenario=scenario,
    )

"""hankui recession"""

from typing import Annotated

from typer import Option

from hankui.cli import options
from hankui.cli.computing import Work, computing, model_work
from hankui.errors import InputError


@computing()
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
    policies: Annotated[
        list[str] | None,
        Option(
            "--policy",
            metavar="FILE[@YYYY-MM]",
            help="Replay with this policy in place of the announcements. Repeatable.",
        ),
    ] = None,
    multipliers: Annotated[bool, Option("--multipliers", help="Add each announcement's multiplier.")] = False,
    welfare: options.Welfare = False,
    draft: options.Draft = False,
    check: options.Check = False,
    assignments: options.Set = None,
) -> Work:
    """Fit a recession and replay it under other policies.

    Finds the unexpected shock in each month that makes the model's unemployment match the data. The data
    come from --data, or else from the scenario's own figures.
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
    return model_work(
        "recession",
        assignments,
        draft=draft,
        check=check,
        flags=flags,
        data=data,
        columns=columns,
        fill=fill,
        config=config,
        scenario=scenario,
        policies=policies,
    )

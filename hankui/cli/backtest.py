"""hankui backtest"""

from typing import Annotated

from typer import Argument, Option

from hankui.cli import options
from hankui.cli.computing import Work, computing, model_work


@computing(on_workers=True)
def backtest(
    policies: Annotated[
        list[str] | None,
        Argument(
            metavar="[POLICY]...", help="Policy files or shipped names. Without any, five shipped rules."
        ),
    ] = None,
    episodes: Annotated[
        list[str] | None,
        Option(
            "--episode",
            "--scenario",
            metavar="S",
            help="A scenario to replay, in place of the shipped ones. Repeatable.",
        ),
    ] = None,
    config: Annotated[
        str | None, Option("--config", metavar="CONFIG", help="The calibration. [default: refined]")
    ] = None,
    optimize: Annotated[
        bool, Option("--optimize", help="Search for the best rule within the budget.")
    ] = False,
    objective: Annotated[
        str | None, Option(metavar="welfare|jobs", help="What to search for. [default: welfare]")
    ] = None,
    budget: Annotated[
        float | None,
        Option(metavar="BILLIONS", help="Over all episodes. [default: the actual extensions' cost]"),
    ] = None,
    data: options.Data = None,
    columns: options.Column = None,
    fill: options.Fill = False,
    draft: options.Draft = False,
    check: options.Check = False,
    assignments: options.Set = None,
) -> Work:
    """Replay automatic triggers through past recessions, and search for the best."""
    flags = {
        "backtest.optimize": ("--optimize", optimize),
        "backtest.objective": ("--objective", objective),
        "backtest.budget": ("--budget", budget),
    }
    return model_work(
        "backtest",
        assignments,
        draft=draft,
        check=check,
        flags=flags,
        data=data,
        columns=columns,
        fill=fill,
        config=config,
        policies=policies,
        episodes=episodes,
    )

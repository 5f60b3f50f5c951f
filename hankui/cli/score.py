"""hankui score"""

from typing import Annotated

from typer import Argument, Option

from hankui.cli import options
from hankui.cli.computing import Work, computing, model_work


@computing(on_workers=True)
def score(
    policies: Annotated[
        list[str] | None,
        Argument(
            metavar="[POLICY]...", help="Policy files or shipped names. Without any, six shipped policies."
        ),
    ] = None,
    scenario: Annotated[
        str | None,
        Option(
            metavar="S", help="The recession: a file or a shipped name. [default: slump; with --data, latest]"
        ),
    ] = None,
    month: Annotated[
        str | None,
        Option(
            metavar="YYYY-MM",
            help="When the policies are announced, or `last`. [default: the scenario's last month]",
        ),
    ] = None,
    config: Annotated[
        str | None, Option("--config", metavar="CONFIG", help="The calibration. [default: refined]")
    ] = None,
    budget: Annotated[float | None, Option(metavar="BILLIONS", help="Size each policy to this cost.")] = None,
    robust: Annotated[
        bool, Option("--robust", help="Repeat in the shipped calibrations, at wage rigidities of 0.88 to 1.")
    ] = False,
    posterior: options.Posterior = None,
    data: options.Data = None,
    columns: options.Column = None,
    fill: options.Fill = False,
    draft: options.Draft = False,
    check: options.Check = False,
    assignments: options.Set = None,
) -> Work:
    """Rank policies by output, jobs and welfare per dollar, in normal times and in a recession."""
    flags = {
        "scenario.end": ("--month", month),
        "score.budget": ("--budget", budget),
        "score.robust": ("--robust", robust),
        "posterior.run": ("--posterior", posterior),
    }
    return model_work(
        "score",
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

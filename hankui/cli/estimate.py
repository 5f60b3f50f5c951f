"""hankui estimate"""

from typing import Annotated

from typer import Option

from hankui.cli import options
from hankui.cli.computing import Common, run_model


def estimate(
    config: options.ConfigArgument,
    data: options.Data = None,
    columns: options.Column = None,
    fill: options.Fill = False,
    scenario: options.Scenario = None,
    draws: Annotated[
        int | None, Option("--draws", metavar="N", help="Posterior draws a chain; 0 for the mode alone.")
    ] = None,
    chains: Annotated[int | None, Option("--chains", metavar="N", help="The number of chains.")] = None,
    seed: Annotated[int | None, Option("--seed", metavar="N", help="The seed that fixes the draws.")] = None,
    resume: options.Resume = False,
    assignments: options.Set = None,
    out: options.Out = None,
    as_json: options.Json = False,
    no_cache: options.NoCache = False,
    no_plots: options.NoPlots = False,
    threads: options.Threads = None,
) -> None:
    """Estimate a model on data.

    Gives the posterior mode and draws; for the HANK model, the wage rigidity that best fits prices.
    """
    flags = {
        "estimation.draws": ("--draws", draws),
        "estimation.chains": ("--chains", chains),
        "estimation.seed": ("--seed", seed),
    }
    common = Common(out, as_json, no_cache, no_plots, threads, resume)
    run_model(
        "estimate",
        common,
        assignments,
        flags=flags,
        data=data,
        columns=columns,
        fill=fill,
        config=config,
        scenario=scenario,
    )

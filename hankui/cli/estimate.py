"""hankui estimate"""

from typing import Annotated

from typer import Option

from hankui.cli import options
from hankui.cli.computing import Work, computing, model_work


@computing()
def estimate(
    config: options.ConfigArgument,
    data: options.Data = None,
    columns: options.Column = None,
    fill: options.Fill = False,
    scenario: options.Scenario = None,
    draws: Annotated[
        int | None,
        Option("--draws", metavar="N", help="Posterior draws from each chain; 0 finds only the mode."),
    ] = None,
    chains: Annotated[
        int | None, Option("--chains", metavar="N", help="The number of Markov chains.")
    ] = None,
    seed: Annotated[
        int | None, Option("--seed", metavar="N", help="The random seed. The same seed gives the same draws.")
    ] = None,
    draft: options.Draft = False,
    check: options.Check = False,
    assignments: options.Set = None,
) -> Work:
    """Estimate a model on data.

    Gives the posterior mode and draws; for `baseline`, the wage rigidity that best fits prices.
    """
    flags = {
        "estimation.draws": ("--draws", draws),
        "estimation.chains": ("--chains", chains),
        "estimation.seed": ("--seed", seed),
    }
    return model_work(
        "estimate",
        assignments,
        draft=draft,
        check=check,
        flags=flags,
        data=data,
        columns=columns,
        fill=fill,
        config=config,
        scenario=scenario,
    )

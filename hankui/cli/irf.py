"""hankui irf"""

from typing import Annotated

from typer import Option

from hankui.cli import options
from hankui.cli.computing import Common, run_model


def irf(
    shock: Annotated[
        str | None,
        Option("--shock", metavar="SHOCK", help="A YAML file or a shipped name, such as ui_extension."),
    ] = None,
    config: options.Config = None,
    regime: Annotated[
        str | None, Option("--regime", metavar="R", help="How prices and monetary policy respond.")
    ] = None,
    linear: Annotated[bool, Option("--linear", help="Give the first-order response.")] = False,
    decompose: Annotated[bool, Option("--decompose", help="Split the response into its channels.")] = False,
    welfare: options.Welfare = False,
    resume: options.Resume = False,
    assignments: options.Set = None,
    out: options.Out = None,
    as_json: options.Json = False,
    no_cache: options.NoCache = False,
    no_plots: options.NoPlots = False,
    threads: options.Threads = None,
) -> None:
    """Compute the response to a shock or a change of policy."""
    flags = {
        "regime": ("--regime", regime),
        "analysis.linear": ("--linear", linear),
        "analysis.decompose": ("--decompose", decompose),
        "analysis.welfare": ("--welfare", welfare),
    }
    common = Common(out, as_json, no_cache, no_plots, threads, resume)
    run_model("irf", common, assignments, flags=flags, config=config, shock=shock)

"""hankui steady"""

from hankui.cli import options
from hankui.cli.computing import Common, run_model


def steady(
    config: options.ConfigArgument = "baseline",
    resume: options.Resume = False,
    assignments: options.Set = None,
    out: options.Out = None,
    as_json: options.Json = False,
    no_cache: options.NoCache = False,
    no_plots: options.NoPlots = False,
    threads: options.Threads = None,
) -> None:
    """Solve a model's steady state and show its moments."""
    run_model("steady", Common(out, as_json, no_cache, no_plots, threads, resume), assignments, config=config)

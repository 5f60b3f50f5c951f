"""hankui runs compare"""

from typing import TYPE_CHECKING, Annotated

from typer import Argument

from hankui.cli import options
from hankui.cli.computing import Common, compute

if TYPE_CHECKING:
    from hankui.runner.run import Options
    from hankui.store.runs import Run


def compare(
    names: Annotated[
        list[str], Argument(metavar="A B ...", help="Run directories, their names under runs/, or `latest`.")
    ],
    out: options.Out = None,
    as_json: options.Json = False,
    no_plots: options.NoPlots = False,
) -> None:
    """Show the settings that differ, the results side by side, and the curves overlaid."""

    def work(run_options: "Options") -> "Run":
        from hankui.experiments import compare
        from hankui.store.runs import load_run

        return compare.compare([load_run(name) for name in names], run_options)

    compute(work, Common(out, as_json, no_cache=False, no_plots=no_plots, threads=None))

"""hankui runs compare"""

from typing import TYPE_CHECKING, Annotated

from typer import Argument

from hankui.cli.computing import Work, computing

if TYPE_CHECKING:
    from hankui.runner.options import Options
    from hankui.store.runs import Run


@computing(without=("resume", "no_cache", "threads"))
def compare(
    names: Annotated[
        list[str], Argument(metavar="A B ...", help="Run directories, their names under runs/, or `latest`.")
    ],
) -> Work:
    """Show the settings that differ, the results side by side, and the curves overlaid."""

    def work(run_options: "Options") -> "Run":
        from hankui.experiments import compare
        from hankui.store.runs import load_run

        return compare.compare([load_run(name) for name in names], run_options)

    return work

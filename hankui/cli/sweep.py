"""hankui sweep"""

from typing import TYPE_CHECKING, Annotated

from typer import Argument

from hankui.cli import options
from hankui.cli.computing import Work, computing, parse_columns
from hankui.runner.options import Options

if TYPE_CHECKING:
    from hankui.store.runs import Run


@computing(on_workers=True)
def sweep(
    name: Annotated[
        str, Argument(metavar="SWEEP", help="A YAML file or a shipped name, such as extension_length.")
    ],
    data: options.Data = None,
    columns: options.Column = None,
    fill: options.Fill = False,
    assignments: options.Set = None,
) -> Work:
    """Repeat a command over many settings, into one table and figure."""

    def work(run_options: Options) -> "Run":
        from hankui.config.document import parse_assignments
        from hankui.experiments.sweep.planning import plan_sweep
        from hankui.experiments.sweep.run import run_sweep
        from hankui.runner.declaring import data_files

        files = data_files(data or (), parse_columns(columns), fill)
        plan = plan_sweep(name, parse_assignments(assignments or ()), files, run_options.progress)
        return run_sweep(plan, run_options)

    return work

"""hankui report"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from hankui.cli import options
from hankui.cli.output import print_json, short_path


def report(
    name: options.RunArgument,
    out: Annotated[
        Path | None, Option("--out", metavar="FILE", help="The page. [default: report.html in the run]")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Write a stored run as one self-contained HTML page."""
    from hankui.experiments.report import write_report
    from hankui.store.runs import load_run

    run = load_run(name)
    page = write_report(run, out)
    if as_json:
        print_json({"run": run.path, "report": page})
    else:
        typer.echo(f"Wrote {short_path(page)}")

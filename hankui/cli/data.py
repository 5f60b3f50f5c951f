"""hankui data show, hankui data fetch"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from hankui.cli import options
from hankui.cli.computing import parse_columns
from hankui.cli.output import print_json
from hankui.cli.progress_bar import progress_bar
from hankui.errors import InputError

if TYPE_CHECKING:
    from hankui.data.overview import Overview

app = typer.Typer(no_args_is_help=True, help="See what is read from a data file, or download one from FRED.")


@app.command()
def show(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Data files; several are joined.")],
    columns: options.Column = None,
    fill: options.Fill = False,
    as_json: options.Json = False,
) -> None:
    """Show the series that every command would read from the files."""
    from hankui.data import read_series
    from hankui.data.overview import overview

    data = read_series([path.expanduser() for path in files], parse_columns(columns))
    _print(overview(data, fill), as_json)


@app.command()
def fetch(
    names: Annotated[
        list[str] | None,
        Argument(
            metavar="[NAME]...",
            help="FRED ids, or what the series are for: great_recession (the default), separations, "
            "expiration, baseline, hank_bayesian or precautionary.",
        ),
    ] = None,
    out: Annotated[Path, Option("--out", metavar="FILE", help="The CSV file to write.")] = Path("fred.csv"),
    force: Annotated[bool, Option("--force", help="Replace the file if it exists.")] = False,
    url: Annotated[
        str | None,
        Option("--url", metavar="URL", help="A mirror of FRED. [default: $HANKUI_FRED_URL, or FRED itself]"),
    ] = None,
    timeout: Annotated[float, Option("--timeout", metavar="SECONDS", help="Limit for each attempt.")] = 30,
    retries: Annotated[
        int, Option("--retries", metavar="N", min=0, help="Further attempts for each series.")
    ] = 3,
    as_json: options.Json = False,
) -> None:
    """Download series from FRED into one file for --data."""
    from hankui.data import read_series
    from hankui.data.fred import Server, default_url, download, series_ids
    from hankui.data.overview import overview
    from hankui.store.atomic import check_writable, replacing

    ids, server = series_ids(names or ["great_recession"]), Server(url or default_url(), timeout, retries)
    out = out.expanduser()
    if out.is_dir() or out.suffix.lower() in (".xls", ".xlsx", ".dta"):
        raise InputError(f"--out {out}: name a CSV file, such as fred.csv.")
    if out.exists() and not force:
        raise InputError(f"{out} exists. Replace it with --force, or choose another file with --out.")
    check_writable(out.parent)
    with progress_bar() as progress:
        content = download(ids, server, progress)
    with replacing(out) as file:
        file.write(content)
    if as_json:
        print_json({"file": str(out), "ids": ids})
    else:
        _print(overview(read_series(out)), as_json=False)
        typer.echo(f"\nSaved {out}. Give it to a command with --data.")


def _print(found: "Overview", as_json: bool) -> None:
    from hankui.report.formatting import printable

    if as_json:
        print_json(found.summary)
    else:
        from hankui.report.terminal import print_table

        print_table(found.table)
    for note in found.notes:
        typer.echo(f"Note: {printable(note)}", err=True)

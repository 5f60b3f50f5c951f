"""hankui runs list / show / export / clean"""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from hankui.cli import options
from hankui.cli.output import print_json, show, tell
from hankui.errors import InputError

app = typer.Typer(help="List, show, compare, export and remove stored runs.", no_args_is_help=True)


@app.command("list")
def list_runs(as_json: options.Json = False) -> None:
    """List the runs under runs/ (or $HANKUI_RUNS), oldest first."""
    from hankui.report.terminal import print_table
    from hankui.results import Table
    from hankui.store.locations import runs_root
    from hankui.store.runs import read_provenance, run_directories

    entries: list[dict[str, Any]] = []
    for path in run_directories():
        try:
            provenance = read_provenance(path)
        except InputError as error:
            tell(f"Warning: {error}")
            continue
        name = {"run": path.resolve(), "name": path.relative_to(runs_root()).as_posix()}
        entries.append(name | {key: provenance[key] for key in ("command", "created", "title")})
    if as_json:
        print_json({"runs": entries})
    elif entries:
        rows = [[entry["name"], entry["title"]] for entry in entries]
        print_table(Table(f"Runs in {runs_root()}", ["Run", "What"], rows))
    else:
        typer.echo(f"There are no runs in {runs_root()}.")


@app.command("show")
def show_run(run: options.RunArgument, as_json: options.Json = False) -> None:
    """Print a stored run again."""
    from hankui.store.runs import load_run

    stored = load_run(run)
    show(stored, as_json)
    if not as_json:
        record = stored.provenance
        typed = shlex.join(record.get("command_line", ())) or f"hankui.{stored.command}(...) in Python"
        tell(f"Made on {record['created']} with hankui {record.get('version')} by: {typed}", err=False)
        tell(f"Files: {', '.join(record['files'])}", err=False)


@app.command()
def export(
    runs: Annotated[list[str], Argument(metavar="RUN...", help="Run directories, names or `latest`.")],
    out: Annotated[
        Path | None, Option("--out", metavar="FILE", help="A new CSV file. [default: standard output]")
    ] = None,
    array: Annotated[
        str | None, Option("--array", metavar="PATH", help="Export this array of results.h5 instead.")
    ] = None,
) -> None:
    """Write the settings and results of runs as one CSV table."""
    from hankui.store.atomic import replacing
    from hankui.store.export import array_csv, runs_csv
    from hankui.store.runs import load_run

    if array and len(runs) > 1:
        raise InputError("--array takes one run at a time.")
    stored = [load_run(run) for run in runs]
    if out and out.is_dir():
        out /= f"{stored[0].path.name}.csv"
    if out and out.exists():
        raise InputError(f"{out} already exists. Choose another --out.")
    content = (array_csv(stored[0], array) if array else runs_csv(stored)).encode(errors="replace")
    for run in stored:
        for warning in run.result.warnings:
            tell(f"Warning: {run.path.name}: {warning}")
    if out is None:
        # As bytes, because Windows would add to each line end of text, and re-encode it.
        typer.echo(content, nl=False)
        return
    with replacing(out) as file:
        file.write(content)
    typer.echo(f"Wrote {out}")


@app.command()
def clean(
    runs: Annotated[
        list[str] | None,
        Argument(
            metavar="[RUN]...", help="The runs to remove. [default: all, with the cache and checkpoints]"
        ),
    ] = None,
    cache: Annotated[bool, Option("--cache", help="Remove the cache, and no run that is not named.")] = False,
    days: Annotated[
        float | None, Option("--older-than", metavar="DAYS", min=0, help="Remove only what is this old.")
    ] = None,
    yes: Annotated[bool, Option("--yes", "-y", help="Do not ask first.")] = False,
) -> None:
    """Remove what hankui wrote, asking first. Other files stay."""
    from rich.filesize import decimal

    from hankui.store import cleaning
    from hankui.store.runs import find_run

    removals = [cleaning.run_removal(find_run(run)) for run in runs or ()]
    if not (runs or cache):
        removals = cleaning.all_run_removals() + cleaning.checkpoint_removals()
    if cache or not runs:
        removals += cleaning.cache_removals()
    if days is not None:
        removals = cleaning.older_than(days, removals)
    if not removals:
        typer.echo("There is nothing to remove.")
        return
    sizes = [removal.size() for removal in removals]
    for removal, size in zip(removals, sizes, strict=True):
        typer.echo(f"{decimal(size):>10}  {removal.label}")
    if not (yes or _agrees(f"Remove these ({decimal(sum(sizes))})?")):
        typer.echo("Nothing was removed. --yes removes without asking.")
        raise typer.Exit(1)
    for removal in removals:
        if not cleaning.remove(removal):
            typer.echo(f"Kept {removal.folder}, which holds files that hankui did not write.")
    typer.echo(f"Removed {decimal(sum(sizes))}.")


def _agrees(question: str) -> bool:
    try:
        return typer.confirm(question)
    except typer.Abort:
        typer.echo()
        return False

"""What every computing command does around its own work: threads, progress, output and exit code."""

import sys
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from hankui.cli.progress_bar import progress_bar
from hankui.errors import InputError
from hankui.runner.threads import bound_process

if TYPE_CHECKING:
    from hankui.runner.run import Options
    from hankui.store.runs import Run


@dataclass(frozen=True)
class Common:
    """The values of the options that every computing command takes."""

    out: Path | None
    as_json: bool
    no_cache: bool
    no_plots: bool
    threads: int | None
    resume: bool = False


def compute(work: Callable[["Options"], "Run"], common: Common) -> None:
    """Do `work` and show its run. `work` imports what it needs, so that threads are bounded first."""
    bound_process(common.threads)
    # Whatever a library prints must not end up inside the JSON.
    with redirect_stdout(sys.stderr), progress_bar() as progress:
        progress("Starting")
        from hankui.runner.run import Options

        options = Options(
            out=common.out,
            cache=not common.no_cache,
            plots=not common.no_plots,
            threads=common.threads,
            resume=common.resume,
            progress=progress,
            command_line=["hankui", *sys.argv[1:]],
        )
        run = work(options)
    show(run, common.as_json)
    if not run.result.passed:
        raise typer.Exit(1)


def show(run: "Run", as_json: bool) -> None:
    """Print a run, with its warnings on standard error."""
    if as_json:
        print_json(run.summary)
    else:
        from hankui.report.terminal import print_result

        print_result(run.result)
        typer.echo(f"\nStored in {short_path(run.path)}")
    for warning in run.result.warnings:
        tell(f"Warning: {warning}")


def tell(message: str, *, err: bool = True) -> None:
    """Print a message that may quote users' text, by default on standard error."""
    from hankui.report.formatting import printable

    typer.echo(printable(message), err=err)


def print_json(value: Any) -> None:
    from hankui.store.plain import json_text

    sys.stdout.write(json_text(value))


def short_path(path: Path) -> Path:
    """`path` relative to the current directory, if it lies inside it."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def run_model(
    command: str,
    common: Common,
    assignments: list[str] | None,
    *,
    flags: Mapping[str, tuple[str, Any]] | None = None,
    data: list[Path] | None = None,
    columns: list[str] | None = None,
    fill: bool = False,
    **files: str | None,
) -> None:
    """Run a model's command. `flags` maps a setting to the option that stands for it and its value."""

    def work(options: "Options") -> "Run":
        from hankui.config.document import parse_assignments
        from hankui.runner.job import DataFiles
        from hankui.runner.request import Request
        from hankui.runner.run import run

        given = {
            key: flag for key, flag in (flags or {}).items() if flag[1] is not None and flag[1] is not False
        }
        request = Request(
            command,
            settings=parse_assignments(assignments or ()) | {key: value for key, (_, value) in given.items()},
            origins={key: option for key, (option, _) in given.items()},
            data=DataFiles(tuple(path.expanduser() for path in data or ()), parse_columns(columns), fill),
            **files,
        )
        return run(request, options)

    compute(work, common)


def parse_columns(assignments: list[str] | None) -> dict[str, str]:
    """The `--column SERIES=NAME` options as a mapping."""
    columns = {}
    for assignment in assignments or ():
        series, _, name = (part.strip() for part in assignment.partition("="))
        if not (series and name):
            raise InputError(f"--column {assignment}: write it as --column SERIES=NAME, like UNRATE=jobless.")
        columns[series] = name
    return columns

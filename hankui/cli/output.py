"""What the command line prints."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

if TYPE_CHECKING:
    from hankui.store.runs import Run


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

"""The `hankui` command: its subcommands, and failures turned into messages and exit codes."""

import atexit
import errno
import gc
import os
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from hankui import cli
from hankui.cli import data, runs
from hankui.cli.compare import compare
from hankui.cli.output import tell
from hankui.errors import HankuiError
from hankui.version import __version__

INTERRUPTED = 130
_LISTED_FIRST = (
    "score",
    "steady",
    "irf",
    "recession",
    "backtest",
    "calibrate",
    "estimate",
    "sweep",
    "replicate",
    "report",
)


class _Commands(TyperGroup):
    """Tells expected failures in words. Only a bug in hankui ends in a traceback."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except HankuiError as error:
            message, code = f"Error: {error}", error.exit_code
        except KeyboardInterrupt as interrupt:
            message, code = " ".join(["Interrupted.", *getattr(interrupt, "__notes__", ())]), INTERRUPTED
        except MemoryError:
            message, code = "Error: out of memory. Try a smaller grid or a shorter horizon.", 1
        except BrokenPipeError:
            raise
        except OSError as error:
            message, code = f"Error: {_describe(error)}", 1
        tell(message)
        raise typer.Exit(code)


def _describe(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"the disk is full or a limit on it was reached ({os.strerror(error.errno)})."
            " Nothing half written was kept. Free some space (`hankui runs clean`) or choose another --out."
        )
    return f"{error.filename}: {error.strerror}." if error.filename else f"{error}."


# Plain help, because drawing it with rich would double the time that `--help` takes.
app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"hankui {__version__}")
        raise typer.Exit


@app.callback()
def _hankui(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Experiments in the macroeconomics of unemployment insurance.

    Start with `hankui steady` to see the economy, `hankui irf --shock ui_extension` to see what longer
    benefits do, and `hankui score` to compare policies. `hankui COMMAND --help` lists a command's options.
    """


def _add_commands() -> None:
    """A file in this package that has a function of its own name is a command."""
    for name in dict.fromkeys([*_LISTED_FIRST, *(module.name for module in iter_modules(cli.__path__))]):
        if name not in ("main", "compare", "computing", "progress_bar"):
            module = import_module(f"{cli.__name__}.{name}")
            if hasattr(module, name):
                app.command()(getattr(module, name))


_add_commands()
runs.app.command()(compare)
app.add_typer(runs.app, name="runs")
app.add_typer(data.app, name="data")


def main() -> None:
    # Collecting garbage while the libraries load, and again at exit, takes a fifth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # A console that cannot show a Greek letter should not lose the whole table.
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    app(prog_name="hankui")

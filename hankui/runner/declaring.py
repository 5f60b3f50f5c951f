"""What `commands.py` declares a command with, and how a Python call becomes a request."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from hankui.runner.job import DataFiles
from hankui.runner.options import Options

Settings = Mapping[str, Any] | None
Data = str | Path | Sequence[str | Path]
FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


class Command(NamedTuple):
    """What a command starts from where the user says nothing.

    Attributes:
        config: The shipped calibration.
        scenario: The shipped scenario, for a HANK config that has none.
        scenario_with_data: The one that takes its place when data are given.
        policies: The shipped policies, for a config that has none.
        reads_data: Whether it takes `--data`.
    """

    config: str = "baseline"
    scenario: str | None = None
    scenario_with_data: str | None = None
    policies: tuple[str, ...] = ()
    reads_data: bool = False


COMMANDS: dict[str, Command] = {}


def command(**defaults: Any) -> Callable[[FunctionT], FunctionT]:
    """Declare the command of the function's name. The keywords are those of `Command`."""

    def declare(function: FunctionT) -> FunctionT:
        COMMANDS[function.__name__] = Command(**defaults)
        return function

    return declare


def run_command(
    name: str,
    options: Mapping[str, Any],
    settings: Settings,
    data: Data = (),
    columns: Mapping[str, str] | None = None,
    fill: bool = False,
    **sources: Any,
) -> Any:
    """Run a command with a Python caller's arguments. `sources` are the config, shock and so on."""
    # Imported here because they read the declarations.
    from hankui.runner.request import Request
    from hankui.runner.run import run

    request = Request(name, settings=settings or {}, data=data_files(data, columns, fill), **sources)
    return run(request, options_from(options))


def options_from(keywords: Mapping[str, Any]) -> Options:
    out = keywords.get("out")
    return Options(**{**keywords, "out": Path(out) if out else None})


def data_files(data: Data, columns: Mapping[str, str] | None, fill: bool) -> DataFiles:
    paths = [data] if isinstance(data, str | Path) else data
    return DataFiles(tuple(Path(path).expanduser() for path in paths), columns or {}, fill)

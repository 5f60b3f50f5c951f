"""What `commands.py` declares a command with, and how a Python call becomes a request."""

import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar, Union

from hankui.config.shipped import suggestion
from hankui.errors import HankuiWarning, InputError
from hankui.runner.job import DataFiles
from hankui.runner.options import Options
from hankui.runner.shown import ShownRun
from hankui.runner.workers import LocalWorkers
from hankui.store.runs import Run

if TYPE_CHECKING:
    import pandas

Settings = Mapping[str, Any] | None
Table: TypeAlias = Union[str, Path, "pandas.DataFrame", "pandas.Series"]
Data: TypeAlias = Table | Sequence[Table] | None
RunT = TypeVar("RunT", bound=ShownRun)
FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


class Command(NamedTuple):
    """What a command starts from where the user says nothing.

    Attributes:
        config: The shipped calibration.
        scenario: The shipped scenario, for a HANK config that has none.
        scenario_with_data: The one that takes its place when data are given.
        policies: The shipped policies, for a config that has none.
        episodes: The shipped scenarios to go through, for a config that has none.
        reads_data: Whether it takes `--data`.
        results: The class that gives its results typed attributes.
    """

    config: str = "baseline"
    scenario: str | None = None
    scenario_with_data: str | None = None
    policies: tuple[str, ...] = ()
    episodes: tuple[str, ...] = ()
    reads_data: bool = False
    results: type[ShownRun] = ShownRun


COMMANDS: dict[str, Command] = {}
# Keywords of every command that switch a setting on: the setting, and what it does.
_SWITCHES = {
    "draft": ("solver.draft", "Solve coarsely and fast, for a first look."),
    "check": ("solver.check", "Solve again more finely, and report the `accuracy`."),
}


def command(**defaults: Any) -> Callable[[FunctionT], FunctionT]:
    """Declare the command of the function's name. The keywords are those of `Command`."""

    def declare(function: FunctionT) -> FunctionT:
        COMMANDS[function.__name__] = Command(**defaults)
        return with_options(function, _SWITCHES)

    return declare


def with_options(function: FunctionT, switches: Mapping[str, tuple[str, str]] | None = None) -> FunctionT:
    """Spell out the `**options` of a public function in its signature and docstring, from `Options`."""
    own = inspect.signature(function)
    parameters = [each for each in own.parameters.values() if each.kind is not each.VAR_KEYWORD]
    defaults = dict.fromkeys(switches or (), False) | {field.name: field.default for field in fields(Options)}
    parameters += [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        for name, default in defaults.items()
    ]
    function.__signature__ = own.replace(parameters=parameters)  # type: ignore[attr-defined]
    described = (inspect.getdoc(Options) or "").partition("Attributes:")[2]
    text = inspect.getdoc(function) or ""
    if switches:
        text += "\n\nFor the HANK model:" + "".join(
            f"\n    {name}: {does}" for name, (_, does) in switches.items()
        )
    function.__doc__ = f"{text}\n\nOptions, none of which changes the numbers:{described}"
    return function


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

    if not isinstance(settings, Mapping | None):
        raise InputError('`settings` must be a dict of dotted keys, such as {"ui.duration": 9}.')
    given = {str(key): value for key, value in (settings or {}).items()}
    files, origins = data_files(data, columns, fill), dict.fromkeys(given, "settings")
    options = dict(options)
    for keyword, (key, _) in _SWITCHES.items():
        if options.pop(keyword, False):
            given[key], origins[key] = True, f"{keyword}=True"
    request = Request(name, settings=given, data=files, origins=origins, **sources)
    return announced(typed(run(request, options_from(options))), depth=2)


def typed(run: Run, kind: type[RunT] | None = None) -> RunT:
    """The run with the attributes of `kind`, by default those of its command."""
    chosen: Any = kind or COMMANDS.get(run.command, Command()).results
    return chosen(**vars(run))


def announced(run: RunT, depth: int = 1) -> RunT:
    """Show the run's warnings at the user's line, since a script may read nothing but its numbers."""
    for warning in run.warnings:
        warnings.warn(warning, HankuiWarning, stacklevel=depth + 2)
    return run


def options_from(keywords: Mapping[str, Any]) -> Options:
    known = [field.name for field in fields(Options)]
    if unknown := [name for name in keywords if name not in known]:
        advice = suggestion(unknown[0], known) or " A model's settings go in `settings={...}`."
        raise TypeError(f"There is no keyword `{unknown[0]}`.{advice}")
    given = {name: value for name, value in keywords.items() if value is not None}
    if isinstance(count := given.get("workers"), Integral):
        if count < 1:
            raise InputError(f"`workers` must be at least 1, not {count}.")
        given["workers"] = LocalWorkers(int(count), given.get("threads"))
    given["out"] = Path(given["out"]) if given.get("out") else None
    return Options(**given)


def data_files(data: Data, columns: Mapping[str, str] | None, fill: bool) -> DataFiles:
    sources: list[Any] = [] if data is None else list(data) if isinstance(data, list | tuple) else [data]
    if not all(isinstance(source, str | PathLike) for source in sources):
        from hankui.data import as_sources  # pandas is slow to import

        sources = as_sources(data)
    paths = (Path(each).expanduser() if isinstance(each, str | PathLike) else each for each in sources)
    return DataFiles(tuple(paths), columns or {}, fill)

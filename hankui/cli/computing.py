"""What every computing command does around its own work: threads, progress, output and exit code."""

import sys
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from dataclasses import replace
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from hankui.cli import options
from hankui.cli.output import show
from hankui.cli.progress_bar import progress_bar
from hankui.cli.workers import worker_options
from hankui.errors import InputError
from hankui.runner.options import Options
from hankui.runner.threads import bound_process

if TYPE_CHECKING:
    from hankui.store.runs import Run

Work = Callable[[Options], "Run"]
"""A command's work. It imports what it needs when called, so that threads are bounded first."""


def run_options(
    resume: options.Resume = False,
    out: options.Out = None,
    as_json: options.Json = False,
    no_cache: options.NoCache = False,
    no_plots: options.NoPlots = False,
    threads: options.Threads = None,
) -> Options:
    """The options of every computing command."""
    typed = ["hankui", *sys.argv[1:]]
    return Options(
        out=out, cache=not no_cache, plots=not no_plots, threads=threads, resume=resume, command_line=typed
    )


def computing(
    *, on_workers: bool = False, without: tuple[str, ...] = ()
) -> Callable[[Callable[..., Work | None]], Callable[..., None]]:
    """Make a command of a function that takes its own options and returns its work, or None for none.

    The command also gets the parameters of `run_options`, less `without`, and `on_workers` those of
    `worker_options`. The function may declare any of them itself, to see its value or to reword its help.
    """

    def as_command(function: Callable[..., Work | None]) -> Callable[..., None]:
        @wraps(function)
        def command(**values: Any) -> None:
            bound_process(values.get("threads"))
            workers = _call(worker_options, values) if on_workers else None
            if work := _call(function, values):
                _compute(work, replace(_call(run_options, values), workers=workers), values["as_json"])

        parameters: dict[str, Parameter] = {}
        groups: list[Callable[..., Any]] = [function, run_options]
        for group in [*groups, worker_options] if on_workers else groups:
            for name, parameter in signature(group).parameters.items():
                if name not in without:
                    parameters.setdefault(name, parameter.replace(kind=Parameter.KEYWORD_ONLY))
        command.__signature__ = Signature(list(parameters.values()))  # type: ignore[attr-defined]
        command.__annotations__ = {name: parameter.annotation for name, parameter in parameters.items()}
        return command

    return as_command


def _call(function: Callable[..., Any], values: Mapping[str, Any]) -> Any:
    return function(**{name: values[name] for name in signature(function).parameters if name in values})


def _compute(work: Work, chosen: Options, as_json: bool) -> None:
    # Whatever a library prints must not end up inside the JSON.
    with redirect_stdout(sys.stderr), progress_bar() as progress:
        progress("Starting")
        run = work(replace(chosen, progress=progress))
    show(run, as_json)
    if not run.result.passed:
        raise typer.Exit(1)


def model_work(
    command: str,
    assignments: list[str] | None,
    *,
    draft: bool = False,
    check: bool = False,
    flags: Mapping[str, tuple[str, Any]] | None = None,
    data: list[Path] | None = None,
    columns: list[str] | None = None,
    fill: bool = False,
    **sources: Any,
) -> Work:
    """The work of a model's command.

    `flags` maps a setting to the option that stands for it and its value. `sources` are the config, shock,
    scenario and policies.
    """

    def work(chosen: Options) -> "Run":
        from hankui.config.document import parse_assignments
        from hankui.runner.declaring import data_files
        from hankui.runner.request import Request
        from hankui.runner.run import run
        from hankui.runner.unused import no_effect

        stated = {**(flags or {}), "solver.draft": ("--draft", draft), "solver.check": ("--check", check)}
        given = {key: flag for key, flag in stated.items() if flag[1] is not None and flag[1] is not False}
        assigned = parse_assignments(assignments or ())
        request = Request(
            command,
            warnings=tuple(
                no_effect([key], "--set", f"{option} overrides it")
                for key, (option, value) in given.items()
                if assigned.get(key, value) != value and not isinstance(value, dict)
            ),
            settings=assigned | {key: value for key, (_, value) in given.items()},
            origins={key: option for key, (option, _) in given.items()},
            data=data_files(data or (), parse_columns(columns), fill),
            **sources,
        )
        return run(request, chosen)

    return work


def parse_columns(assignments: list[str] | None) -> dict[str, str]:
    """The `--column SERIES=NAME` options as a mapping."""
    columns = {}
    for assignment in assignments or ():
        series, _, name = (part.strip() for part in assignment.partition("="))
        if not (series and name):
            raise InputError(f"--column {assignment}: write it as --column SERIES=NAME, like UNRATE=jobless.")
        columns[series] = name
    return columns

"""`hankui runs compare`: the settings that differ, the results side by side, the curves overlaid."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase
from typing import Any

from hankui.errors import InputError
from hankui.report.differences import differing_settings, flatten, setting_cells
from hankui.report.formatting import format_cell, is_number
from hankui.report.overlay import overlay_figures
from hankui.results import Cell, Result, Table
from hankui.runner.fingerprints import fingerprint
from hankui.runner.options import Options
from hankui.runner.run import Task, execute
from hankui.store.runs import Run

NAMED_IN_ANSWER = 3
LONGEST_NAME = 44
Rows = dict[str, list[Any]]


def compare(runs: Sequence[Run], options: Options) -> Run:
    """Compare stored runs with the first of them. The comparison is stored as a run of its own."""
    if not 2 <= len(runs) <= len(ascii_uppercase):
        raise InputError(
            f"Name from 2 to {len(ascii_uppercase)} runs to compare. `hankui runs list` shows them."
        )
    config = {"runs": [str(run.path) for run in runs]}
    return execute(Task("compare", lambda _: (comparison(runs), config), fingerprint(config)), options)


def comparison(runs: Sequence[Run]) -> Result:
    letters = ascii_uppercase[: len(runs)]
    settings = differing_settings([run.config for run in runs])
    highlights = _side_by_side([run.result.highlights for run in runs])
    results = _side_by_side([_single_values(run) for run in runs])
    names = _legend_names(runs, settings)
    figures = overlay_figures({name: run.result.figures for name, run in zip(names, runs, strict=True)})
    listing = [(letter, run.path.name, run.result.title) for letter, run in zip(letters, runs, strict=True)]
    differences = [(key, *setting_cells(values)) for key, values in settings.items()]
    tables = [
        Table("Runs", ("", "Directory", "What was run"), listing),
        Table("Settings that differ", ("Setting", *letters), differences),
        _results_table("Results", results, letters),
        _results_table("Main numbers", highlights, letters),
    ]
    return Result(
        title=f"Comparison of {len(runs)} runs",
        answer=_answer(settings, highlights or results, letters, has_curves=bool(figures)),
        summary={"runs": [str(run.path) for run in runs], "settings": settings, "results": results},
        tables=[table for table in tables if table.rows],
        figures=figures,
        series={"result": list(results)}
        | {letter: [row[index] for row in results.values()] for index, letter in enumerate(letters)},
        warnings=_unlike_inputs(runs),
    )


def _single_values(run: Run) -> dict[str, Any]:
    return {key: value for key, value in flatten(run.result.summary).items() if is_number(value)}


def _side_by_side(values: Sequence[Mapping[str, Any]]) -> Rows:
    return {key: [each.get(key) for each in values] for mapping in values for key in mapping}


def _results_table(title: str, rows: Rows, letters: str) -> Table:
    def gaps(first: float | None, *others: float | None) -> list[Cell]:
        return [None if first is None or other is None else other - first for other in others]

    columns = ("Result", *letters, *(f"{letter} − A" for letter in letters[1:]))
    return Table(title, columns, [(key, *row, *gaps(*row)) for key, row in rows.items()])


def _legend_names(runs: Sequence[Run], settings: Rows) -> list[str]:
    """Each run's letter, with what sets it apart if that is short, or else with its directory."""
    cells = {key: setting_cells(values) for key, values in settings.items()}
    names = [", ".join(f"{key} = {row[index]}" for key, row in cells.items()) for index in range(len(runs))]
    if not settings or max(map(len, names)) > LONGEST_NAME:
        names = [run.path.name for run in runs]
    return [f"{letter}: {name}" for letter, name in zip(ascii_uppercase, names, strict=False)]


def _answer(settings: Rows, numbers: Rows, letters: str, has_curves: bool) -> str:
    more = f" and {len(settings) - NAMED_IN_ANSWER} more" if len(settings) > NAMED_IN_ANSWER else ""
    named = ", ".join(list(settings)[:NAMED_IN_ANSWER])
    sentences = [f"The settings differ in {named}{more}." if settings else "The settings are the same."]
    shared = {label: row for label, row in numbers.items() if None not in row}
    moved = [label for label, row in shared.items() if len(set(row)) > 1]
    for label in moved[:NAMED_IN_ANSWER]:
        values = (f"{format_cell(x)} in {letter}" for x, letter in zip(shared[label], letters, strict=True))
        sentences.append(f"{label}: {', '.join(values)}.")
    if not moved:
        sentences.append("The main numbers are the same." if shared else "No main number is in every run.")
    if not has_curves:
        sentences.append("The runs have no curves in common to overlay.")
    return " ".join(sentences)


def _unlike_inputs(runs: Sequence[Run]) -> list[str]:
    """What besides the settings could explain a difference."""
    records: Rows = {
        "different commands": [run.command for run in runs],
        "different versions of hankui's code": [run.provenance.get("source_sha256") for run in runs],
        "different data files": [
            tuple(
                file["sha256"]
                for file in run.provenance.get("inputs", ())
                if not file["path"].endswith((".yaml", ".yml"))
            )
            for run in runs
        ],
    }
    return [f"The runs were made with {what}." for what, values in records.items() if len(set(values)) > 1]

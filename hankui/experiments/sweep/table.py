"""The outcomes of a sweep's points as one table and one figure."""

import json
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from hankui.config.document import leaves
from hankui.config.shipped import suggestion
from hankui.errors import InputError
from hankui.experiments.sweep.definition import STATUS, Sweep
from hankui.experiments.sweep.planning import SweepPlan
from hankui.experiments.sweep.point import Outcome
from hankui.report.formatting import format_cell, is_number
from hankui.results import Cell, Curve, Figure, Panel, Result, Table
from hankui.store.plain import json_text

MAX_PANELS = 12
POINTS_NAMED = 3
Varied = Mapping[str, Any]
Columns = dict[str, list[Any]]


def sweep_result(plan: SweepPlan, outcomes: Sequence[Outcome]) -> Result:
    sweep = plan.sweep
    title = sweep.description or f"Sweep of {sweep.command} over {', '.join(sweep.varied)}"
    varied = [point.varied for point in plan.points]
    names = [_name(sweep, values) for values in varied]
    reported = _reported(sweep, outcomes)
    paths = {label: column for label, column in reported.items() if any(isinstance(x, list) for x in column)}
    single = {label: column for label, column in reported.items() if label not in paths}
    statuses = ["failed" if outcome.error else "ok" for outcome in outcomes]
    settings = {sweep.label_of(key): [_cell(values.get(key)) for values in varied] for key in sweep.varied}
    columns = settings | single | {STATUS: statuses}
    tables = [Table("Points", list(columns), list(zip(*columns.values(), strict=True)))]
    failures = [(name, outcome.error) for name, outcome in zip(names, outcomes, strict=True) if outcome.error]
    if failures:
        tables.append(Table("Failed points", ("Point", "Why"), failures))
    numeric = {label: column for label, column in single.items() if any(map(is_number, column))}
    panels = [_panel(sweep, varied, label, column) for label, column in numeric.items()]
    panels += [_path_panel(label, column, names, outcomes) for label, column in paths.items()]
    left_out = f" (the first {MAX_PANELS} of {len(panels)} quantities)" if len(panels) > MAX_PANELS else ""
    records = [
        {
            "settings": varied[index],
            "status": statuses[index],
            "values": {label: column[index] for label, column in reported.items()},
            "error": outcome.error,
            "warnings": outcome.warnings,
        }
        for index, outcome in enumerate(outcomes)
    ]
    whole = [
        {"settings": point.varied, "config": point.config, "error": outcome.error, "result": outcome.summary}
        for point, outcome in zip(plan.points, outcomes, strict=True)
    ]
    return Result(
        title=title,
        answer=_answer(numeric, names, len(failures)),
        summary={"command": sweep.command, "points": records, "diagnostics": _diagnostics(outcomes)},
        highlights=_highlights(numeric),
        tables=tables,
        figures=[Figure("sweep", title + left_out, panels[:MAX_PANELS])] if panels else [],
        series=columns | {"error": [outcome.error for outcome in outcomes]},
        files={"points.json": json_text(whole, indent=None).encode(), **plan.files},
        warnings=[*plan.warnings, *_warnings(names, outcomes)],
        passed=not failures,
    )


def _cell(value: Any) -> Cell:
    return json.dumps(value) if isinstance(value, bool | list | dict) else value


def _name(sweep: Sweep, values: Varied) -> str:
    return (
        ", ".join(f"{sweep.label_of(key)} = {_cell(value)}" for key, value in values.items()) or "unchanged"
    )


def _reported(sweep: Sweep, outcomes: Sequence[Outcome]) -> Columns:
    """Each reported quantity at every point; None where a point failed or has no such quantity."""
    solved = [outcome.summary for outcome in outcomes if not outcome.error]
    for path in sweep.report.values():
        if solved and not any(_look_up(summary, path, "") for summary in solved):
            known = [".".join(key) for key, _ in leaves(solved[0])]
            same_name = [key for key in known if key.endswith(f".{path}")]
            close = f" Did you mean `{same_name[0]}`?" if same_name else suggestion(path, known)
            raise InputError(
                f"`report`: the JSON of `{sweep.command}` has no number or series at `{path}`.{close} Its"
                f" sections are {', '.join(solved[0])}. Correct it and add --resume, which keeps the points."
            )
    rows = [{} if outcome.error else _row(sweep, outcome) for outcome in outcomes]
    labels = dict.fromkeys(label for row in rows for label in row)
    return {label: [row.get(label) for row in rows] for label in labels}


def _row(sweep: Sweep, outcome: Outcome) -> Mapping[str, Any]:
    if not sweep.report and outcome.highlights:
        return outcome.highlights
    wanted = sweep.report or {section: section for section in outcome.summary}
    found = [_look_up(outcome.summary, path, label) for label, path in wanted.items()]
    return {label: value for values in found for label, value in values.items()}


def _look_up(summary: Mapping[str, Any], path: str, label: str) -> dict[str, Any]:
    """What `path` names: one value, one series, one item of a series, or all that a section holds."""
    found = {}
    parent, _, index = path.rpartition(".")
    for key, value in leaves(dict(summary)):
        name = ".".join(key)
        if isinstance(value, list) and name == parent and index.isdecimal() and int(index) < len(value):
            found[label] = _cell(value[int(index)])
        elif name == path or name.startswith(f"{path}."):
            is_series = isinstance(value, list) and any(map(is_number, value))
            if is_series or not isinstance(value, list | dict):
                found[label + name.removeprefix(path)] = value
    return found


def _height(value: Any) -> float:
    return value if is_number(value) else math.nan


def _panel(sweep: Sweep, varied: Sequence[Varied], label: str, column: Sequence[Any]) -> Panel:
    """The first varied key runs along the axis, and each combination of the others has a curve."""
    across = sweep.varied[0]
    groups: dict[str, list[tuple[Any, float]]] = defaultdict(list)
    for values, value in zip(varied, column, strict=True):
        others = {key: other for key, other in values.items() if key != across}
        name = _name(sweep, others) if len(sweep.varied) > 1 else ""
        groups[name].append((values.get(across), _height(value)))
    if len(groups) == len(varied) > 1:  # A list in which everything varies at once has no axis.
        names = [", ".join(str(_cell(value)) for value in values.values()) for values in varied]
        if len(set(names)) < len(names) or not all(names):
            names = [_name(sweep, values) for values in varied]
        bars = Curve("", names, [_height(value) for value in column], "bars")
        return Panel(label, ", ".join(map(sweep.label_of, sweep.varied)), "", [bars])
    curves = []
    is_numeric = all(is_number(values.get(across)) for values in varied)
    for name, pairs in groups.items():
        if is_numeric:
            x, y = zip(*sorted(pairs), strict=True)
            curves += [Curve(name, x, y), Curve(name, x, y, "points")]
        else:
            names = ["unchanged" if x is None else str(_cell(x)) for x, _ in pairs]
            curves.append(Curve(name, names, [y for _, y in pairs], "bars"))
    return Panel(label, sweep.label_of(across), "", curves)


def _path_panel(
    label: str, column: Sequence[Any], names: Sequence[str], outcomes: Sequence[Outcome]
) -> Panel:
    drawn = [entry for entry in zip(names, column, outcomes, strict=True) if isinstance(entry[1], list)]
    is_dated = all(len(outcome.summary.get("months", ())) == len(path) for _, path, outcome in drawn)
    curves = [
        Curve(name, outcome.summary["months"] if is_dated else range(len(path)), list(map(_height, path)))
        for name, path, outcome in drawn
    ]
    return Panel(label, "" if is_dated else "Period", "", curves)


def _extremes(column: Sequence[Any]) -> tuple[int, int]:
    solved = [index for index, value in enumerate(column) if is_number(value)]
    return min(solved, key=column.__getitem__), max(solved, key=column.__getitem__)


def _highlights(numeric: Columns) -> dict[str, float]:
    return {
        f"{label}, {end}": column[index]
        for label, column in list(numeric.items())[:2]
        for end, index in zip(("lowest", "highest"), _extremes(column), strict=True)
    }


def _answer(numeric: Columns, names: Sequence[str], failed: int) -> str:
    sentences = []
    for label, column in list(numeric.items())[:2]:
        low, high = _extremes(column)
        sentences.append(
            f"{label} is {format_cell(column[low])} at every point that has it."
            if column[low] == column[high]
            else f"{label} runs from {format_cell(column[low])} ({names[low]})"
            f" to {format_cell(column[high])} ({names[high]})."
        )
    sentences.append(f"Points solved: {len(names) - failed} of {len(names)}.")
    return " ".join(sentences)


def _diagnostics(outcomes: Sequence[Outcome]) -> dict[str, float]:
    residuals = [outcome.summary.get("diagnostics", {}).get("max_residual") for outcome in outcomes]
    counts: dict[str, float] = {"points": len(outcomes), "failed": sum(bool(o.error) for o in outcomes)}
    return counts | ({"max_residual": max(filter(is_number, residuals))} if any(residuals) else {})


def _where(names: Sequence[str], points: int) -> str:
    if len(names) == 1:
        return names[0]
    if len(names) == points:
        return f"all {points} points"
    return f"{len(names)} points ({'; '.join(names[:POINTS_NAMED])}{'; …' * (len(names) > POINTS_NAMED)})"


def _warnings(names: Sequence[str], outcomes: Sequence[Outcome]) -> list[str]:
    places = defaultdict(list)
    for name, outcome in zip(names, outcomes, strict=True):
        for warning in outcome.warnings:
            places[warning].append(name)
    return [f"At {_where(at, len(names))}: {text}" for text, at in places.items()]

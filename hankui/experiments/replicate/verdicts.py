"""What the parts found, as one result: ours, published, tolerance and verdict."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from hankui.experiments.replicate.checks import Check, Findings
from hankui.report.markdown import markdown_document
from hankui.results import Cell, Result, Table

PASS, MISS, NOT_JUDGED, SKIPPED, FAILED = "pass", "MISS", "not judged", "skipped", "FAILED"
COLUMNS = ("Quantity", "Ours", "Published", "Tolerance", "Verdict", "Note")
TITLE = "Published results beside ours"
MISSES_NAMED = 5
Row = tuple[str, float | None, float | None, float | None, str, str]


@dataclass(frozen=True)
class PartOutcome:
    """`error` says why a part found no solution; `runs` are the directories that it drew on."""

    title: str
    findings: Findings
    runs: Sequence[str] = ()
    error: str | None = None

    @property
    def counts(self) -> Counter[str]:
        others = Counter({SKIPPED: len(self.findings.skipped), FAILED: int(self.error is not None)})
        return Counter(map(verdict, self.findings.checks)) + others

    @property
    def verdict(self) -> str:
        counts = self.counts
        if counts[PASS] and counts[SKIPPED] and not counts[MISS]:
            return "incomplete"
        return next((worst for worst in (FAILED, MISS, SKIPPED, PASS) if counts[worst]), NOT_JUDGED)


def verdict(check: Check) -> str:
    return NOT_JUDGED if check.tolerance is None else MISS if check.missed else PASS


def replication_result(outcomes: Mapping[str, PartOutcome], warnings: Sequence[str] = ()) -> Result:
    counts = sum((outcome.counts for outcome in outcomes.values()), Counter[str]())
    passed = not (counts[MISS] or counts[FAILED])
    answer = _answer(outcomes, counts)
    tables = [table for name, outcome in outcomes.items() for table in _part_tables(name, outcome)]
    if len(outcomes) > 1:
        tables.append(_overview(outcomes))
    rows = [(name, *row) for name, outcome in outcomes.items() for row in _rows(outcome)]
    return Result(
        title=TITLE,
        answer=answer,
        summary={
            "passed": passed,
            "complete": not counts[SKIPPED] and not counts[FAILED],
            "counts": {_key(kind): counts[kind] for kind in (PASS, MISS, NOT_JUDGED, SKIPPED, FAILED)},
            "parts": {name: _part_summary(outcome) for name, outcome in outcomes.items()},
        },
        highlights={"Within tolerance": counts[PASS], "Missed": counts[MISS], "Skipped": counts[SKIPPED]},
        tables=tables,
        figures=[
            replace(figure, name=f"{name.partition('/')[0]}_{figure.name}")
            for name, outcome in outcomes.items()
            for figure in outcome.findings.figures
        ],
        series={name.lower(): [row[index] for row in rows] for index, name in enumerate(("part", *COLUMNS))},
        files={"replication.md": markdown_document(TITLE, answer, tables).encode()},
        warnings=warnings,
        passed=passed,
    )


def _key(verdict: str) -> str:
    return verdict.lower().replace(" ", "_")


def _part_summary(outcome: PartOutcome) -> dict[str, Any]:
    return {
        "title": outcome.title,
        "verdict": _key(outcome.verdict),
        "checks": [asdict(check) | {"verdict": _key(verdict(check))} for check in outcome.findings.checks],
        "skipped": list(outcome.findings.skipped),
        "error": outcome.error,
        "runs": list(outcome.runs),
    }


def _rows(outcome: PartOutcome) -> list[Row]:
    rows: list[Row] = [
        (check.name, check.ours, check.published, check.tolerance, verdict(check), check.note)
        for check in outcome.findings.checks
    ]
    rows += [(what, None, None, None, SKIPPED, "") for what in outcome.findings.skipped]
    if outcome.error is not None:
        rows.append((outcome.title, None, None, None, FAILED, outcome.error))
    return rows


def _part_tables(name: str, outcome: PartOutcome) -> list[Table]:
    """Notes are long and often shared, so they become numbered footnotes."""
    rows = _rows(outcome)
    notes = list(dict.fromkeys(row[-1] for row in rows if row[-1]))
    marks = {note: f" ({number})" for number, note in enumerate(notes, 1)}
    marked = [
        (what, _shown(ours, limit), _shown(published, limit), limit, judged + marks.get(note, ""))
        for what, ours, published, limit, judged, note in rows
    ]
    footnotes = "\n".join(f"({number}) {note}" for number, note in enumerate(notes, 1))
    checks = [Table(f"{outcome.title} ({name})", COLUMNS[:-1], marked, footnotes)] if rows else []
    return [*checks, *outcome.findings.tables]


def _shown(number: float | None, tolerance: float | None) -> Cell:
    """The number with one digit beyond its tolerance, where the usual four would hide a miss."""
    if not (number and tolerance and math.isfinite(number)):
        return number
    digits = math.floor(math.log10(abs(number))) - math.floor(math.log10(tolerance)) + 2
    return f"{number:.{min(digits, 15)}g}" if digits > 4 else number


def _overview(outcomes: Mapping[str, PartOutcome]) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (name, *(outcome.counts[kind] for kind in (PASS, MISS, NOT_JUDGED, SKIPPED)), outcome.verdict)
        for name, outcome in outcomes.items()
    ]
    return Table("All parts", ("Part", "Passed", "Missed", "Not judged", "Skipped", "Verdict"), rows)


def _answer(outcomes: Mapping[str, PartOutcome], counts: Counter[str]) -> str:
    judged = counts[PASS] + counts[MISS]
    sentences = [
        f"Published numbers within their tolerance: {counts[PASS]} of {judged}."
        if judged
        else "No published number was judged."
    ]
    missed = [
        f"{check.name} ({name})"
        for name, outcome in outcomes.items()
        for check in outcome.findings.checks
        if check.missed
    ]
    if missed:
        more = f"; and {len(missed) - MISSES_NAMED} more" if len(missed) > MISSES_NAMED else ""
        sentences.append(f"Missed: {'; '.join(missed[:MISSES_NAMED])}{more}.")
    if counts[NOT_JUDGED]:
        sentences.append(f"Shown side by side but not judged: {counts[NOT_JUDGED]}.")
    if failed := [name for name, outcome in outcomes.items() if outcome.error is not None]:
        sentences.append(f"No solution was found for {', '.join(failed)}.")
    if skipping := [name for name, outcome in outcomes.items() if outcome.findings.skipped]:
        sentences.append(
            f"Some checks of {', '.join(skipping)} were skipped for lack of a file, and are not counted as"
            " passed; --sources names the folder that holds data/ and reference/."
        )
    return " ".join(sentences)

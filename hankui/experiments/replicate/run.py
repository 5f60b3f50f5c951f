"""`hankui replicate`: run the chosen parts and store their verdicts as one run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hankui.config.shipped import SHIPPED
from hankui.errors import InputError, NoSolutionError
from hankui.experiments.replicate.checks import Findings, Part
from hankui.experiments.replicate.replication import Replication
from hankui.experiments.replicate.verdicts import PartOutcome, replication_result
from hankui.results import Result
from hankui.runner.fingerprints import file_hash, fingerprint
from hankui.runner.job import Job
from hankui.runner.options import Options
from hankui.runner.run import Task, execute
from hankui.store.runs import Run

DEFAULT_SOURCES = Path("../shared")
SOURCE_FOLDERS = ("data", "reference")


def replicate(
    parts: Mapping[str, Part],
    options: Options,
    *,
    sources: Path | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Run:
    """Check `parts`, with `settings` laid over every run that they ask for."""
    sources = _find_sources(sources)
    replication = Replication(options, sources, settings or {})
    config = {"parts": list(parts), "sources": sources, "set": replication.overrides}
    folders = [sources / folder for folder in SOURCE_FOLDERS] if sources else []
    inputs = [path for folder in folders for path in sorted(folder.glob("*.csv")) if path.is_file()]
    hashes = [file_hash(path) for path in (*inputs, *sorted(SHIPPED.rglob("*.yaml")))]

    def compute(job: Job[None]) -> tuple[Result, Mapping[str, Any]]:
        return _check_parts(parts, replication), config

    label = next(iter(parts)) if len(parts) == 1 else ""
    return execute(Task("replicate", compute, fingerprint([config, hashes]), inputs, label), options)


def _find_sources(given: Path | None) -> Path | None:
    folder = (given or DEFAULT_SOURCES).expanduser()
    if any((folder / name).is_dir() for name in SOURCE_FOLDERS):
        return folder.resolve()
    if given is not None:
        raise InputError(
            f"--sources {given}: there is no data/ or reference/ in it. Name the folder above them."
        )
    return None


def _check_parts(parts: Mapping[str, Part], replication: Replication) -> Result:
    outcomes, warnings = {}, []
    for done, (name, part) in enumerate(parts.items()):
        replication.options.progress("Replicating", done, len(parts))
        earlier, error = len(replication.used), None
        try:
            findings = part.find(replication)
        except NoSolutionError as failure:
            findings, error = Findings(), str(failure)
        except InputError as failure:
            raise InputError(f"{name}: {failure}") from None
        runs = {str(run.path or run.provenance["fingerprint"]): run for run in replication.used[earlier:]}
        warnings += [f"{name}: {warning}" for run in runs.values() for warning in run.result.warnings]
        if replication.overrides and findings.checks and not runs:
            warnings.append(f"{name} runs no command, so --set has no effect on it.")
        outcomes[name] = PartOutcome(part.title, findings, list(runs), error)
    skipped = [what for outcome in outcomes.values() for what in outcome.findings.skipped]
    if skipped and not any(outcome.findings.checks or outcome.error for outcome in outcomes.values()):
        lines = "".join(f"\n  {what}" for what in skipped)
        raise InputError(f"Nothing could be checked. Give --sources the folder that has these files:{lines}")
    return replication_result(outcomes, warnings)

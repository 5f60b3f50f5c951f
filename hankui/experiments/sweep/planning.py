"""From a sweep file to the checked settings of each point, before any is computed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hankui.config.document import Document, read_document
from hankui.config.shipped import Kind, find_file
from hankui.config.validation import validate
from hankui.config.yaml_text import dump_yaml
from hankui.errors import InputError
from hankui.experiments.sweep.definition import FILE_KEYS, Sweep
from hankui.progress import Progress, silent
from hankui.runner.commands import COMMANDS
from hankui.runner.fingerprints import file_hash, fingerprint
from hankui.runner.job import DataFiles
from hankui.runner.request import DEFAULT_MODEL, Request, prepare
from hankui.runner.sources import name_of


@dataclass(frozen=True)
class Point:
    """`config` is fully resolved; a point whose settings were refused has an `error` instead."""

    varied: Mapping[str, Any]
    config: Mapping[str, Any] = field(default_factory=dict)
    fingerprint: str = ""
    error: str | None = None


@dataclass(frozen=True)
class SweepPlan:
    """`sweep` holds the overrides, the data and a copy of every file, and so stands on its own."""

    name: str
    sweep: Sweep
    points: list[Point]
    data: DataFiles
    inputs: list[Path]
    warnings: list[str]


def plan_sweep(
    name: str | Path,
    overrides: Mapping[str, Any] | None = None,
    data: DataFiles | None = None,
    progress: Progress = silent,
) -> SweepPlan:
    """Read a sweep, with `--set` and `--data` laid over it. It is refused only if every point is."""
    path = find_file(name, "sweep")
    document = read_document(path, "sweep")
    if "command" not in document.tree and "model" in document.tree:
        raise InputError(f"{path} is a model's config. A sweep file names a `command` and a `grid`.")
    sweep, overrides = validate(document, Sweep), dict(overrides or {})
    sweep = sweep.model_copy(update={"config": sweep.config or COMMANDS[sweep.command].config})
    for key in overrides:
        if key in sweep.varied:
            raise InputError(
                f"--set {key}: the sweep varies this key. Change its values in a copy of {path}."
            )
    data = _data_files(sweep, document, data or DataFiles())
    reading = [[file_hash(file) for file in data.paths], data.columns, data.fill]
    fixed = {key: value for key, value in sweep.set.items() if key not in overrides} | overrides
    origins = {key: str(path) for key in (*sweep.set, *sweep.varied) if key not in overrides}
    combinations = sweep.combinations()
    points: list[Point] = []
    warnings: list[str] = []
    with TemporaryDirectory() as scratch:
        library = _Library(sweep, document, Path(scratch))
        for done, varied in enumerate(combinations):
            progress("Checking the settings", done, len(combinations))
            files = library.files_for(varied)
            settings = fixed | {key: value for key, value in varied.items() if key not in FILE_KEYS}
            try:
                plan = prepare(Request(sweep.command, *files, settings, data, origins, library.policies()))
            except InputError as error:
                points.append(Point(varied, error=str(error).replace(scratch, f"{path}: copies")))
                continue
            config = plan.settings.model_dump(mode="json", by_alias=True)
            points.append(Point(varied, config, fingerprint([sweep.command, config, reading])))
            warnings += plan.warnings
    if all(point.error for point in points):
        raise InputError(points[0].error)
    resolved = {"set": fixed, "data": list(map(str, data.paths)), "columns": data.columns, "fill": data.fill}
    sweep = sweep.model_copy(update=resolved | {"copies": library.copies})
    inputs = list(dict.fromkeys([*document.files, *library.read, *data.paths]))
    return SweepPlan(path.stem, sweep, points, data, inputs, warnings)


def _data_files(sweep: Sweep, document: Document, given: DataFiles) -> DataFiles:
    folder = Path(document.source_of(("data",))).parent
    paths = given.paths or [folder / Path(name).expanduser() for name in sweep.data]
    if paths and not COMMANDS[sweep.command].reads_data:
        raise InputError(f"`{sweep.command}` reads no data. Remove `data` from the sweep, and --data.")
    for path in paths:
        if file_hash(path) is None:
            raise InputError(f"{path} is a pipe, and every point must read the data. Save it to a file.")
    # A worker may have another working directory.
    absolute = tuple(path.absolute() for path in paths)
    return DataFiles(absolute, {**sweep.columns, **given.columns}, sweep.fill or given.fill)


class _Library:
    """Finds the config, shock and scenario files of a sweep, and keeps a copy of each."""

    def __init__(self, sweep: Sweep, document: Document, scratch: Path) -> None:
        self._sweep, self._document, self._scratch = sweep, document, scratch
        self._found: dict[tuple[Kind, str, str], Path] = {}
        self.copies: dict[Kind, dict[str, dict[str, Any]]] = {}
        self.read: list[Path] = []

    def files_for(self, varied: Mapping[str, Any]) -> tuple[Path, Path | None, Path | None]:
        names = {kind: varied.get(kind, getattr(self._sweep, kind)) for kind in FILE_KEYS}
        config = self._find("config", names["config"], DEFAULT_MODEL)
        model = str(self.copies["config"][names["config"]].get("model"))
        shock = names["shock"] and self._find("shock", names["shock"], model)
        scenario = names["scenario"] and self._find("scenario", names["scenario"], model)
        return config, shock, scenario

    def policies(self) -> dict[str, Path]:
        return {name_of(name): self._find("policy", name, DEFAULT_MODEL) for name in self._sweep.policies}

    def _find(self, kind: Kind, name: str, model: str) -> Path:
        if (kind, name, model) not in self._found:
            # Two models may each ship a shock of one name.
            key = f"{model}/{name}" if kind == "shock" and model != DEFAULT_MODEL else name
            if (tree := self._sweep.copies.get(kind, {}).get(key)) is not None:
                path = self._scratch / f"{kind}-{len(self._found) + 1}.yaml"
                path.write_text(dump_yaml(tree), encoding="utf-8")
            else:
                path = self._locate(kind, name, model)
                document = read_document(path, kind, model)
                tree = document.tree
                self.read += document.files
            self.copies.setdefault(kind, {})[key] = tree
            self._found[kind, name, model] = path
        return self._found[kind, name, model]

    def _locate(self, kind: Kind, name: str, model: str) -> Path:
        key = "policies" if kind == "policy" else kind
        section = "grid" if key in self._sweep.grid else "points" if key in self._sweep.varied else key
        naming_file = Path(self._document.source_of((section,)))
        try:
            return find_file(name, kind, model, beside=naming_file)
        except InputError as error:
            raise InputError(f"{naming_file}: `{key}`: {error}") from None

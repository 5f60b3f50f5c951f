"""What the user asked for, and the validated settings that it comes to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hankui.config.base import ModelSettings
from hankui.config.document import Document, read_document
from hankui.config.shipped import SHIPPED, Kind, find_file, shipped_files, suggestion
from hankui.config.validation import validate
from hankui.errors import InputError
from hankui.runner.job import DataFiles, Model
from hankui.runner.registry import MODELS, load_model

DEFAULT_MODEL = "hank"
DEFAULT_SCENARIO = "great_recession"


@dataclass(frozen=True)
class Request:
    """One command with its inputs.

    Attributes:
        settings: Dotted key to value, laid over the files in order.
        origins: What errors call the source of a key of `settings`, where that is not `--set`.
    """

    command: str
    config: str | Path | None = None
    shock: str | Path | None = None
    scenario: str | Path | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    data: DataFiles = field(default_factory=DataFiles)
    origins: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Plan:
    """A request found valid. `files` are the YAML files that were read."""

    model: Model
    settings: ModelSettings
    files: tuple[Path, ...]
    warnings: tuple[str, ...]


def prepare(request: Request) -> Plan:
    """Read and check everything but the data, computing nothing."""
    document = read_document(find_file(request.config or MODELS[DEFAULT_MODEL].calibration, "config"))
    if request.config is not None:
        _check_command(document, request.command)
    shadowed = [
        f"`{name}` means the shipped file. To use the one in this folder, write {name}.yaml."
        for name in (request.config, request.shock, request.scenario)
        if isinstance(name, str) and _is_shadowed(name)
    ]
    scenario = request.scenario
    # The HANK model is estimated by fitting a recession again and again.
    fits_recession = request.command in ("recession", "estimate") and _model_name(document) == DEFAULT_MODEL
    if fits_recession and not scenario and not document.tree.get("scenario"):
        scenario = DEFAULT_SCENARIO
    overlays: list[tuple[Kind, str | Path | None]] = [("shock", request.shock), ("scenario", scenario)]
    for kind, name in overlays:
        if name is not None:
            document = _overlaid(document, kind, name, request.config)
    for key, value in request.settings.items():
        document.set(key, value, request.origins.get(key, "--set"))
    _check_command(document, request.command)
    name = _model_name(document)
    if request.command == "irf" and not document.tree.get("shock"):
        shocks = ", ".join(shipped_files("shock", name))
        raise InputError(f"`irf` needs a shock: give --shock a YAML file or one of {shocks}.")
    model = load_model(name)
    settings = validate(document, model.settings)
    return Plan(model, settings, tuple(document.files), (*shadowed, *document.warnings))


def _is_shadowed(name: str) -> bool:
    """Whether a shipped name is also that of a file, other than the shipped one, in the current folder."""
    shipped = [path for path in SHIPPED.rglob("*.yaml") if path.stem == name]
    local = Path(f"{name}.yaml")
    return bool(shipped) and local.is_file() and not any(map(local.samefile, shipped))


def _model_name(document: Document) -> str:
    name = document.tree.get("model")
    if name is None:
        raise InputError(
            f"{document.files[-1]}: `model` is missing. Begin with `extends: baseline` or name the model;"
            " a shock or scenario file goes after --shock or --scenario."
        )
    if not isinstance(name, str) or name not in MODELS:
        raise InputError(
            f"{document.source_of(('model',))}: `model`: there is no model `{name}`."
            f"{suggestion(str(name), MODELS)} The models are {', '.join(MODELS)}."
        )
    return name


def _check_command(document: Document, command: str) -> None:
    name = _model_name(document)
    commands = load_model(name).commands
    if command not in commands:
        raise InputError(
            f"{document.files[-1]}: the {name} model has no `{command}`. It has {', '.join(commands)}."
        )


def _overlaid(base: Document, kind: Kind, name: str | Path, config: str | Path | None) -> Document:
    """`base` under a shock or scenario file, whose section of that name replaces any in `base`."""
    model = _model_name(base)
    path = find_file(name, kind, model)
    overlay = read_document(path, kind, model)
    if not overlay.tree.get(kind):
        raise InputError(f"{path}: a {kind} file needs a `{kind}:` section, and this one has none.")
    if "model" in overlay.tree:
        wanted = _model_name(overlay)
        if config is not None and wanted != model:
            raise InputError(
                f"{path}: `model` is {wanted}, but the config `{config}` is of the {model} model."
            )
        if overlay.tree.keys() >= load_model(wanted).settings.model_fields.keys():
            # A run's config.yaml: merging would bring back keys that the run had dropped.
            if config is not None and base.tree != overlay.tree:
                overlay.warnings.append(
                    f"{path} gives every setting, so the config `{config}` has no effect."
                )
            return overlay
        if wanted != model:
            base = read_document(find_file(MODELS[wanted].calibration, "config"))
    base.tree.pop(kind, None)
    base.lay(overlay)
    return base

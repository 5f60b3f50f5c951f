"""The settings of a stored run, as a report or a comparison lists them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from hankui.config.document import without_keys
from hankui.runner.registry import MODELS, load_model
from hankui.store.runs import Run


def applied(run: Run, config: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The run's config, or another of its model, less the settings that played no part in the run.

    A config stored by an earlier version gains today's defaults, which would otherwise look like changes.
    """
    tree = dict(run.config if config is None else config)
    if tree.get("model") in MODELS:
        with suppress(ValidationError):
            settings = load_model(tree["model"]).settings.model_validate(tree, context=[])
            tree = settings.model_dump(mode="json", by_alias=True)
    tree.pop("copies", None)  # A sweep's copies of the files that it names.
    return without_keys(tree, run.unused_settings)


def meaning(model: str | None, key: str) -> str:
    """The description of the setting with this dotted key, or of the nearest section that has one."""
    if model not in MODELS:
        return ""
    sections: list[type[BaseModel]] = [load_model(model).settings]
    found = ""
    for part in key.split("."):
        fields = [section.model_fields[part] for section in sections if part in section.model_fields]
        if fields:  # Otherwise the part is a name that the user chose, or a place in a list.
            found, sections = fields[0].description or found, list(_sections_in(fields[0].annotation))
    return found


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if not get_args(annotation) and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _sections_in(argument)

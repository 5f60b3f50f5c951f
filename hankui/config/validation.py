"""From a document to frozen settings, or to errors that name the file, the key and the remedy."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from hankui.config.document import Document, KeyPath, leaves
from hankui.config.shipped import suggestion
from hankui.errors import InputError

MAX_PROBLEMS_SHOWN = 8
_ANY_KEY = "*"

SectionT = TypeVar("SectionT", bound=BaseModel)


def validate(document: Document, settings_class: type[SectionT]) -> SectionT:
    """The document as an instance of `settings_class`."""
    try:
        settings = settings_class.model_validate(document.tree)
        problems = list(_misread_values(document.tree, settings.model_dump(by_alias=True), ()))
    except ValidationError as error:
        problems = _describe(error, document.tree, settings_class)
    if not problems:
        return settings
    lines = [
        f"{document.source_of(path, text)}: {f'`{_dotted(path)}`: ' if path else ''}{text}"
        for path, text in problems
    ]
    if len(lines) > MAX_PROBLEMS_SHOWN:
        lines[MAX_PROBLEMS_SHOWN:] = [f"... and {len(lines) - MAX_PROBLEMS_SHOWN} more."]
    raise InputError("\n".join(lines))


def _dotted(path: KeyPath) -> str:
    return ".".join(path)


def _misread_values(given: Any, validated: Any, path: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    """What pydantic lets through: true taken for 1, and NaN in a field of no fixed type."""
    if isinstance(given, dict) and isinstance(validated, dict):
        for key, child in given.items():
            yield from _misread_values(child, validated.get(key), (*path, str(key)))
    elif isinstance(given, list) and isinstance(validated, list | tuple):
        for index, (child, kept) in enumerate(zip(given, validated, strict=False)):
            yield from _misread_values(child, kept, (*path, str(index)))
    elif isinstance(given, bool) and type(validated) in (int, float):
        yield path, f"should be a number, not {str(given).lower()}."
    elif isinstance(given, float) and not math.isfinite(given):
        yield path, f"should be a finite number, not {given}."


def _describe(
    error: ValidationError, tree: dict[str, Any], settings_class: type[BaseModel]
) -> list[tuple[KeyPath, str]]:
    """One problem a key, unknown keys first since a misspelling also leaves a key missing."""
    problems: dict[KeyPath, str] = {}
    for detail in sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden"):
        kind, given = detail["type"], detail["input"]
        path = _path_in(tree, detail["loc"])
        text = detail["msg"].removeprefix("Value error, ").removeprefix("Input ").rstrip(".")
        if kind == "extra_forbidden":
            path, text = _unknown_key(path, given, settings_class, tree.get("model"))
        elif kind == "missing":
            path = (*path, str(detail["loc"][-1]))
            text = "is missing. Give it, or start from a file that has it with `extends`."
        elif kind in ("value_error", "assertion_error"):
            text += "."
        else:
            if kind in ("model_type", "dict_type", "model_attributes_type"):
                text = "should be a section of `key: value` lines"
            elif kind in ("tuple_type", "list_type"):
                text = "should be a list, such as [a, b]"
            text += f", not {_shown(given)}."
            if kind == "literal_error" and isinstance(given, str):
                text += suggestion(given, detail["ctx"]["expected"].split("'")[1::2])
        problems.setdefault(path, text)
    # Pydantic reports every branch of a union; the branch that got furthest is the one that was meant.
    deeper = {path[:length] for path in problems for length in range(1, len(path))}
    return [(path, text) for path, text in problems.items() if path not in deeper]


def _shown(value: Any) -> str:
    text = "empty" if value is None else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _path_in(tree: Any, location: Sequence[str | int]) -> KeyPath:
    """The parts of pydantic's location that are the user's keys, less the names of union branches."""
    path = []
    for part in location:
        in_list = isinstance(tree, list) and isinstance(part, int) and part < len(tree)
        if in_list or (isinstance(tree, dict) and part in tree):
            tree = tree[part]
            path.append(str(part))
    return tuple(path)


def _unknown_key(
    path: KeyPath, given: Any, settings_class: type[BaseModel], model: str | None
) -> tuple[KeyPath, str]:
    """The full key as the user gave it, and the advice on it."""
    known = list(dict.fromkeys(_known_keys(settings_class, ())))
    parent = path[:-1]
    siblings = [
        key[-1]
        for key in known
        if len(key) == len(path) and all(a in (b, _ANY_KEY) for a, b in zip(key, parent, strict=False))
    ]
    inside = [leaf for leaf, _ in leaves(given, path)]
    full = inside[0] if len(inside) == 1 else path
    fixed = [key for key in known if _ANY_KEY not in key]
    elsewhere = [f"`{_dotted(key)}`" for key in fixed if key[-1] == full[-1]]
    advice = f" Did you mean {' or '.join(elsewhere)}?" if elsewhere else ""
    if not advice and (advice := suggestion(path[-1], siblings)):
        advice = advice.replace("`", f"`{_dotted((*parent, ''))}", 1)
    if not advice:
        advice = (
            f" {f'`{_dotted(parent)}` takes' if parent else 'The top level takes'}: {', '.join(siblings)}."
        )
    return full, f"{f'the {model} model has no such setting' if model else 'unknown key'}.{advice}"


def _known_keys(annotation: Any, path: KeyPath) -> Iterator[KeyPath]:
    origin = get_origin(annotation)
    if origin is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            key = (*path, field.alias or name)
            yield key
            yield from _known_keys(field.annotation, key)
        return
    is_container = isinstance(origin, type) and issubclass(origin, Mapping | Sequence)
    for argument in get_args(annotation):
        yield from _known_keys(argument, (*path, _ANY_KEY) if is_container else path)

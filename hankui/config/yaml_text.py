"""YAML in and out, without PyYAML's surprises and within stated limits."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from hankui.config.decoding import decode
from hankui.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 32
MAX_VALUES = 200_000

_TAG = "tag:yaml.org,2002:"
# YAML 1.2's scalars: 1e-6 is a number, while `no`, 1:30 and 010 are not false, 90 and 8.
_SCALARS = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?[0-9][0-9_]*",
    "float": r"[-+]?(\.[0-9]+|[0-9][0-9_]*(\.[0-9]*)?)([eE][-+]?[0-9]+)?"
    r"|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)",
    "timestamp": r"[0-9]{4}-(0[1-9]|1[0-2])-[0-3][0-9]",
    "merge": r"<<",
}


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = 0
        self._extents: dict[int, tuple[int, int]] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        """Measure each node as its aliases would expand, before anything is expanded."""
        mark = self.peek_event().start_mark
        is_alias = self.check_event(yaml.AliasEvent)
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise _problem(f"nested more than {MAX_DEPTH} levels deep", mark)
        node: Any = super().compose_node(parent, index)
        self._depth -= 1
        if is_alias:
            if id(node) not in self._extents:
                raise _problem("an alias stands inside the value that it names", mark)
            return node
        children = node.value if isinstance(node, yaml.SequenceNode) else []
        if isinstance(node, yaml.MappingNode):
            _refuse_duplicates(node)
            children = [value for _, value in node.value]
        extents = [self._extents[id(child)] for child in children]
        size = 1 + sum(size for size, _ in extents)
        depth = 1 + max((depth for _, depth in extents), default=0)
        if size > MAX_VALUES:
            raise _problem(f"more than {MAX_VALUES:,} values once aliases are expanded", mark)
        if depth > MAX_DEPTH:
            raise _problem(f"nested more than {MAX_DEPTH} levels deep once aliases are expanded", mark)
        self._extents[id(node)] = (size, depth)
        return node


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_str(self, data: str) -> yaml.ScalarNode:
        return self.represent_scalar(_TAG + "str", data, style=None if data.isprintable() else '"')

    def represent_list(self, data: Any) -> yaml.SequenceNode:
        flat = not any(isinstance(item, dict | list) for item in data)
        return self.represent_sequence(_TAG + "seq", data, flow_style=flat)


def _problem(text: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=text, problem_mark=mark)


def _refuse_duplicates(node: yaml.MappingNode) -> None:
    lines: dict[str, int] = {}
    for key, _ in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise _problem("a key must be a plain name", key.start_mark)
        if key.value in lines:
            text = f"duplicate key `{key.value}`, first given on line {lines[key.value]}; keep one of them"
            raise _problem(text, key.start_mark)
        lines[key.value] = key.start_mark.line + 1


def _refuse_tag(loader: _Loader, node: yaml.Node) -> None:
    raise _problem(f"the tag {node.tag} is not allowed; a config holds plain values only", node.start_mark)


for _name, _pattern in _SCALARS.items():
    # The dumper learns them too, so that it quotes text which the loader would take for a number.
    for _class in (_Loader, _Dumper):
        _class.add_implicit_resolver(_TAG + _name, re.compile(f"^(?:{_pattern})$"), None)
_Loader.add_constructor(_TAG + "int", lambda _, node: int(node.value.replace("_", "")))
# No setting is finer than a month, so a date stands for its month.
_Loader.add_constructor(_TAG + "timestamp", lambda _, node: node.value[:7])
for _tag in (None, _TAG + "binary", _TAG + "set", _TAG + "omap", _TAG + "pairs"):
    _Loader.add_constructor(_tag, _refuse_tag)
_Dumper.add_representer(str, _Dumper.represent_str)
_Dumper.add_representer(list, _Dumper.represent_list)


def parse_yaml(text: str, source: str) -> Any:
    """The value that `text` spells; `source` names it in errors."""
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark and "\n" in text else ""
        problem = ", ".join(part for part in (error.context, error.problem) if part)
        if "'\\t'" in problem:
            problem = "a tab stands where YAML allows only spaces; replace it with spaces"
        elif "'`'" in problem:
            problem = "a backtick is not YAML; remove any ``` lines that were copied with the text"
        raise InputError(f"{source}{line}: {problem}.") from None
    except (yaml.YAMLError, ValueError, KeyError, AttributeError, TypeError) as error:
        raise InputError(f"{source}: not readable as YAML ({str(error).splitlines()[0]}).") from None


def read_yaml(path: Path, warnings: list[str] | None = None) -> dict[str, Any]:
    """The mapping that a YAML file holds. A guess at its encoding is noted in `warnings`."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_BYTES:,} bytes for a YAML file.")
    text, guessed = decode(content)
    # Text pasted from a paper or a web page brings no-break spaces and typeset minus signs.
    tree = parse_yaml(re.sub(r"−(?=[0-9.])", "-", text.replace("\xa0", " ")), str(path))
    if guessed and warnings is not None and not repr(tree).isascii():
        warnings.append(f"{path} is not UTF-8, so its text was read as Windows-1252. Save it as UTF-8.")
    if tree is None:
        raise InputError(f"{path}: the file is empty. `hankui init` copies examples to start from.")
    if not isinstance(tree, dict):
        raise InputError(f"{path}: expected lines of `key: value`, with a space after the colon.")
    return tree


def dump_yaml(tree: Any) -> str:
    """YAML text that `parse_yaml` reads back as the same JSON values."""
    return yaml.dump(tree, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)

"""Hashes that tell whether stored work is the work asked for."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from hankui.errors import InputError
from hankui.store.plain import json_ready

_PACKAGE = Path(__file__).resolve().parents[1]


@cache
def source_hash() -> str:
    """A hash of the package's source and data, so that editing any equation retires all stored work."""
    digest = hashlib.sha256()
    for path in sorted(path for path in _PACKAGE.rglob("*") if path.suffix in (".py", ".csv")):
        digest.update(path.relative_to(_PACKAGE).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()


def fingerprint(depends_on: Any) -> str:
    """A name for what this version of the code computes from the JSON values `depends_on`."""
    # A default written as 0 comes back from config.yaml as 0.0, and must still find the same work.
    values = json.loads(json.dumps(json_ready(depends_on)), parse_float=_whole_as_int)
    text = json.dumps([source_hash(), values])
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _whole_as_int(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() else number


def file_hash(path: Path) -> str | None:
    """The SHA-256 of a file; None for a pipe, which can be read only once."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None

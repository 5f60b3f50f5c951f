"""Files and directories that appear whole or not at all."""

import errno
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from hankui.errors import InputError
from hankui.store.locations import cache_root, checkpoints_root

PARTIAL_PREFIX = ".hankui-partial-"


def _partial_in(folder: Path) -> Path:
    return folder / f"{PARTIAL_PREFIX}{os.getpid()}-{os.urandom(6).hex()}"


def is_abandoned(path: Path) -> bool:
    """Whether `path` was left half written by a process that has since ended."""
    match = re.fullmatch(rf"{re.escape(PARTIAL_PREFIX)}(\d{{1,9}})-[0-9a-f]+", path.name)
    if match and os.name == "posix":
        try:
            os.kill(int(match[1]), 0)  # Signal 0 only asks whether the process exists.
        except OSError as error:
            return isinstance(error, ProcessLookupError)
        return False
    return match is not None


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _partial_in(path.parent)
    try:
        with partial.open("xb") as file:
            yield file
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def is_vacant(directory: Path) -> bool:
    """Whether `directory` is absent, or holds nothing but hankui's own working files."""
    if not directory.is_dir():
        return not os.path.lexists(directory)
    return all(map(_is_scratch, directory.resolve().iterdir()))


def _is_scratch(path: Path) -> bool:
    # With `--out .`, the run's own cache and checkpoints come to lie inside its directory.
    roots = (cache_root().resolve(), checkpoints_root().resolve())
    if path.name.startswith(PARTIAL_PREFIX) or path in roots:
        return True
    return any(path in root.parents for root in roots) and is_vacant(path)


def check_writable(directory: Path) -> None:
    """Refuse a directory that could not be made or written, before any time is spent computing."""
    try:
        existing = next(path for path in (directory, *directory.absolute().parents) if path.exists())
        probe = _partial_in(existing)
        probe.mkdir()
        probe.rmdir()
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise InputError(
            f"Cannot write to {directory} ({error.strerror}). Choose another place with --out or HANKUI_RUNS."
        ) from None


@contextmanager
def staging(destination: Path) -> Iterator[Path]:
    """A hidden directory to fill and then `publish`; whatever is not published is removed."""
    folder = destination if _must_stay(destination) else destination.parent
    folder.mkdir(parents=True, exist_ok=True)
    staged = _partial_in(folder)
    staged.mkdir()
    try:
        yield staged
    finally:
        shutil.rmtree(staged, ignore_errors=True)


def _must_stay(directory: Path) -> bool:
    """Whether a vacant directory cannot be swapped for another, and has to be filled in place."""
    if not (directory.is_dir() and is_vacant(directory)):
        return False
    in_use = directory.samefile(Path.cwd()) or os.path.ismount(directory) or any(directory.iterdir())
    return in_use or os.name == "nt" or not os.access(directory.parent, os.W_OK)


def publish(staged: Path, destination: Path, *, first: str, last: str) -> bool:
    """Move a staged directory into place; False if `destination` has been taken meanwhile.

    Where the directory is filled in place, the file `first` claims it and the file `last` marks it whole.
    """
    for path in staged.rglob("*"):
        # Some file systems report a full disk only here, and a power cut must not leave empty files.
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())
    if not is_vacant(destination):
        return False
    try:
        if staged.parent == destination:
            paths = sorted(staged.iterdir(), key=lambda path: (path.name == last, path.name != first))
            (destination / first).touch(exist_ok=False)  # Of two processes, only one gets past this line.
            for path in paths:
                path.replace(destination / path.name)
        else:
            staged.rename(destination)
    except OSError as error:
        if error.errno not in (errno.EEXIST, errno.ENOTEMPTY):
            raise
        return False
    return True

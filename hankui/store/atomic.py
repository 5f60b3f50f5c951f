"""Files and directories that appear whole or not at all."""

import errno
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from hankui.errors import InputError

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
    """Whether `directory` is absent, or holds nothing but what a killed run left half written."""
    if not directory.is_dir():
        return not os.path.lexists(directory)
    return all(entry.name.startswith(PARTIAL_PREFIX) for entry in directory.iterdir())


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
    """Whether an existing directory cannot be swapped for another, and has to be filled in place."""
    return (
        directory.is_dir()
        and (
            os.name == "nt"
            or directory.samefile(Path.cwd())
            or os.path.ismount(directory)
            or not os.access(directory.parent, os.W_OK)
            or any(directory.iterdir())
        )
        and is_vacant(directory)
    )


def publish(staged: Path, destination: Path, *, last: str) -> bool:
    """Move a staged directory into place; False if `destination` has been taken meanwhile.

    Where the directory is filled in place, the file `last`, which marks it as whole, arrives last.
    """
    for path in staged.rglob("*"):
        # Some file systems report a full disk only here, and a power cut must not leave empty files.
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())
    if not is_vacant(destination):
        return False
    if staged.parent == destination:
        for path in sorted(staged.iterdir(), key=lambda path: path.name == last):
            path.rename(destination / path.name)
        return True
    with suppress(FileExistsError):
        try:
            staged.rename(destination)
            return True
        except OSError as error:
            if error.errno != errno.ENOTEMPTY:
                raise
    return False

"""Files and directories that appear whole or not at all."""

import errno
import hashlib
import os
import platform
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from hankui.errors import HankuiError, InputError
from hankui.store.locations import cache_root, checkpoints_root

PARTIAL_PREFIX = ".hankui-partial-"
# Writing takes seconds, so what has lain untouched for this long is dead, whoever wrote it.
ABANDONED_AFTER_SECONDS = 7 * 86_400
RETRY_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2)
_HELD = (errno.EACCES, errno.EPERM, errno.EBUSY)


class UnpublishedError(HankuiError):
    """A finished directory could not be moved into place, and stays where it was written."""


def _machine() -> str:
    """A name for the processes whose ids this one can look up: containers on one host have their own."""
    name = platform.node()
    with suppress(OSError):
        name += Path("/proc/sys/kernel/random/boot_id").read_text("ascii")
        name += str(Path("/proc/self/ns/pid").readlink())
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]


def _partial_in(folder: Path) -> Path:
    return folder / f"{PARTIAL_PREFIX}{os.getpid()}-{os.urandom(6).hex()}-{_machine()}"


def is_abandoned(path: Path) -> bool:
    """Whether `path` was left by a process that has since ended. In doubt, it was not."""
    match = re.fullmatch(rf"{re.escape(PARTIAL_PREFIX)}(\d{{1,10}})-[0-9a-f]+(?:-([0-9a-f]+))?", path.name)
    if not match:
        return False
    # Signal 0 only asks whether the process exists, except on Windows, where it interrupts.
    if match[2] == _machine() and not _is_windows():
        try:
            os.kill(int(match[1]), 0)
        except (OSError, OverflowError) as error:
            return isinstance(error, ProcessLookupError)
        return False
    try:
        touched = max(part.lstat().st_mtime for part in (path, *path.rglob("*")))
    except OSError:  # It is changing as we look.
        return False
    return time.time() - touched > ABANDONED_AFTER_SECONDS


def _is_windows() -> bool:
    return os.name == "nt" or sys.platform == "win32"


def patiently(action: Callable[..., object], *paths: Path) -> None:
    """Act on files, trying again while they are held, as virus scanners and sync clients hold new ones."""
    for pause in RETRY_PAUSES:
        try:
            action(*paths)
            return
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno not in _HELD:
                raise
        time.sleep(pause)
    action(*paths)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _partial_in(path.parent)
    try:
        with partial.open("xb") as file:
            yield file
        patiently(partial.replace, path)
    finally:
        with suppress(OSError):
            partial.unlink()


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
        shutil.rmtree(probe, ignore_errors=True)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise InputError(
            f"Cannot write to {directory} ({error.strerror}). Choose another place with --out or HANKUI_RUNS."
        ) from None


@contextmanager
def staging(destination: Path) -> Iterator[Path]:
    """A hidden directory to fill and then `publish`; it is removed if the filling fails."""
    folder = destination if _must_stay(destination) else destination.parent
    folder.mkdir(parents=True, exist_ok=True)
    staged = _partial_in(folder)
    staged.mkdir()
    is_kept = False
    try:
        yield staged
    except UnpublishedError:
        is_kept = True
        raise
    finally:
        if not is_kept:
            shutil.rmtree(staged, ignore_errors=True)


def _must_stay(directory: Path) -> bool:
    """Whether a vacant directory cannot be swapped for another, and has to be filled in place."""
    if not (directory.is_dir() and is_vacant(directory)):
        return False
    in_use = directory.samefile(Path.cwd()) or os.path.ismount(directory) or any(directory.iterdir())
    return in_use or _is_windows() or not os.access(directory.parent, os.W_OK)


def publish(staged: Path, destination: Path, *, first: str, last: str) -> bool:
    """Move a staged directory into place; False if `destination` has been taken meanwhile.

    Where the directory is filled in place, the file `first` claims it and the file `last` marks it whole.

    Raises:
        UnpublishedError: The move failed at every attempt. `staging` then leaves the directory alone.
    """
    for path in staged.rglob("*"):
        # Some file systems report a full disk only here, and a power cut must not leave empty files.
        if path.is_file():
            with suppress(PermissionError), path.open("rb+") as file:
                os.fsync(file.fileno())
    if not is_vacant(destination):
        return False
    try:
        if staged.parent == destination:
            _fill_in_place(staged, first, last)
        else:
            patiently(staged.rename, destination)
    except OSError as error:
        if error.errno in (errno.EEXIST, errno.ENOTEMPTY):
            return False
        raise UnpublishedError(
            f"The run is finished, but could not be moved to {destination} ({error.strerror or error})."
            f" Another program, such as a virus scanner, may be holding it. It is kept whole in {staged}"
            " and can be used from there, or moved by hand."
        ) from None
    return True


def _fill_in_place(staged: Path, first: str, last: str) -> None:
    """Copy the contents up one level. The originals stay, so that a failure leaves them whole."""
    destination = staged.parent
    (destination / first).touch(exist_ok=False)  # Of two processes, only one gets past this line.
    names = [path.name for path in staged.iterdir() if path.name != last]
    try:
        for name in names:
            patiently(_copy, staged / name, destination / name)
        patiently((staged / last).replace, destination / last)
    except OSError:
        for path in (destination / name for name in names):
            with suppress(OSError):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
        raise


def _copy(source: Path, target: Path) -> None:
    if source.is_dir():
        target.mkdir(exist_ok=True)
        for child in source.iterdir():
            _copy(child, target / child.name)
        return
    with source.open("rb") as original, target.open("wb") as copy:
        shutil.copyfileobj(original, copy)
        copy.flush()
        os.fsync(copy.fileno())

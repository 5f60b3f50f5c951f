"""Steady states and Jacobians kept on disk between runs."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hankui.errors import HankuiError
from hankui.runner.fingerprints import fingerprint
from hankui.runner.job import Arrays, Check
from hankui.store.archives import SUFFIX, read_archive, write_archive
from hankui.store.cleaning import cache_entries

MAX_CACHE_BYTES = 4 * 2**30


@dataclass
class DiskCache:
    """A `Cache` that processes can share: entries are replaced whole, and checked when read."""

    folder: Path
    max_bytes: int = MAX_CACHE_BYTES
    hits: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __call__(
        self,
        kind: str,
        depends_on: Mapping[str, Any],
        compute: Callable[[], Arrays],
        /,
        check: Check | None = None,
    ) -> Arrays:
        path = self.folder / f"{kind.replace('/', '-')}-{fingerprint(depends_on)}{SUFFIX}"
        if (arrays := read_archive(path)) is not None and _passes(check, arrays):
            self.hits.append(kind)
            with suppress(OSError):
                os.utime(path)
            return arrays
        arrays = compute()
        try:
            write_archive(path, arrays)
        except OSError as error:
            self.warnings.append(f"Could not write to the cache in {self.folder} ({error.strerror}).")
        self._drop_least_recently_used()
        return arrays

    def _drop_least_recently_used(self) -> None:
        # Another process may be dropping the same entries, and will then finish the job.
        with suppress(OSError):
            entries = [(path.stat(), path) for path in cache_entries(self.folder)]
            total = 0
            for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime_ns):
                total += status.st_size
                if total > self.max_bytes:
                    path.unlink()


def _passes(check: Check | None, arrays: Arrays) -> bool:
    try:
        return check is None or bool(check(arrays))
    except (HankuiError, LookupError, ValueError, ArithmeticError):
        return False

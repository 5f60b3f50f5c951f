"""Finding and removing what hankui wrote, and nothing else."""

from pathlib import Path

from hankui.store.archives import SUFFIX

_FINGERPRINT = "[0-9a-f]" * 32


def cache_entries(folder: Path) -> list[Path]:
    return list(folder.glob(f"*-{_FINGERPRINT}{SUFFIX}"))

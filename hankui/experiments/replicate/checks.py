"""One published number beside ours, and the parts that group such checks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from hankui.results import Figure, Table


@dataclass(frozen=True)
class Check:
    """With no tolerance the numbers are shown side by side and not judged; `note` says why."""

    name: str
    ours: float
    published: float
    tolerance: float | None
    note: str = ""

    @property
    def missed(self) -> bool:
        return self.tolerance is not None and not abs(self.ours - self.published) <= self.tolerance


@dataclass(frozen=True)
class Findings:
    """What one part found. `skipped` names what could not be checked, and the file it needs."""

    checks: Sequence[Check] = ()
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()
    skipped: Sequence[str] = ()


class Workbench(Protocol):
    """How a part gets results. A run that is already stored is not done again."""

    def run(
        self,
        command: str,
        config: str,
        *,
        shock: str | None = None,
        scenario: str | None = None,
        data: Sequence[Path] = (),
        settings: Mapping[str, Any] | None = None,
    ) -> Mapping[str, Any]:
        """The JSON object of the command, with `settings` as its `--set` values."""

    def source(self, name: str) -> Path | None:
        """A file of the `--sources` folder, such as `data/fred.csv`; None when it is absent."""


@dataclass(frozen=True)
class Part:
    title: str
    find: Callable[[Workbench], Findings]

"""One published number beside ours, and the parts that group such checks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hankui.experiments.replicate.replication import Replication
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


@dataclass(frozen=True)
class Part:
    title: str
    find: Callable[[Replication], Findings]

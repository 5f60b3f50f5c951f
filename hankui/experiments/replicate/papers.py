"""The papers, and choosing their parts by name."""

from collections.abc import Sequence
from importlib import import_module

from hankui.config.shipped import suggestion
from hankui.errors import InputError
from hankui.experiments.replicate.checks import Part

# Each is a module of this package with a `PARTS: dict[str, Part]`.
PAPERS = ("kekre", "involuntary", "precautionary", "bargaining", "analytic")


def parts_of(paper: str) -> dict[str, Part]:
    """A paper's parts by their full names, `paper/part`."""
    parts = import_module(f"{__package__}.{paper}").PARTS
    return {f"{paper}/{name}": part for name, part in parts.items()}


def choose_parts(names: Sequence[str] = ()) -> dict[str, Part]:
    """The parts that `names` mean, each a paper, a part or `paper/part`; no names mean all."""
    chosen: dict[str, Part] = {}
    for name in names or PAPERS:
        wanted = name.lower()
        paper = wanted.partition("/")[0]
        searched = [paper] if paper in PAPERS else PAPERS
        known = {full: part for each in searched for full, part in parts_of(each).items()}
        found = {full: part for full, part in known.items() if wanted in _spellings(full)}
        if names and not found:
            close = suggestion(wanted, (spelling for full in known for spelling in _spellings(full)))
            raise InputError(f"No paper or part is called `{name}`.{close} See `hankui replicate --list`.")
        chosen |= found
    return chosen


def _spellings(full_name: str) -> list[str]:
    return [full_name.lower(), *full_name.lower().split("/", 1)]

"""hankui replicate"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from hankui.cli import options
from hankui.cli.computing import Work, computing
from hankui.cli.output import print_json

if TYPE_CHECKING:
    from hankui.runner.options import Options
    from hankui.store.runs import Run


@computing()
def replicate(
    names: Annotated[
        list[str] | None, Argument(metavar="[NAME]...", help="Papers or parts. [default: all]")
    ] = None,
    only_list: Annotated[bool, Option("--list", help="List the parts, and run nothing.")] = False,
    sources: Annotated[
        Path | None,
        Option("--sources", metavar="DIR", help="The folder with data/ and reference/. [default: ../shared]"),
    ] = None,
    assignments: options.Set = None,
    as_json: options.Json = False,
    no_cache: Annotated[bool, Option("--no-cache", help="Compute again even what is stored.")] = False,
) -> Work | None:
    """Set published tables and figures beside ours. Exits with 1 on a miss."""

    def work(run_options: "Options") -> "Run":
        from hankui.config.document import parse_assignments
        from hankui.experiments.replicate import papers, run

        settings = parse_assignments(assignments or ())
        return run.replicate(
            papers.choose_parts(names or ()), run_options, sources=sources, settings=settings
        )

    if only_list:
        _list_parts(names or [], as_json)
        return None
    return work


def _list_parts(names: list[str], as_json: bool) -> None:
    from hankui.experiments.replicate.papers import choose_parts
    from hankui.report.terminal import print_table
    from hankui.results import Table

    titles = {name: part.title for name, part in choose_parts(names).items()}
    if as_json:
        print_json({"parts": titles})
    else:
        note = "Name a paper (before the slash), a part (after it), or both."
        print_table(Table("", ("Part", "What it checks"), list(titles.items()), note))

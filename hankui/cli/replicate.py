"""hankui replicate"""

from pathlib import Path
from shlex import quote
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, echo

from hankui.cli import options
from hankui.cli.computing import Work, computing
from hankui.cli.output import print_json
from hankui.errors import InputError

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
        Option("--sources", metavar="DIR", help="A folder of source files, in data/ and reference/."),
    ] = None,
    build_sources: Annotated[
        Path | None,
        Option("--build-sources", metavar="DIR", help="Write the source files that --data allows, and stop."),
    ] = None,
    downloads: Annotated[
        list[Path] | None,
        Option("--data", metavar="FILE", help="For --build-sources: the file from `data fetch replicate`."),
    ] = None,
    assignments: options.Set = None,
    as_json: options.Json = False,
    no_cache: Annotated[bool, Option("--no-cache", help="Compute again even what is stored.")] = False,
) -> Work | None:
    """Set published tables and figures beside ours. Exits with 1 on a new miss."""

    def work(run_options: "Options") -> "Run":
        from hankui.config.document import parse_assignments
        from hankui.experiments.replicate import papers, run

        settings = parse_assignments(assignments or ())
        return run.replicate(
            papers.choose_parts(names or ()), run_options, sources=sources, settings=settings
        )

    if build_sources is not None:
        if names or sources or assignments or only_list:
            raise InputError(
                "--build-sources only writes files. Check the papers afterwards, with --sources."
            )
        _build_sources(build_sources, downloads or [], as_json)
        return None
    if downloads:
        raise InputError("--data goes with --build-sources DIR. Then give that folder as --sources.")
    if only_list:
        _list_parts(names or [], as_json)
        return None
    return work


def _build_sources(folder: Path, downloads: list[Path], as_json: bool) -> None:
    from hankui.experiments.replicate.sources import build_sources

    built = build_sources(folder, downloads)
    if as_json:
        print_json({"written": list(map(str, built.written)), "lacking": built.lacking})
        return
    for path in built.written:
        echo(f"Wrote {path}.")
    for file, series in built.lacking.items():
        echo(f"Left out {file}, as the data lack {', '.join(series)}.")
    echo(f"Check the papers with: hankui replicate --sources {quote(str(folder))}")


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

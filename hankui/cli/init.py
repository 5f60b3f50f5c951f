"""hankui init"""

import shlex
from pathlib import Path
from typing import Annotated

import typer


def init(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put them.")] = Path("configs"),
) -> None:
    """Copy the shipped configs to a folder, for you to edit.

    A file that is already there is kept.
    """
    from hankui.config.shipped import SHIPPED
    from hankui.errors import InputError
    from hankui.store.atomic import replacing

    if directory.exists() and not directory.is_dir():
        raise InputError(f"{directory} is a file. Give a directory for the configs.")
    copies = {
        source: directory / source.relative_to(SHIPPED) for source in SHIPPED.rglob("*") if source.is_file()
    }
    new = {source: copy for source, copy in copies.items() if not copy.exists()}
    for source, copy in new.items():
        with replacing(copy) as file:
            file.write(source.read_bytes())
    kept = f", and kept {len(copies) - len(new)} that were there" if len(new) < len(copies) else ""
    typer.echo(f"Copied {len(new)} files to {directory}{kept}.")
    example = shlex.quote(str(directory / "baseline.yaml"))
    typer.echo(f"A bare name means the shipped file, so give your copy by its path: hankui steady {example}")

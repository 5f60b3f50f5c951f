"""hankui calibrate"""

from typing import Annotated, Any

from typer import Option

from hankui.cli import options
from hankui.cli.computing import Work, computing, model_work


@computing()
def calibrate(
    config: options.ConfigArgument,
    targets: Annotated[
        list[str] | None,
        Option(
            "--target",
            metavar="MOMENT=VALUE",
            help="A moment to hit, as in unemployment_rate=0.06. Repeatable.",
        ),
    ] = None,
    free: Annotated[
        list[str] | None,
        Option(
            "--free",
            metavar="KEY",
            help="A parameter that may move. Repeatable. [default: the one paired with each target]",
        ),
    ] = None,
    targets_from: Annotated[
        str | None, Option("--targets-from", metavar="RUN", help="Take the targets from this run's moments.")
    ] = None,
    draft: options.Draft = False,
    check: options.Check = False,
    assignments: options.Set = None,
) -> Work:
    """Find the parameters at which the steady state hits targets.

    The result is a config, calibrated.yaml, in the run directory.
    """
    from hankui.config.document import parse_assignments
    from hankui.store.runs import find_run

    # A full path, so that config.yaml means the same run from any folder and at any later time.
    source = find_run(targets_from).resolve() if targets_from else None
    flags: dict[str, tuple[str, Any]] = {
        "calibration.targets": ("--target", parse_assignments(targets or (), "--target") or None),
        "calibration.free": ("--free", free or None),
        "calibration.targets_from": ("--targets-from", source),
    }
    return model_work("calibrate", assignments, draft=draft, check=check, flags=flags, config=config)

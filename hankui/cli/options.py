"""The options that commands share. Nothing heavy is imported here, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Config = Annotated[
    str | None,
    Option("--config", metavar="CONFIG", help="Calibration: a file or a shipped name. [default: baseline]"),
]
Scenario = Annotated[
    str | None,
    Option(
        "--scenario", metavar="S", help="The HANK recession: a file or a name. [default: great_recession]"
    ),
]
ConfigArgument = Annotated[str, Argument(metavar="CONFIG", help="A YAML file or a shipped name.")]
RunArgument = Annotated[
    str, Argument(metavar="RUN", help="A run directory, its name under runs/, or `latest`.")
]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Override one setting with a YAML value. Repeatable."),
]
Out = Annotated[
    Path | None,
    Option(
        "--out", metavar="DIR", help="The run directory. [default: a new one under runs/ or $HANKUI_RUNS]"
    ),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
NoCache = Annotated[bool, Option("--no-cache", help="Ignore stored steady states and Jacobians.")]
NoPlots = Annotated[bool, Option("--no-plots", help="Skip the figures.")]
Threads = Annotated[
    int | None, Option("--threads", metavar="N", min=1, help="Use at most N threads. [default: all cores]")
]
Resume = Annotated[
    bool, Option("--resume", help="Go on where the same command stopped, or show its run if it finished.")
]
Data = Annotated[
    list[Path] | None,
    Option("--data", metavar="FILE", help="A file of dated series, such as a FRED download. Repeatable."),
]
Column = Annotated[
    list[str] | None,
    Option("--column", metavar="SERIES=NAME", help="Read SERIES from the column NAME. Repeatable."),
]
Fill = Annotated[bool, Option("--fill", help="Interpolate gaps inside the sample, and record that.")]
Welfare = Annotated[bool, Option("--welfare", help="Add consumption-equivalent gains, by group.")]
Draft = Annotated[
    bool, Option("--draft", help="HANK model: solve coarsely and fast, to about 2% in the headline numbers.")
]

"""The options that commands share. Nothing heavy is imported here, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Config = Annotated[
    str | None,
    Option(
        "--config",
        metavar="CONFIG",
        help="The calibration: a YAML file or a shipped name. [default: baseline]",
    ),
]
Scenario = Annotated[
    str | None,
    Option(
        "--scenario",
        metavar="S",
        help="The recession to fit: a YAML file or a shipped name. [default: great_recession]",
    ),
]
ConfigArgument = Annotated[
    str, Argument(metavar="CONFIG", help="The calibration: a YAML file or a shipped name.")
]
RunArgument = Annotated[
    str, Argument(metavar="RUN", help="A run directory, its name under runs/, or `latest`.")
]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change one setting, as in ui.duration=9. Repeatable."),
]
Out = Annotated[
    Path | None,
    Option(
        "--out",
        metavar="DIR",
        help="Where to store the run. [default: a new folder under runs/ or $HANKUI_RUNS]",
    ),
]
Json = Annotated[bool, Option("--json", help="Print the results as one JSON object, in place of tables.")]
NoCache = Annotated[bool, Option("--no-cache", help="Solve from scratch, reusing nothing from earlier runs.")]
NoPlots = Annotated[bool, Option("--no-plots", help="Do not draw the figures.")]
Threads = Annotated[
    int | None, Option("--threads", metavar="N", min=1, help="Use at most N threads. [default: all cores]")
]
Resume = Annotated[
    bool,
    Option(
        "--resume", help="Continue the same command where it was interrupted, or show its run if it finished."
    ),
]
Data = Annotated[
    list[Path] | None,
    Option("--data", metavar="FILE", help="A file of dated series, such as a FRED download. Repeatable."),
]
Column = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="SERIES=NAME",
        help="Say which column holds a series, as in UNRATE=jobless. Repeatable.",
    ),
]
Fill = Annotated[bool, Option("--fill", help="Interpolate months that are missing from the data.")]
Posterior = Annotated[
    str | None,
    Option("--posterior", metavar="RUN", help="Add 90% bands from a run of `estimate hank_bayesian`."),
]
Welfare = Annotated[
    bool, Option("--welfare", help="Add each group's gain in welfare, as a percentage of its consumption.")
]
Check = Annotated[
    bool,
    Option(
        "--check", help="HANK model: solve again more finely, and show how far each headline number moves."
    ),
]
Draft = Annotated[
    bool, Option("--draft", help="HANK model: solve coarsely and fast, to about 2% in the headline numbers.")
]

"""hankui irf"""

from typing import Annotated

from typer import Option

from hankui.cli import options
from hankui.cli.computing import Work, computing, model_work


@computing()
def irf(
    shock: Annotated[
        str | None,
        Option("--shock", metavar="SHOCK", help="A YAML file or a shipped name, such as ui_extension."),
    ] = None,
    config: options.Config = None,
    regime: Annotated[
        str | None, Option("--regime", metavar="R", help="How prices and monetary policy respond.")
    ] = None,
    linear: Annotated[bool, Option("--linear", help="Give the first-order response.")] = False,
    decompose: Annotated[bool, Option("--decompose", help="Split the response into its channels.")] = False,
    welfare: options.Welfare = False,
    draft: options.Draft = False,
    assignments: options.Set = None,
) -> Work:
    """Compute the response to a shock or a change of policy."""
    flags = {
        "regime": ("--regime", regime),
        "analysis.linear": ("--linear", linear),
        "analysis.decompose": ("--decompose", decompose),
        "analysis.welfare": ("--welfare", welfare),
    }
    return model_work("irf", assignments, draft=draft, flags=flags, config=config, shock=shock)

"""hankui irf"""

from typing import Annotated

from typer import Option

from hankui.cli import options
from hankui.cli.computing import Work, computing, model_work


@computing()
def irf(
    shock: Annotated[
        str | None,
        Option(
            "--shock",
            metavar="SHOCK",
            help="The shock or policy: a YAML file or a shipped name, such as ui_extension.",
        ),
    ] = None,
    config: options.Config = None,
    regime: Annotated[
        str | None,
        Option(
            "--regime",
            metavar="R",
            help="How prices and the policy rate respond: taylor, fixed_nominal, fixed_real, flexible"
            " or partial (equilibrium).",
        ),
    ] = None,
    linear: Annotated[
        bool, Option("--linear", help="Give the linear (first-order) approximation of the response.")
    ] = False,
    decompose: Annotated[
        bool,
        Option(
            "--decompose",
            help="Split the response by channel, such as transfers, job risk and interest rates.",
        ),
    ] = False,
    welfare: options.Welfare = False,
    draft: options.Draft = False,
    check: options.Check = False,
    posterior: options.Posterior = None,
    assignments: options.Set = None,
) -> Work:
    """Compute the impulse response to a shock or a policy.

    For example: hankui irf --shock ui_extension --regime taylor
    """
    flags = {
        "regime": ("--regime", regime),
        "analysis.linear": ("--linear", linear),
        "analysis.decompose": ("--decompose", decompose),
        "analysis.welfare": ("--welfare", welfare),
        "posterior.run": ("--posterior", posterior),
    }
    return model_work("irf", assignments, draft=draft, check=check, flags=flags, config=config, shock=shock)

"""hankui steady"""

from hankui.cli import options
from hankui.cli.computing import Work, computing, model_work


@computing()
def steady(
    config: options.ConfigArgument = "baseline",
    draft: options.Draft = False,
    check: options.Check = False,
    assignments: options.Set = None,
) -> Work:
    """Solve a model's steady state and show its moments."""
    return model_work("steady", assignments, draft=draft, check=check, config=config)

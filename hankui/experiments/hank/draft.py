"""How a draft's output says that it is one."""

from dataclasses import replace

from hankui.models.hank.settings import Settings
from hankui.models.hank.settings.bayesian import BayesianEstimation
from hankui.results import Result


def marked(result: Result, settings: Settings, command: str) -> Result:
    """`result` as it is, unless `settings` are a draft's."""
    if not settings.solver.draft:
        return result
    grid, solver = settings.grid, settings.solver
    used: dict[str, str | float] = {"spacing": grid.spacing, "points": grid.points}
    how = f"{grid.points} wealth points ({grid.spacing} spacing)"
    if command not in ("steady", "calibrate"):
        used |= {"horizon": solver.horizon, "tolerance": solver.tolerance}
        how += f", a horizon of {solver.horizon} months and a tolerance of {solver.tolerance:g}"
    warning = (
        f"This is a draft, solved with {how}. With the baseline's parameters, a draft's headline numbers are"
        " within 2% of a converged solve; with others they can be much further off. Run it without --draft"
        " before you quote them."
    )
    if command == "estimate" and isinstance(settings.estimation, BayesianEstimation):
        warning = "This is a draft, with fewer searches for the mode. A higher mode may have been missed."
    return replace(
        result,
        title=f"{result.title} (draft)",
        summary={**result.summary, "draft": used},
        warnings=[warning, *result.warnings],
    )

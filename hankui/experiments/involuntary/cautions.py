"""Warnings about a calibration that `steady` and `irf` share."""

from hankui.experiments.plausibility import implausible_unemployment
from hankui.models.involuntary.settings import InvoluntarySettings, Settings
from hankui.models.involuntary.steady import SteadyState


def calibration_warnings(settings: Settings, state: SteadyState) -> list[str]:
    given, usual = settings.parameters.model_dump(), type(settings.parameters)().model_dump()
    involuntary = isinstance(settings, InvoluntarySettings)
    warnings = []
    if settings.workers:
        warnings += [
            f"parameters.{name} = {given[name]:g} is not used: with `workers` given it is an outcome, and "
            f"comes to {state.parameters[name]:.4g}. Set workers=null to make it a target."
            for name in settings.TARGETS
            if given[name] != usual[name]
        ]
    elif involuntary and given["wage_markup"] != usual["wage_markup"]:
        warnings.append(
            "parameters.wage_markup has no effect on steady-state unemployment, the labour force or the "
            "replacement ratio here, because the workers' parameters are recalibrated to meet those three "
            "targets. To see what it does to them, use the config involuntary_fixed_workers."
        )
    if (elasticity := state.parameters["inverse_labor_elasticity"]) <= 0:
        warnings.append(
            f"Labour supply slopes down in this steady state (σ_z = {elasticity:.2g}). It meets every "
            "equilibrium condition, but responses to shocks around it are not to be trusted. Stay closer "
            "to the calibration that gave `workers`."
        )
    if not involuntary:
        remedy = "It rises with parameters.wage_markup; unemployment_target sets that markup for you."
    elif settings.workers:
        remedy = "Set workers=null, and `steady` prints the workers' parameters that meet the targets."
    else:
        remedy = "Check parameters.unemployment_rate, which is a fraction."
    return warnings + implausible_unemployment(state.variables["unemployment"], remedy)

"""Targets and free parameters for `hankui calibrate`."""

from typing import Annotated

from pydantic import AfterValidator, Field, PositiveFloat

from hankui.config.base import Section
from hankui.config.shipped import suggestion
from hankui.models.hank.settings.parameters import DYNAMIC_ONLY, TIME_VARYING

# Each moment, and the parameter that mainly moves it (Kekre 2023, Tables A.5 to A.7).
PAIRED = {
    "real_rate": "government.assets",
    "wealth_to_income": "preferences.discount_factor",
    "wealth_gap": "labor.separation_by_patience",
    "share_negative_wealth": "assets.borrowing_limit",
    "mpc_low_income": "preferences.discount_spread",
    "share_receiving_ui": "ui.take_up",
    "cap_to_wage": "ui.cap",
    "income_with_ui": "income.support_with_ui",
    "income_without_ui": "income.support_without_ui",
    "unemployment_rate": "wages.bargaining_power",
    "share_long_term": "labor.duration_dependence",
    "job_loss_on_log_wage": "labor.separation_by_income",
    "duration_elasticity": "labor.search_curvature",
    "vacancies_per_unemployed": "labor.match_efficiency",
    "hiring_cost": "labor.vacancy_cost",
}
MOMENTS = (
    *PAIRED,
    "mpc",
    "mpc_employed",
    "mpc_unemployed",
    "mpc_short_term",
    "mpc_medium_term",
    "mpc_long_term",
    "annual_mpc_gap",
    "job_loss_on_wealth",
    "duration_elasticity_recipients",
    "spending_with_ui",
    "spending_after_ui",
    "spending_drop_at_exhaustion",
)
CALIBRATED = tuple(key for key in TIME_VARYING if key not in (*DYNAMIC_ONLY, "ui.duration"))


def _moments(values: dict[str, float | None]) -> dict[str, float | None]:
    for name in values:
        if name not in MOMENTS:
            raise ValueError(f"`{name}` is not a moment that can be targeted.{suggestion(name, MOMENTS)}")
    return values


def _parameters(keys: tuple[str, ...]) -> tuple[str, ...]:
    for key in keys:
        if key not in CALIBRATED:
            raise ValueError(
                f"`{key}` is not a continuous parameter of the steady state.{suggestion(key, CALIBRATED)}"
            )
    return tuple(dict.fromkeys(keys))


# A null drops a target that an extended file has.
Targets = Annotated[dict[str, float | None], AfterValidator(_moments)]


class CalibrationRequest(Section):
    targets: Targets = Field({}, description="Moments to hit; with none, `data_targets`")
    targets_from: str | None = Field(None, description="A steady-state run whose moments are the targets")
    free: Annotated[tuple[str, ...], AfterValidator(_parameters)] = Field(
        (), description="Parameters to move; with none, the one paired with each target"
    )
    weights: Annotated[dict[str, PositiveFloat], AfterValidator(_moments)] = Field(
        {}, description="Weight of each target's squared relative miss; 1 if not given"
    )
    tolerance: float = Field(1e-4, gt=0, description="Relative miss within which a target counts as hit")
    max_steps: int = Field(40, ge=1, description="Steps of the search")

"""One of the two models, from parameter values to responses in the units that the data have."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hankui.dsge import System
from hankui.errors import NoSolutionError
from hankui.models.involuntary.equations import INVOLUNTARY, STANDARD
from hankui.models.involuntary.settings import (
    FixedStandardWorkers,
    FixedWorkers,
    InvoluntarySettings,
    Settings,
)
from hankui.models.involuntary.steady import (
    SteadyState,
    involuntary_steady_state,
    standard_steady_state,
    steady_state_with_fixed_workers,
)
from hankui.models.involuntary.workers import Disutility


@dataclass(frozen=True)
class Economy:
    """The choices that are not parameters. The standard model is the one with no `disutility` form."""

    disutility: Disutility | None
    unemployment_target: float | None = None
    workers: FixedWorkers | FixedStandardWorkers | None = None

    @classmethod
    def of(cls, settings: Settings) -> "Economy":
        if isinstance(settings, InvoluntarySettings):
            return cls(settings.disutility, workers=settings.workers)
        return cls(None, settings.unemployment_target, settings.workers)

    @property
    def system(self) -> System:
        return STANDARD if self.disutility is None else INVOLUNTARY

    def steady_state(self, values: Mapping[str, float]) -> SteadyState:
        try:
            if self.disutility is None:
                slope = self.workers.disutility_slope if self.workers else None
                return standard_steady_state(values, self.unemployment_target, slope)
            if isinstance(self.workers, FixedWorkers):
                return steady_state_with_fixed_workers(values, self.disutility, self.workers)
            return involuntary_steady_state(values, self.disutility)
        except ArithmeticError:
            raise NoSolutionError(
                "No steady state: a quantity is too large or too small to compute. Look for an extreme "
                "value in parameters.capital_share or parameters.inverse_labor_elasticity."
            ) from None

    def responses(self, values: Mapping[str, float], quarters: int) -> dict[str, np.ndarray]:
        """Each series as [shock, quarter], after a rise of one standard deviation in each innovation.

        Levels have the trends in technology put back, and rates are annualised.
        """
        solution = self.system.solve(*self.steady_state(values))
        # The real rate needs inflation one quarter further on.
        paths = 100 * solution.responses(quarters + 1)
        scaled = {name: paths[:, :-1, column] for name, column in self.system.index.items()}
        next_inflation = paths[:, 1:, self.system.index["inflation"]]
        trend = scaled["trend_growth"].cumsum(axis=1)
        investment_technology = scaled["investment_technology_growth"].cumsum(axis=1)
        price_level = scaled["inflation"].cumsum(axis=1)
        series = {
            "output_pct": scaled["gdp"] + trend,
            "inflation_pp": 4 * scaled["inflation"],
            "nominal_rate_pp": 4 * scaled["rate"],
            "consumption_pct": scaled["consumption"] + trend,
            "investment_pct": scaled["investment"] + trend + investment_technology,
            "utilization_pct": scaled["utilization"],
            "investment_price_pct": -investment_technology,
            "hours_pct": scaled["hours"],
            "real_wage_pct": scaled["wage"] + trend,
            "unemployment_pp": scaled["unemployment"],
            "labor_force_pct": scaled["labor_force"],
            "real_rate_pp": 4 * (scaled["rate"] - next_inflation),
            "price_level_pct": price_level,
            "nominal_wage_pct": scaled["wage"] + trend + price_level,
        }
        if self.disutility is not None:
            series["replacement_ratio_pp"] = scaled["replacement_ratio"]
        return series

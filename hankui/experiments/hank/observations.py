"""The data of a recession: unemployment, separations, and the series that the model is not fitted to."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hankui.errors import InputError
from hankui.models.hank.settings.scenario import MonthlySeries, Scenario, month_name, month_number
from hankui.runner.job import DataFiles


@dataclass(frozen=True)
class Observations:
    """`comparisons` are in the units of the model's series, from the base month, with NaN for gaps.

    `scenario` holds all that was read and that the model needs, so it alone reproduces the run.
    """

    scenario: Scenario
    comparisons: dict[str, np.ndarray]
    notes: list[str] = field(default_factory=list)

    @property
    def unemployment_change(self) -> np.ndarray:
        return self.comparisons["unemployment_pp"] / 100

    @property
    def separations(self) -> tuple[float, ...]:
        given = self.scenario.separations and self.scenario.separations.innovations
        return (
            _covering(given, "separations.innovations", self.scenario.start, self.scenario.end)
            if given
            else ()
        )


def observe(scenario: Scenario, files: DataFiles) -> Observations:
    base = month_name(month_number(scenario.start) - 1)
    comparisons, notes = {}, _outside_the_sample(scenario)
    if files.paths:
        from hankui.data import read_series  # pandas is slow to import

        data = read_series(files.paths, files.columns)
        scenario = _with_separations(scenario, data, files.fill)
        # Files that were given only for separations need not repeat the unemployment rate.
        if "UNRATE" in data or scenario.separations is None or scenario.unemployment is None:
            rate = data.monthly("UNRATE", base, scenario.end, fill=files.fill)
            scenario = scenario.changed({"unemployment": {"first_month": base, "values": rate.tolist()}})
        else:
            notes.append("The data have no UNRATE, so the scenario's own unemployment figures were used.")
        comparisons = _untargeted(data, scenario, base)
        notes += data.notes
    if scenario.separations is not None and scenario.separations.innovations is None:
        raise InputError(
            "This scenario measures separations from labour-force data. Get them with"
            " `hankui data fetch separations --out fred.csv`, and add `--data fred.csv`."
        )
    percent = np.array(_covering(scenario.unemployment, "unemployment", base, scenario.end))
    if not (percent.min() > 0 and 1 < percent.max() < 100):
        raise InputError(
            "scenario.unemployment.values must be in percent, between 0 and 100: write 5.0 for 5%."
        )
    return Observations(scenario, {"unemployment_pp": percent[1:] - percent[0], **comparisons}, notes)


def _covering(given: MonthlySeries | None, key: str, first: str, last: str) -> tuple[float, ...]:
    values = None if given is None else given.between(month_number(first), month_number(last))
    if values is None:
        has = "is not given" if given is None else f"covers {given.first_month} to {given.last_month}"
        raise InputError(
            f"The run needs {first} to {last}, but scenario.{key} {has}. Give a file with --data"
            " (`hankui data fetch great_recession` saves one), or change scenario.start and scenario.end."
        )
    return values


def _outside_the_sample(scenario: Scenario) -> list[str]:
    start = month_number(scenario.start)
    running = [
        each.month
        for each in scenario.announcements
        if 0 < start - month_number(each.month) < len(each.durations)
    ]
    if not running:
        return []
    return [
        f"The announcement of {max(running)} comes before scenario.start and is left out, since the economy"
        f" starts in its steady state. To keep it, announce what remains of it in {scenario.start}."
    ]


def _with_separations(scenario: Scenario, data: Any, fill: bool) -> Scenario:
    given = scenario.separations
    if given is None or given.innovations is not None:
        return scenario
    if not (given.trend_start < scenario.start and scenario.end <= given.trend_end):
        raise InputError(
            "scenario.separations.trend_start must come before scenario.start, and trend_end no earlier than"
            " scenario.end. Widen the trend's sample."
        )
    from hankui.data.separations import measure_separations

    measured = measure_separations(data, given.trend_start, given.trend_end, fill)
    persistence = measured.persistence if given.persistence is None else given.persistence
    surprises = (measured.detrended - persistence * measured.detrended.shift())[scenario.start : scenario.end]
    innovations = {"first_month": scenario.start, "values": surprises.tolist()}
    return scenario.changed(
        {"separations.persistence": float(persistence), "separations.innovations": innovations}
    )


def _untargeted(data: Any, scenario: Scenario, base: str) -> dict[str, np.ndarray]:
    years = np.arange(len(scenario.months) + 1) / 12

    def read(name: str) -> np.ndarray:
        found = data.optional_monthly(name, base, scenario.end)
        return np.full(years.size, np.nan) if found is None else found.to_numpy(dtype=float)

    def change(values: np.ndarray) -> np.ndarray:
        return values - values[0]

    def growth(values: np.ndarray, trend: float = 0) -> np.ndarray:
        return 100 * (values / values[0] - (1 + trend) ** years)

    trends = scenario.annual_trends
    with np.errstate(all="ignore"):
        found = {
            "nominal_rate_pp": change(read("FEDFUNDS")),
            "vacancies_per_unemployed_pct": growth(read("JTSJOL") / read("UNEMPLOY")),
            "long_term_share_pp": change(read("LNS13025703")),
            "consumption_pct": growth(
                read("DPCERA3M086SBEA") / read("CNP16OV"), trends.get("consumption", 0)
            ),
            "nominal_wage_pct": growth(read("CES0500000003"), trends.get("wage", 0)),
            "price_level_pct": growth(read("PCEPILFE"), trends.get("prices", 0)),
        }
    return {
        name: np.where(np.isfinite(values), values, np.nan)[1:]
        for name, values in found.items()
        if np.isfinite(values[1:]).any()
    }

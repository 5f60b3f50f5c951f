"""A recession as data: its months, its UI announcements and the series that it is fitted to."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hankui.config.base import Section
from hankui.models.hank.settings.parameters import MAX_DURATION
from hankui.models.hank.settings.units import WEEKS_PER_MONTH, months_from_weeks, note_rounding

Counterfactual = Literal["no_extensions", "no_bound", "no_bound_no_extensions", "no_expiration"]


def month_number(month: str) -> int:
    return int(month[:4]) * 12 + int(month[5:]) - 1


def month_name(number: int) -> str:
    return f"{number // 12:04d}-{number % 12 + 1:02d}"


def _month(value: Any) -> str:
    match = re.fullmatch(r"(\d{4})-(0?[1-9]|1[0-2])(-\d\d?)?", str(value).strip())
    if not match:
        raise ValueError(f"write a month as YYYY-MM, such as 2008-05, not `{value}`")
    return f"{match[1]}-{int(match[2]):02d}"


Month = Annotated[str, BeforeValidator(_month)]


class Phase(Section):
    weeks: Annotated[float, AfterValidator(note_rounding)] = Field(
        ge=0, le=MAX_DURATION * WEEKS_PER_MONTH, description="Weeks of benefits"
    )
    months: int = Field(ge=0, le=3000, description="Months for which that holds")


class Announcement(Phase):
    """Replaces the whole expected path of UI duration. With `months: 0` it ends an extension."""

    month: Month
    then: tuple[Phase, ...] = Field((), description="Later phases; after the last, `ui.duration` holds")

    @property
    def durations(self) -> list[int]:
        """Months of benefits, for each month from the announcement on."""
        return [months_from_weeks(phase.weeks) for phase in (self, *self.then) for _ in range(phase.months)]


class MonthlySeries(Section):
    first_month: Month
    values: tuple[float, ...]

    @property
    def last_month(self) -> str:
        return month_name(month_number(self.first_month) + len(self.values) - 1)

    def between(self, first: int, last: int) -> tuple[float, ...] | None:
        """The values for these month numbers, both included; None if some are missing."""
        offset = month_number(self.first_month)
        if first < offset or last >= offset + len(self.values):
            return None
        return self.values[first - offset : last - offset + 1]


class Separations(Section):
    trend_start: Month = Field("1990-01", description="First month of the linear trend and the AR(1)")
    trend_end: Month = Field("2019-11", description="Their last month; the data must hold the next too")
    persistence: float | None = Field(None, gt=-1, lt=1, description="Null takes the fitted AR(1)'s")
    innovations: MonthlySeries | None = Field(None, description="Null measures them from the data files")


class Scenario(Section):
    start: Month = Field(description="First month with a surprise; the month before is the steady state")
    end: Month
    persistence: float = Field(0.95, ge=0, lt=1, description="Monthly persistence of the fitted innovations")
    announcements: tuple[Announcement, ...] = ()
    counterfactuals: tuple[Counterfactual, ...] = ("no_extensions",)
    unemployment: MonthlySeries | None = Field(None, description="In percent; used when no file has it")
    separations: Separations | None = None
    annual_trends: dict[Literal["consumption", "wage", "prices"], Annotated[float, Field(gt=-1)]] = Field(
        {}, description="Growth removed from the data that the model is compared with"
    )

    @property
    def months(self) -> list[str]:
        return [month_name(number) for number in range(month_number(self.start), month_number(self.end) + 1)]

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"end ({self.end}) comes before start ({self.start}); move one of them")
        months = [announcement.month for announcement in self.announcements]
        if twice := [month for month in months if months.count(month) > 1]:
            raise ValueError(
                f"two announcements fall in {twice[0]}; keep one, since each replaces the whole path"
            )
        return self

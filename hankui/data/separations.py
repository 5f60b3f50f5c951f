"""The monthly separation rate from labour-force counts, after Shimer (2012).

With U unemployed, E employed and S unemployed for under five weeks, and a prime for next month, the
job-finding rate is f = −log((U′ − S′)/U). The separation rate s then solves

    U′ = (1 − e^(−f−s)) s/(f+s) (E + U) + e^(−f−s) U,

which counts those who lose a job and find another between two surveys.

U′ − S′ can exceed U, as it did in April 2020: people who were outside the labour force report long spells.
The formula's f is then negative, which no rate can be, so f is zero and s accounts for the rise in U.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import exprel

from hankui.data.dataset import Dataset
from hankui.errors import InputError

SAMPLE_START, SAMPLE_END = "1990-01", "2019-11"
# The survey's redesign in January 1994 lowered the count of short spells by about a tenth.
REDESIGN, REDESIGN_FACTOR = pd.Period("1994-01", "M"), 1.1
_CORRECTED_SHORT_TERM = "short_ue_adj"
_SHORTEST_SAMPLE = 24
# U′ − S′ was 1.03 U in April 2020. Far more than U is a break in the counts, not a month's events.
_MOST_STILL_UNEMPLOYED = 1.25


class Separations(NamedTuple):
    """Monthly rates (0.03 is 3% a month), dated by the month in which the flow starts.

    detrended[t] = persistence × detrended[t − 1] + innovation[t], and the first innovation is zero.
    """

    rate: pd.Series
    detrended: pd.Series
    innovation: pd.Series
    persistence: float


def measure_separations(
    data: Dataset, start: str = SAMPLE_START, end: str = SAMPLE_END, fill: bool = False
) -> Separations:
    """The monthly separation rate, less its linear trend, as an AR(1).

    Args:
        data: The employed, unemployed and short-term unemployed, up to the month after `end`.
        start: The first month, as YYYY-MM.
        end: The last month.
        fill: Whether to interpolate gaps in the counts.

    Returns:
        The rate, its distance from trend, the innovations and their persistence.
    """
    counts = labor_counts(data, start, pd.Period(end, "M") + 1, fill)
    rate = separation_rate(*counts)
    _note_months_without_finding(data, *counts[1:], rate)
    if len(rate) < _SHORTEST_SAMPLE:
        raise InputError(
            f"{start} to {end} is too short to fit the separation rate's trend and persistence. "
            f"Use at least {_SHORTEST_SAMPLE} months."
        )
    time = np.arange(len(rate))
    detrended = rate - np.polynomial.Polynomial.fit(time, rate.to_numpy(), 1)(time)
    past, present = detrended.to_numpy()[:-1], detrended.to_numpy()[1:]
    persistence = float(past @ present / (past @ past)) if past.any() else 0.0
    innovation = pd.Series(np.r_[0.0, present - persistence * past], rate.index)
    return Separations(rate, detrended, innovation, persistence)


def labor_counts(
    data: Dataset, start: str | pd.Period, end: str | pd.Period, fill: bool = False
) -> tuple[pd.Series, pd.Series, pd.Series]:
    """The employed, the unemployed, and the short-term unemployed corrected for the redesign."""

    def count(*names: str) -> pd.Series:
        return data.monthly(next((name for name in names if name in data), names[0]), start, end, fill)

    if _CORRECTED_SHORT_TERM in data:
        # Small differences between counts decide the rate, so all three must be of one vintage.
        data = data.beside(_CORRECTED_SHORT_TERM)
        return count("employ", "CE16OV"), count("UNEMPLOY"), count(_CORRECTED_SHORT_TERM)
    short_term = count("UEMPLT5", "short_ue")
    corrected = short_term.where(short_term.index < REDESIGN, REDESIGN_FACTOR * short_term)
    return count("CE16OV", "employ"), count("UNEMPLOY"), corrected


def separation_rate(employed: pd.Series, unemployed: pd.Series, short_term: pd.Series) -> pd.Series:
    """The rate s of every month but the last."""
    counts = np.column_stack([employed, unemployed, short_term])
    rates = []
    for month, (working, jobless, _), (_, jobless_next, new_next) in zip(
        employed.index, counts, counts[1:], strict=False
    ):
        still_jobless = jobless_next - new_next
        # A share, or a count in persons beside counts in thousands, is off by a factor of 100 or more.
        one_unit = jobless < working < 500 * jobless and jobless_next < 50 * new_next
        if not (one_unit and 0 < still_jobless < _MOST_STILL_UNEMPLOYED * jobless and jobless_next < working):
            remedy = (
                "More have been unemployed for over five weeks than were unemployed a month before: look for "
                "a slip or a break in the series"
                if one_unit and still_jobless > jobless
                else "Check that all are counts of people in one unit"
            )
            raise InputError(
                f"The counts for {month} and {month + 1} give no separation rate: {working:g} employed and "
                f"{jobless:g} unemployed, then {jobless_next:g} unemployed, {new_next:g} of them for under "
                f"five weeks. {remedy}, or change the period."
            )
        finding = max(-np.log(still_jobless / jobless), 0.0)
        force = working + jobless
        rates.append(brentq(_excess, 0, 50, (finding, jobless / force, jobless_next / force), xtol=1e-15))
    return pd.Series(rates, employed.index[:-1], dtype=float)


def _note_months_without_finding(
    data: Dataset, unemployed: pd.Series, short_term: pd.Series, rate: pd.Series
) -> None:
    excess = ((unemployed - short_term).shift(-1) / unemployed - 1).dropna()
    for month, share in excess[excess > 0].items():
        data.note(
            f"In {month + 1}, those unemployed for five weeks or more outnumber all the unemployed of "
            f"{month}, by {share:.1%}. Job finding is taken as zero in {month}, which gives a "
            f"separation rate of {rate[month]:.1%} a month; the median month has {rate.median():.1%}."
        )


def _excess(separation: float, finding: float, share: float, next_share: float) -> float:
    """Next month's unemployed share of the labour force at these rates, less the one observed."""
    turnover = finding + separation
    return separation * exprel(-turnover) + share * np.exp(-turnover) - next_share

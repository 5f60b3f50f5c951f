"""The seven observables from raw U.S. series, as FRED or FRED-QD names them (the draft's section 4.2)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from hankui.data import Dataset
from hankui.data.separations import labor_counts
from hankui.errors import InputError
from hankui.models.precautionary.settings import OBSERVABLES


class Source(NamedTuple):
    """A FRED series, and the columns (mostly of FRED-QD) whose product stands in for it, times `scale`."""

    meaning: str
    stand_in: tuple[str, ...] = ()
    scale: float = 1.0


SOURCES = {
    "GDPC1": Source("real GDP"),
    "GDPDEF": Source("the GDP deflator", ("GDPCTPI",)),
    "GPDI": Source("nominal private investment", ("GPDIC1", "GPDICTPI"), 0.01),
    "PCDG": Source("nominal spending on durables", ("PCDGx", "DDURRG3Q086SBEA"), 0.01),
    "COMPNFB": Source("nominal hourly compensation", ("ULCNFB", "OPHNFB"), 0.01),
    "FEDFUNDS": Source("the federal funds rate"),
    "CNP16OV": Source("the population aged 16 and over"),
    "UNEMPLOY": Source("the unemployed, monthly"),
    "UEMPLT5": Source("those unemployed under five weeks, monthly", ("short_ue",)),
    "CE16OV": Source("the employed, monthly", ("employ",)),
}

_LEAST_FLOW = 1e-3


def missing_series(dataset: Dataset) -> list[str]:
    """The FRED ids that the files hold neither directly nor through a stand-in."""
    return [name for name in SOURCES if not source_columns(dataset, name)]


def source_columns(dataset: Dataset, name: str) -> tuple[str, ...]:
    """The columns whose product gives a FRED series; none if the files lack it."""
    if name in dataset:
        return (name,)
    stand_in = SOURCES[name].stand_in
    return stand_in if all(column in dataset for column in stand_in) else ()


def _positive(series: pd.Series) -> pd.Series:
    wrong = series[~(series > 0)]
    if len(wrong):
        raise InputError(
            f"{series.name} is {wrong.iloc[0]:g} in {wrong.index[0]}, but must be positive. "
            "Give the series in levels, not as changes."
        )
    return series


def _quarterly_rate(annual: pd.Series) -> pd.Series:
    wrong = annual[~annual.between(-10, 100)]
    if len(wrong):
        raise InputError(
            f"{annual.name} is {wrong.iloc[0]:g} in {wrong.index[0]}. Give it in percent a year."
        )
    return 100 * np.log1p(annual / 400)


def build_observables(dataset: Dataset, start: str, end: str, fill: bool = False) -> pd.DataFrame:
    """One row a quarter from `start` to `end`, in percent. The files must begin a quarter earlier."""
    first, last = pd.Period(start, "Q"), pd.Period(end, "Q")

    def level(name: str) -> pd.Series:
        columns = source_columns(dataset, name)
        product = 1.0 if columns == (name,) else SOURCES[name].scale
        for column in columns:
            product = product * _positive(dataset.quarterly(column, str(first - 1), end, fill=fill))
        return product

    def growth(series: pd.Series) -> pd.Series:
        return 100 * np.log(series).diff().iloc[1:]

    population, deflator = level("CNP16OV"), level("GDPDEF")
    counts = labor_counts(dataset, first.asfreq("M", "start") - 1, last.asfreq("M", "end"), fill)
    flows = quarterly_flows(monthly_flows(*map(_positive, counts)))
    observables = {
        "output_growth": growth(level("GDPC1") / population),
        "investment_growth": growth((level("GPDI") + level("PCDG")) / deflator / population),
        "price_inflation": growth(deflator),
        "interest_rate": _quarterly_rate(dataset.quarterly("FEDFUNDS", start, end, fill=fill)),
        "wage_inflation": growth(level("COMPNFB")),
        "separation_rate": 100 * flows["separation"],
        "job_finding_rate": 100 * flows["job_finding"],
    }
    return pd.DataFrame(observables)[list(OBSERVABLES)]


def monthly_flows(employed: pd.Series, unemployed: pd.Series, short_term: pd.Series) -> pd.DataFrame:
    """The probabilities of finding and of losing a job between each month and the one before.

    Job finding is Shimer's (2012): whoever is unemployed and not newly so has failed to find one.
    Separation is what then accounts for the unemployment rate.
    """
    job_finding = 1 - (unemployed - short_term) / unemployed.shift()
    rate = unemployed / (unemployed + employed)
    separation = (rate - (1 - job_finding) * rate.shift()) / (1 - rate.shift())
    return pd.DataFrame({"job_finding": job_finding, "separation": separation}).iloc[1:]


def quarterly_flows(monthly: pd.DataFrame) -> pd.DataFrame:
    """The off-diagonal of the product of each quarter's three monthly transition matrices."""
    finding, losing = monthly["job_finding"].to_numpy(), monthly["separation"].to_numpy()
    matrices = np.stack([1 - losing, losing, finding, 1 - finding], axis=1).reshape(-1, 3, 2, 2)
    compounded = matrices[:, 0] @ matrices[:, 1] @ matrices[:, 2]
    flows = pd.DataFrame(
        {"job_finding": compounded[:, 1, 0], "separation": compounded[:, 0, 1]},
        index=monthly.index[::3].asfreq("Q"),
    )
    # A single month may stray out of range, as April 2020 does; a whole quarter points to wrong inputs.
    impossible = flows[~((flows > _LEAST_FLOW).all(axis=1) & (flows.sum(axis=1) < 1))]
    if len(impossible):
        quarter, row = next(impossible.iterrows())
        raise InputError(
            f"UNEMPLOY, UEMPLT5 and CE16OV imply a job-finding rate of {row['job_finding']:.3g} and a "
            f"separation rate of {row['separation']:.3g} in {quarter}, which no labour market has. "
            "Check that all three count people in the same unit."
        )
    return flows

"""The estimation sample: from the user's files, or else from the observations that a config holds."""

from typing import Any, NamedTuple

import pandas as pd

from hankui.data import read_series
from hankui.errors import InputError
from hankui.models.precautionary.observables import SOURCES, build_observables, missing_series
from hankui.models.precautionary.settings import OBSERVABLES, Observations, SampleEstimation
from hankui.runner.job import DataFiles

_FETCH = "hankui data fetch precautionary --out precautionary.csv"
_SHORTEST = 12


class Sample(NamedTuple):
    """`table` has a row for each quarter and a column for each observable; NaN is a missing value."""

    table: pd.DataFrame
    notes: list[str]

    def as_observations(self) -> dict[str, Any]:
        """The value of `estimation.observations` that gives the same sample."""
        series = self.table.astype(object).where(self.table.notna(), None).to_dict("list")
        return {"start": str(self.table.index[0]), "series": series}


def read_sample(files: DataFiles, options: SampleEstimation) -> Sample:
    quarters = pd.period_range(options.start, options.end, freq="Q")
    if len(quarters) < _SHORTEST:
        raise InputError(
            f"estimation.start ({options.start}) to estimation.end ({options.end}) is {len(quarters)} "
            f"quarters. Give a sample of at least {_SHORTEST}."
        )
    if files.paths:
        sample = _from_files(files, options)
    elif options.observations is not None:
        sample = Sample(_from_config(options.observations, quarters), [])
    else:
        raise InputError(
            f"The precautionary model is estimated on data, and none were given. Get them with `{_FETCH}` "
            f"({', '.join(SOURCES)}), then add --data precautionary.csv."
        )
    for name, values in sample.table.items():
        if values.nunique() < 2:
            raise InputError(
                f"The observable {name} is missing or constant from {options.start} to {options.end}. "
                "Check its series, or change estimation.start and estimation.end."
            )
    return sample


def _from_files(files: DataFiles, options: SampleEstimation) -> Sample:
    dataset = read_series(files.paths, files.columns)
    if missing := missing_series(dataset):
        raise InputError(
            f"{files.names}: the precautionary model also needs "
            f"{', '.join(f'{name} ({SOURCES[name].meaning})' for name in missing)}. Get all its series with "
            f"`{_FETCH}`, add a file with --data, or name a column with --column {missing[0]}=COLUMN."
        )
    return Sample(build_observables(dataset, options.start, options.end, files.fill), dataset.notes)


def _from_config(observations: Observations, quarters: pd.PeriodIndex) -> pd.DataFrame:
    table = pd.DataFrame(observations.series, dtype=float)[list(OBSERVABLES)]
    table.index = pd.period_range(observations.start, periods=len(table), freq="Q")
    if not quarters.isin(table.index).all():
        raise InputError(
            f"estimation.observations holds {len(table)} quarters from {observations.start}, but "
            f"{quarters[0]} to {quarters[-1]} is needed. Change estimation.start and estimation.end, or give "
            "the raw series with --data."
        )
    return table.loc[quarters]

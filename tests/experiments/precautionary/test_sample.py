import numpy as np
import pandas as pd
import pytest

from hankui.data.fred import series_ids
from hankui.errors import InputError
from hankui.experiments.precautionary.sample import read_sample
from hankui.models.precautionary.observables import SOURCES, quarterly_flows
from hankui.models.precautionary.settings import SampleEstimation
from hankui.runner.job import DataFiles

NINETIES = {"start": "1990Q1", "end": "1999Q4"}


def read(*paths, fill=False, **options):
    return read_sample(DataFiles(paths, fill=fill), SampleEstimation(**NINETIES | options))


def assert_recovers(sample, known):
    np.testing.assert_allclose(sample.table, known[sample.table.columns], atol=1e-8)
    assert sample.table.index.equals(known.index)


def test_fetch_downloads_the_series_that_are_read():
    assert set(series_ids(["precautionary"])) == set(SOURCES)


def test_a_fred_download_gives_back_the_observables_behind_it(economy, save):
    known, quarterly, monthly = economy
    assert_recovers(read(save("fred.csv", quarterly, monthly)), known)


def test_fred_qd_columns_stand_in_for_the_nominal_series(economy, save):
    known, quarterly, monthly = economy
    drift = np.linspace(80, 120, len(quarterly))
    real = quarterly[["GDPC1"]].assign(
        GDPCTPI=quarterly["GDPDEF"],
        GPDIC1=100 * quarterly["GPDI"] / drift,
        GPDICTPI=drift,
        PCDGx=100 * quarterly["PCDG"] / drift[::-1],
        DDURRG3Q086SBEA=drift[::-1],
        ULCNFB=quarterly["COMPNFB"] / drift,
        OPHNFB=drift,
    )
    assert_recovers(read(save("qd.csv", real), save("monthly.csv", monthly)), known)


def test_months_compound_in_their_order():
    months = pd.period_range("2000-01", periods=3, freq="M")
    # Jobs are lost only in the first month, and found only in the last.
    flows = quarterly_flows(pd.DataFrame({"job_finding": [0, 0, 0.5], "separation": [0.1, 0, 0]}, months))
    assert flows.loc["2000Q1"].to_dict() == pytest.approx({"job_finding": 0.5, "separation": 0.05})


def test_every_missing_series_is_named_with_the_way_to_get_it(economy, save):
    _, quarterly, monthly = economy
    path = save("fred.csv", quarterly.drop(columns="PCDG"), monthly.drop(columns="UEMPLT5"))
    with pytest.raises(InputError, match=r"fred\.csv.*PCDG.*UEMPLT5.*hankui data fetch precautionary"):
        read(path)


@pytest.mark.parametrize(
    ("column", "change", "named"),
    [
        ("GDPC1", lambda values: values.diff().fillna(-1), "GDPC1 is -1 in 1989Q4"),
        ("UEMPLT5", lambda values: 1000 * values, "same unit"),
        ("CE16OV", lambda values: 1000 * values, "same unit"),
        ("CE16OV", lambda values: values / 1000, "same unit"),
        ("UNEMPLOY", lambda values: 1000 * values, "same unit"),
        ("FEDFUNDS", lambda values: 0 * values + 5, "interest_rate is missing or constant"),
        ("FEDFUNDS", lambda values: 100 * values, "FEDFUNDS.*percent a year"),
    ],
)
def test_a_series_in_the_wrong_form_is_refused(economy, save, column, change, named):
    tables = [
        table.assign(**{column: change(table[column])}) if column in table else table for table in economy[1:]
    ]
    with pytest.raises(InputError, match=named):
        read(save("fred.csv", *tables))


def test_a_gap_is_refused_unless_it_may_be_filled(economy, save):
    _, quarterly, monthly = economy
    path = save("fred.csv", quarterly, monthly.drop(pd.Period("1995-05", "M")))
    with pytest.raises(InputError, match="1995-05"):
        read(path)
    assert any("1995-05" in note for note in read(path, fill=True).notes)


def test_stored_observations_are_cut_to_the_sample_but_not_stretched(economy, save):
    sample = read(save("fred.csv", *economy[1:]))
    stored = sample.as_observations()
    assert read(observations=stored, start="1995Q1").table.equals(sample.table.loc["1995Q1":])
    with pytest.raises(InputError, match="40 quarters from 1990Q1"):
        read(observations=stored, end="2000Q1")
    with pytest.raises(InputError, match="at least 12"):
        read(observations=stored, end="1989Q1")


def test_the_real_sample_has_the_means_of_the_draft_and_of_the_shipped_calibration(shared):
    files = DataFiles((shared / "data/fred.csv", shared / "data/fred_qd.csv"))
    table = read_sample(files, SampleEstimation()).table
    assert len(table) == 179
    assert table.mean()[["output_growth", "price_inflation"]].tolist() == pytest.approx(
        [0.41, 0.97], abs=0.03
    )
    assert table.mean()[["job_finding_rate", "separation_rate"]].tolist() == pytest.approx(
        [79.05, 4.85], abs=0.005
    )

"""`replicate --build-sources`, on a download whose observables are known."""

import json

import numpy as np
import pytest

from hankui.data.fred import series_ids
from hankui.experiments.precautionary.sample import read_sample
from hankui.models.precautionary.settings import SampleEstimation
from hankui.runner.job import DataFiles


@pytest.fixture
def tables(economy):
    _, quarterly, monthly = economy
    others = [name for name in series_ids(["replicate"]) if name not in {*quarterly, *monthly}]
    return quarterly, monthly.assign(**dict.fromkeys(others, np.linspace(5, 6, len(monthly))))


def test_the_built_files_give_back_the_observables_and_are_never_replaced(
    cli, economy, tables, save, tmp_path
):
    words = ("replicate", "--build-sources", tmp_path / "my sources", "--data", save("download.csv", *tables))
    written = json.loads(cli(*words, "--json").stdout)["written"]
    files = tuple(tmp_path / "my sources/data" / name for name in ("fred.csv", "fred_qd.csv"))
    assert written == list(map(str, files))
    table = read_sample(DataFiles(files), SampleEstimation(start="1990Q1", end="1999Q4")).table
    np.testing.assert_allclose(table, economy[0][table.columns], atol=1e-8)
    again = cli(*words)
    assert again.exit_code == 2 and "exists" in again.stderr


def test_what_the_download_lacks_is_named(cli, tables, save, tmp_path):
    quarterly, monthly = tables
    words = ("replicate", "--build-sources", tmp_path / "sources", "--data")
    nothing = cli(*words, save("little.csv", monthly[["UNRATE"]]))
    assert nothing.exit_code == 2 and "FEDFUNDS" in nothing.stderr
    assert not (tmp_path / "sources").exists()
    partly = cli(*words, save("some.csv", quarterly.drop(columns="COMPNFB"), monthly))
    assert "Left out data/fred_qd.csv, as the data lack COMPNFB." in partly.stdout
    assert [path.name for path in (tmp_path / "sources/data").iterdir()] == ["fred.csv"]


def test_a_longer_quarterly_interest_rate_is_kept(cli, economy, tables, save, tmp_path):
    quarterly, monthly = tables
    quarterly = quarterly.assign(FEDFUNDS=monthly["FEDFUNDS"].to_numpy()[::3])
    monthly = monthly.assign(FEDFUNDS=monthly["FEDFUNDS"]["1995-01":])
    data = ("--data", save("quarterly.csv", quarterly), "--data", save("monthly.csv", monthly))
    assert cli("replicate", "--build-sources", tmp_path / "sources", *data).exit_code == 0
    files = DataFiles(tuple((tmp_path / "sources/data").iterdir()))
    table = read_sample(files, SampleEstimation(start="1990Q1", end="1999Q4")).table
    np.testing.assert_allclose(table["interest_rate"], economy[0]["interest_rate"], atol=1e-8)

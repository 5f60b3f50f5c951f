"""Which column is which series, and what is refused."""

import pandas as pd
import pytest

from hankui.data import read_series
from hankui.errors import InputError

RATES = [5.0, 5.4, 5.6, 5.8, 6.1, 6.1]


def table(heading, values=RATES, start="2008-04", step=1):
    months = pd.period_range(start, periods=step * len(values), freq="M")[::step]
    return [f"DATE,{heading}", *(f"{month}-01,{value}" for month, value in zip(months, values, strict=True))]


@pytest.mark.parametrize("heading", ["VALUE", "unempl", "UNEMP", "u", "Arbeitslosenquote", "my series"])
def test_a_lone_nameless_series_is_the_rate_and_that_is_said(save, heading):
    data = read_series(save(table(heading)))
    assert data.monthly("UNRATE").tolist() == RATES
    assert "only series" in data.notes[0]


@pytest.mark.parametrize("heading", ["FEDFUNDS", "fedfunds", "MOUR", "U6RATE", "gs10", "inflation", "log_u"])
def test_a_lone_series_that_is_something_else_is_not_the_rate(save, heading):
    with pytest.raises(InputError, match=r"no unemployment rate.*--column UNRATE="):
        read_series(save(table(heading))).monthly("UNRATE")


def test_a_nameless_series_is_judged_by_its_values_and_its_file(save):
    assert read_series(save(table("VALUE", [7637, 8395, 8575]))).names == ["VALUE"]
    assert read_series(save(table("VALUE", [0.2, -0.1, 0.3]))).names == ["VALUE"]
    assert read_series(save(table("VALUE"), "FEDFUNDS (1).csv")).names == ["FEDFUNDS"]


def test_two_nameless_files_need_column(save):
    paths = [save(table("VALUE"), "a.csv"), save(table("VALUE", [2.0] * 6), "b.csv")]
    with pytest.raises(InputError, match="--column UNRATE=FILE:COLUMN"):
        read_series(paths).monthly("UNRATE")
    data = read_series(paths, {"UNRATE": "a.csv:VALUE", "fedfunds": "b.csv"})
    assert data.monthly("UNRATE").tolist() == RATES
    assert data.monthly("FEDFUNDS").tolist() == [2.0] * 6


def test_column_overrides_the_heading(save):
    path = save(table("UNRATE,MOUR", [f"{rate},7" for rate in RATES]))
    assert read_series(path, {"unrate": "mour"}).monthly("UNRATE").tolist() == [7] * 6
    with pytest.raises(InputError, match=r"no such column.*UNRATE, MOUR"):
        read_series(path, {"UNRATE": "jobless"})


def test_a_fraction_becomes_percent_before_files_are_joined(save):
    early = save(table("UNRATE", [rate / 100 for rate in RATES[:4]]), "early.csv")
    data = read_series([save(table("UNRATE", RATES[3:], "2008-07")), early])
    assert data.monthly("UNRATE").tolist() == RATES
    assert "fraction" in data.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("UNRATE", step=3), "is quarterly"),
        (table("UNRATE", step=12), "is annual"),
        (["DATE,UNRATE", *(f"2008-04-{day:02},5.{day}" for day in range(1, 29, 7))], "daily or weekly"),
        (table("UNRATE_PC1"), "percent change"),
        (table("UNRATE_CHG"), "is a change"),
        (['UNRATE,"Unemployment Rate, Percent Change, Monthly"', *table("UNRATE")], "percent change"),
        (["Series Id:,LNS14000000", "12-Month Percent Change", *table("Value")], "percent change"),
        (table("UNRATENSA"), "not seasonally adjusted.*--column UNRATE=UNRATENSA"),
        (table("unemployment_nsa"), "not seasonally adjusted.*--column UNRATE=unemployment_nsa"),
        (["Series Id:,LNU04000000", *table("Value")], "not seasonally adjusted"),
        (["Not Seasonally Adjusted", *table("Value")], "not seasonally adjusted"),
        (table("VALUE", [5.6, *[5.0] * 11] * 6, "2005-01"), "not seasonally adjusted"),
        (table("UNRATE", start="2008-05"), "starts in 2008-05"),
        (table("UNRATE", RATES[:5]), "ends in 2008-08, but 2008-04 to 2008-09 is needed"),
        ([*table("UNRATE"), "2008-05-15,5.5"], "line 8: UNRATE gives 2008-05 twice.*line 3"),
        (table("UNRATE,UNRATE", [f"{rate},7" for rate in RATES]), "given twice.*Rename"),
        (table("UNRATE", [5.0, -999, *RATES[2:]]), "-999 in 2008-05"),
        (table("UNRATE", [5.0, 0.054, *RATES[2:]]), "jumps from 5 in 2008-04 to 0.054"),
        (table("UNRATE", [5.0, ".", "", *RATES[3:]]), "no value for 2008-05 to 2008-06.*--fill"),
    ],
)
def test_what_cannot_serve_is_refused(save, content, message):
    with pytest.raises(InputError, match=message):
        read_series(save(content)).monthly("UNRATE", "2008-04", "2008-09")


def test_naming_the_column_admits_an_unadjusted_rate_but_not_a_change(save):
    data = read_series(save(table("UNRATENSA")), {"UNRATE": "UNRATENSA"})
    assert data.monthly("UNRATE").tolist() == RATES
    assert "not seasonally adjusted" in data.notes[0]
    with pytest.raises(InputError, match="percent change"):
        read_series(save(table("UNRATE_PCH")), {"UNRATE": "UNRATE_PCH"})


def test_fill_interpolates_records_and_never_extrapolates(save):
    data = read_series(save(table("UNRATE", [5.0, ".", ".", 5.9, 6.1, "."])))
    assert data.monthly("UNRATE", "2008-07", "2008-08").tolist() == [5.9, 6.1]
    assert data.notes == []
    assert data.monthly("UNRATE", "2008-05", "2008-07", fill=True).tolist() == pytest.approx([5.3, 5.6, 5.9])
    assert "2008-05 to 2008-06; filled" in data.notes[0]
    with pytest.raises(InputError, match="ends in 2008-08"):
        data.monthly("UNRATE", "2008-04", "2008-09", fill=True)


def test_files_that_disagree_are_never_spliced(save):
    old = save(table("PCEPILFE", [100, 101, 102]), "old.csv")
    new = save(table("PCEPILFE", [90, 91, 92], "2008-06"), "new.csv")
    data = read_series([old, new])
    assert data.monthly("PCEPILFE", "2008-04", "2008-05").tolist() == [100, 101]
    with pytest.raises(InputError, match=r"twice for 2008-06.*--column PCEPILFE=old.csv:PCEPILFE"):
        data.monthly("PCEPILFE", "2008-05", "2008-07")
    chosen = read_series([old, new], {"PCEPILFE": "new.csv:PCEPILFE"})
    assert chosen.monthly("PCEPILFE").tolist() == [90, 91, 92]


def test_a_fault_in_one_column_does_not_bar_the_others(save):
    data = read_series(save(table("UNRATE,FEDFUNDS", ["5.0,2.3", "5.4,oops", "5.6,2.0"])))
    assert data.monthly("UNRATE").tolist() == RATES[:3]
    assert data.optional_monthly("FEDFUNDS", "2008-04", "2008-06") is None
    assert "FEDFUNDS is left out" in data.notes[0]


def test_optional_series_may_be_absent_or_partial(save):
    data = read_series(save(table("FEDFUNDS", [2.3, 2.0])))
    assert data.optional_monthly("JTSJOL", "2008-04", "2008-06") is None
    assert data.optional_monthly("FEDFUNDS", "2020-01", "2020-06") is None
    assert data.optional_monthly("FEDFUNDS", "2008-03", "2008-06").fillna(-1).tolist() == [-1, 2.3, 2.0, -1]


def test_quarters_come_from_quarterly_data_or_else_from_whole_quarters_of_months(save):
    monthly = save(table("FEDFUNDS", [9, 1, 2, 3, 4, 5, 6, 9], "2008-03"), "monthly.csv")
    quarterly = save(table("FEDFUNDS", [7, 8, 9], "2008-09", step=3), "quarterly.csv")
    assert read_series(monthly).quarterly("FEDFUNDS").rename(str).to_dict() == {"2008Q2": 2, "2008Q3": 5}
    both = read_series([quarterly, monthly])
    assert both.quarterly("FEDFUNDS", "2008Q3", "2008Q4").tolist() == [7, 8]
    assert both.quarterly("FEDFUNDS", "2008Q2", "2008Q3").tolist() == [2, 5]
    assert both.monthly("FEDFUNDS", "2008-09", "2008-09").tolist() == [6]


@pytest.mark.parametrize("number", ["01", "02", "03", "04", "06", "07", "08", "10", "11", "13", "17"])
def test_real_downloads(shared, number):
    data = read_series((shared / "data/shapes").glob(f"{number}_*"))
    rate = data.monthly("UNRATE", "2008-04", "2014-12")
    assert (rate["2008-04"], rate["2009-10"]) == (5.0, 10.0)
    assert bool(data.notes) == (number in ("03", "08", "17"))


@pytest.mark.parametrize(
    ("number", "name", "message"),
    [
        ("05", "UNRATE", "is quarterly"),
        ("09", "UNRATE", "starts in 2010-01"),
        ("15", "UNRATE_PCH", "percent change, and quarterly"),
        ("21", "UNRATENSA", "not seasonally adjusted"),
        ("22", "CPIAUCSL", "no unemployment rate"),
    ],
)
def test_real_downloads_that_cannot_serve(shared, number, name, message):
    data = read_series((shared / "data/shapes").glob(f"{number}_*"))
    assert name in data
    with pytest.raises(InputError, match=message):
        data.monthly("UNRATE", "2008-04", "2014-12")


def test_means_of_months_agree_with_fred_qd(shared):
    monthly, quarterly = (read_series(shared / "data" / name) for name in ("fred.csv", "fred_qd.csv"))
    span = ("UNRATE", "1959Q1", "2014Q4")
    assert (monthly.quarterly(*span) - quarterly.quarterly(*span)).abs().max() < 1e-4

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from hankui.data import read_series
from hankui.data.separations import measure_separations
from hankui.errors import InputError

MONTHS = pd.period_range("1992-01", "1996-01", freq="M")


def survey(separation, finding):
    """The counts from a continuous-time chain: employed, unemployed at the last survey, newly unemployed."""
    counts = [np.array([94_000.0, 4_000.0, 2_000.0])]
    for s, f in zip(separation, finding, strict=True):
        employed, *unemployed = counts[-1]
        counts.append(np.array([employed, sum(unemployed), 0]) @ expm([[-s, 0, s], [f, -f, 0], [f, 0, -f]]))
    employed, long_term, short_term = np.transpose(counts)
    return pd.DataFrame(
        {"CE16OV": employed, "UNEMPLOY": long_term + short_term, "UEMPLT5": short_term}, MONTHS
    )


@pytest.fixture
def flows():
    rng = np.random.default_rng(1)
    separation = 0.035 - 1e-4 * np.arange(48) + rng.normal(0, 0.002, 48)
    return separation, survey(separation, rng.uniform(0.3, 0.6, 48))


def measure(save, counts, end="1995-12"):
    return measure_separations(read_series(save(counts.to_csv(index_label="date"))), "1992-01", end)


def test_recovers_the_rate_behind_a_survey_that_undercounts_from_1994(save, flows):
    separation, counts = flows
    counts.loc["1994-01":, "UEMPLT5"] /= 1.1
    assert measure(save, counts).rate.to_numpy() == pytest.approx(separation, abs=1e-12)


def test_a_corrected_count_is_not_corrected_again(save, flows):
    separation, counts = flows
    counts.columns = ["employ", "unemploy", "short_ue_adj"]
    assert measure(save, counts).rate.to_numpy() == pytest.approx(separation, abs=1e-12)


def test_trend_and_innovations_meet_the_normal_equations(save, flows):
    rate, detrended, innovation, persistence = measure(save, flows[1])
    assert np.diff(rate - detrended, 2) == pytest.approx(0, abs=1e-14)
    assert np.vander(np.arange(48), 2).T @ detrended.to_numpy() == pytest.approx(0, abs=1e-12)
    assert (innovation * detrended.shift()).sum() == pytest.approx(0, abs=1e-16)
    assert (persistence * detrended.shift() + innovation)[1:].tolist() == pytest.approx(
        detrended[1:].tolist()
    )


@pytest.mark.parametrize(("name", "factor"), [("UEMPLT5", 0.001), ("UEMPLT5", 1000), ("CE16OV", 1000)])
def test_counts_in_different_units_are_refused(save, flows, name, factor):
    counts = flows[1]
    counts[name] *= factor
    with pytest.raises(InputError, match=r"1992-01 and 1992-02.*one unit"):
        measure(save, counts)


def test_a_month_in_which_long_spells_outnumber_last_months_unemployed(save, flows):
    counts = flows[1].rename(columns={"CE16OV": "employ", "UEMPLT5": "short_ue_adj"})
    before = measure(save, counts).rate
    employed, unemployed, _ = counts.loc["1995-12"]
    # With nobody finding a job, employment decays at the separation rate.
    lost = employed * (1 - np.exp(-0.1))
    counts.loc["1996-01"] = [employed - lost, unemployed + lost, lost - 0.03 * unemployed]
    data = read_series(counts)
    rate = measure_separations(data, "1992-01", "1995-12").rate
    assert rate.tolist() == pytest.approx([*before[:-1], 0.1], abs=1e-12)
    assert "by 3.0%. Job finding is taken as zero in 1995-12" in data.notes[0]
    counts.loc["1996-01", "short_ue_adj"] = lost - unemployed
    with pytest.raises(InputError, match="a break in the series"):
        measure(save, counts)


def test_the_pandemic(shared):
    data = read_series(shared / "data/fred.csv")
    rate = measure_separations(data, "1990-01", "2023-08").rate
    assert (str(rate.idxmax()), len(data.notes)) == ("2020-03", 1)
    assert rate.max() == pytest.approx(-np.log(1 - (23_050 - 7_184) / 155_353))


def test_too_short_a_sample_is_refused(save, flows):
    with pytest.raises(InputError, match="at least 24 months"):
        measure(save, flows[1], end="1992-06")


@pytest.mark.parametrize("names", [["labor_flows.csv"], ["fred.csv", "labor_flows.csv"]])
def test_agrees_with_the_authors_series(shared, names):
    published = pd.read_csv(shared / "reference/separation_rate.csv")
    ours = measure_separations(read_series(shared / "data" / name for name in names))
    assert ours.persistence == pytest.approx(0.4891, abs=5e-5)
    for name in ("rate", "detrended", "innovation"):
        assert getattr(ours, name).to_numpy() == pytest.approx(published[name].to_numpy(), abs=1e-5)

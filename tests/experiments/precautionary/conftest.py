import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def economy():
    """Raw series made from known observables: (observables, quarterly series, monthly series)."""
    rng = np.random.default_rng(3)
    quarters = pd.period_range("1989Q4", "1999Q4", freq="Q")
    months = pd.period_range("1989-10", "1999-12", freq="M")
    means = {"output_growth": 0.4, "investment_growth": 0.4, "price_inflation": 1, "wage_inflation": 1.4}
    known = pd.DataFrame(
        {name: rng.normal(mean, 0.3, len(quarters)) for name, mean in means.items()}, quarters
    )
    known["interest_rate"] = rng.normal(1.5, 0.2, len(quarters))

    finding, losing = rng.uniform(0.4, 0.46, len(quarters)), rng.uniform(0.024, 0.028, len(quarters))
    # Three months at the same rates: the gap to the resting point shrinks by (1 − f − s)³.
    closed = (1 - (1 - finding - losing) ** 3) / (finding + losing)
    known["job_finding_rate"], known["separation_rate"] = 100 * finding * closed, 100 * losing * closed

    level = np.exp(known.cumsum() / 100)
    population = pd.Series(np.linspace(190_000, 210_000, len(quarters)), quarters)
    spending = level["investment_growth"] * level["price_inflation"] * population / 100
    quarterly = pd.DataFrame(
        {
            "GDPC1": level["output_growth"] * population / 20,
            "GDPDEF": 100 * level["price_inflation"],
            "GPDI": 0.7 * spending + 20 * np.sin(np.arange(len(quarters))),
            "PCDG": 0.3 * spending - 20 * np.sin(np.arange(len(quarters))),
            "COMPNFB": 50 * level["wage_inflation"],
        }
    )
    rows, unemployed, force = [], 7000.0, 125_000
    for month, found, lost in zip(months, finding.repeat(3), losing.repeat(3), strict=True):
        newly = lost * (force - unemployed)
        unemployed = (1 - found) * unemployed + newly
        rows.append((unemployed, newly / (1.1 if month.year >= 1994 else 1), force - unemployed))
    monthly = pd.DataFrame(rows, months, ["UNEMPLOY", "UEMPLT5", "CE16OV"])
    monthly["CNP16OV"] = population.to_numpy().repeat(3)
    monthly["FEDFUNDS"] = 400 * np.expm1(known["interest_rate"].to_numpy().repeat(3) / 100)
    return known.iloc[1:], quarterly, monthly


@pytest.fixture
def save(tmp_path):
    """Write tables into one file as FRED does, dated by the first day of the period."""

    def write(name, *tables):
        joined = pd.concat([table.to_timestamp() for table in tables], axis=1, sort=True)
        joined.to_csv(tmp_path / name, index_label="observation_date")
        return tmp_path / name

    return write

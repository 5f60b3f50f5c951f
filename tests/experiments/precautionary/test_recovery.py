import numpy as np
import pandas as pd

from hankui.experiments.precautionary.estimate import estimate
from hankui.experiments.precautionary.sample import Sample
from hankui.models.precautionary.likelihood import simulate_sample
from hankui.models.precautionary.settings import OBSERVABLES, PrecautionarySettings
from hankui.runner.job import Job

# None is the shipped value, from which the search starts.
TRUTH = {
    "growth_pct": 0.5,
    "inflation_pct": 0.9,
    "investment_adjustment": 2.2,
    "habit": 0.65,
    "price_stickiness": 0.6,
    "rate_smoothing": 0.65,
    "inflation_response": 1.7,
    "growth_response": 0.4,
    "preference_persistence": 0.7,
    "wage_persistence": 0.85,
    "investment_persistence": 0.8,
    "wage_sd": 0.007,
    "investment_sd": 0.015,
    "destruction_sd": 0.08,
    "technology_sd": 0.008,
    "preference_sd": 0.1,
    "monetary_sd": 0.004,
    "matching_sd": 0.1,
}


def test_all_eighteen_parameters_are_recovered_from_a_simulated_sample():
    shipped = PrecautionarySettings()
    quarters = pd.period_range("1964Q1", "2008Q3", freq="Q")
    values = simulate_sample(shipped.parameters.model_dump() | TRUTH, len(quarters), np.random.default_rng(0))
    observations = Sample(pd.DataFrame(values, quarters, list(OBSERVABLES)), []).as_observations()
    observations["series"]["wage_inflation"][10:14] = [None] * 4
    options = {"observations": observations, "match_flow_means": False, "draws": 0, "starts": 1}

    found = estimate(
        Job(shipped.changed({f"estimation.{key}": value for key, value in options.items()}))
    ).series

    assert found["parameter"] == list(TRUTH)
    truth, spread = np.array(list(TRUTH.values())), np.array(found["approximate_sd"])
    errors = (found["mode"] - truth) / spread
    assert np.abs(errors).max() < 3
    assert np.sqrt(np.mean(errors**2)) < 1.5
    assert np.median(spread / truth) < 0.1

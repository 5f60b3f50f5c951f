import numpy as np
import pytest

from hankui.errors import NoSolutionError
from hankui.models.bargaining.settings import BargainingSettings
from hankui.models.bargaining.solutions import Solutions
from hankui.models.bargaining.welfare import consumption_gain, trace_welfare

ROCA = BargainingSettings()


def at_rates(*rates):
    return Solutions(ROCA.changed({"analysis.replacement_rates": rates}))


@pytest.mark.parametrize("aversion", [0.5, 1, 2])
def test_the_gain_recovers_a_rise_in_everybodys_consumption(aversion):
    def outcome(consumption):
        utility = np.mean(
            np.log(consumption) if aversion == 1 else (consumption ** (1 - aversion) - 1) / (1 - aversion)
        )
        return Solutions(ROCA).outcome("limit")._replace(utility=utility, welfare=utility - 0.3)

    consumption = np.array([0.4, 1.1, 2.0])
    assert consumption_gain(outcome(1.07 * consumption), outcome(consumption), aversion) == pytest.approx(7)


def test_a_gain_beyond_the_bound_of_utility_is_none():
    base = Solutions(ROCA).outcome("limit")
    assert consumption_gain(base._replace(welfare=2), base, 2) is None


@pytest.mark.parametrize("method", ["limit", "first_order"])
def test_the_optimum_is_the_best_of_a_fine_grid(method):
    rates = np.arange(0, 0.4, 0.002)
    welfare = [Solutions(ROCA.changed({"replacement_rate": rate})).outcome(method).welfare for rate in rates]
    assert trace_welfare(Solutions(ROCA), method).optimal_rate == pytest.approx(
        rates[np.argmax(welfare)], abs=0.002
    )


def test_insurance_raises_wages_and_costs_jobs_and_capital_as_in_figure_3():
    outcomes = [each.outcome("limit") for each in trace_welfare(Solutions(ROCA), "limit").economies.values()]
    for name, sign in {"wage": 1, "unemployment_rate": 1, "vacancies": -1, "capital": -1}.items():
        assert np.all(sign * np.diff([getattr(outcome, name) for outcome in outcomes]) > 0)


def test_rates_with_no_equilibrium_are_set_aside():
    curve = trace_welfare(at_rates(0, 0.1, 0.99), "first_order")
    assert list(curve.economies) == [0, 0.1]
    assert "job-creation" in curve.failures[0.99]
    assert curve.optimal_rate == pytest.approx(
        trace_welfare(Solutions(ROCA), "first_order").optimal_rate, abs=0.002
    )
    with pytest.raises(NoSolutionError, match="None of"):
        trace_welfare(at_rates(0.9, 0.99), "limit")

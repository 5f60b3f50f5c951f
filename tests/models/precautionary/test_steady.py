import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from hankui.errors import NoSolutionError
from hankui.models.precautionary.equations import BENCHMARK, CONSTANT_RISK
from hankui.models.precautionary.settings import Parameters
from hankui.models.precautionary.steady import moments, steady_state

SHIPPED = Parameters().model_dump()


def test_the_shares_are_those_of_the_draft():
    found = moments(steady_state(SHIPPED))
    assert found["labor_share"] == pytest.approx(0.6335, abs=5e-5)
    rental_rate = math.exp(0.003999) / 0.9985 - 1 + 0.025
    assert found["capital_to_output"] == pytest.approx(0.36 / rental_rate)


def test_the_published_discount_factor_goes_with_more_separations():
    found = moments(steady_state(SHIPPED | {"separation": 0.061}))
    assert found["worker_discount"] == pytest.approx(0.9835, abs=5e-5)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.fixed_dictionaries(
        {
            "risk_aversion": st.floats(0.9, 3),
            "consumption_ratio": st.floats(0.6, 0.8),
            "replacement_rate": st.floats(0.45, 0.6),
            "borrowing_limit": st.floats(0, 2),
            "capital_share": st.floats(0.2, 0.45),
            "markup": st.floats(1.05, 1.6),
            "habit": st.floats(0, 0.95),
            "growth_pct": st.floats(0, 1),
            "job_finding": st.floats(0.7, 0.88),
            "separation": st.floats(0.01, 0.1),
        }
    )
)
def test_the_closed_form_satisfies_both_economies(changes):
    try:
        steady = steady_state(SHIPPED | changes)
    except NoSolutionError:
        assume(False)
    for system in (BENCHMARK, CONSTANT_RISK):
        assert system.check_steady(steady.parameters, steady.variables) < 1e-10


@pytest.mark.parametrize("finding", [0.6, 0.7, 0.73, 0.8])
def test_condition_32_holds_just_when_the_newly_unemployed_would_save_nothing(finding):
    # Consumption by the budgets alone, which do not involve the job-finding rate except through the tax.
    separation, bond_return = SHIPPED["separation"], 1 / SHIPPED["employer_discount"]
    net_wage, cost = 1 - 0.5 * separation / finding, 1 - bond_return * (1 - separation)
    employed = (net_wage + cost * 0.5 / bond_return) / (1 + cost * 0.8 / bond_return)
    discount = SHIPPED["employer_discount"] / (1 - separation + separation / 0.8)

    def loss(kept):
        later = (1 - finding) * math.log(0.5 + bond_return * kept) + finding * bond_return * kept / employed
        return -math.log(0.8 * employed - kept) - discount * later

    saves = minimize_scalar(loss, bounds=(-0.2, 0.2), method="bounded").x > 0
    assert saves == (finding < 0.72)
    if saves:
        with pytest.raises(NoSolutionError, match=r"\(32\)"):
            steady_state(SHIPPED | {"job_finding": finding})
    else:
        assert steady_state(SHIPPED | {"job_finding": finding}).existence.newly_unemployed_euler < 1


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"consumption_ratio": 0.5}, r"\(33\)"),
        ({"consumption_ratio": 0.95}, r"\(32\)"),
        ({"separation": 0.3}, "`separation` plus `job_finding`"),
        ({"replacement_rate": 0.99}, "replacement_rate"),
        ({"borrowing_limit": 400}, "borrowing_limit"),
        ({"vacancy_cost_share": 0.9}, "vacancy_cost_share"),
        ({"risk_aversion": 0.2}, "employer_discount"),
        ({"growth_pct": -1, "habit": 0.999}, "habit"),
        ({"growth_pct": -4}, "growth_pct"),
        ({"inflation_pct": 1e6}, "inflation_pct"),
        ({"capital_share": 0.001}, "capital_share"),
        ({"risk_aversion": 5000}, "floating point"),
        ({"capital_share": 0.9999}, "floating point"),
    ],
)
def test_a_failure_names_its_cause(changes, named):
    with pytest.raises(NoSolutionError, match=named):
        steady_state(SHIPPED | changes)

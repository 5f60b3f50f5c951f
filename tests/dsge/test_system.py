import pickle
import subprocess
import sys

import numpy as np
import pytest

from hankui.dsge import IndeterminacyError, NoStableSolutionError, System, exp, log, sqrt
from hankui.dsge.qz import Pencil
from hankui.errors import NoSolutionError


def growth_equations(past, now, future, steady, shock, p):
    return {
        "euler": 1 / now.consumption
        - p.discount * p.share * future.output / (now.capital * future.consumption),
        "output": now.output - exp(now.technology) * past.capital**p.share,
        "resources": log(now.consumption + now.capital) - log(now.output),
        "technology": now.technology - 0.9 * past.technology - 0.01 * shock.technology,
        "root": now.root - sqrt(now.output / steady.output),
    }


GROWTH = System(
    growth_equations,
    logs=("consumption", "capital", "output", "root"),
    levels=("technology",),
    shocks=("technology",),
)
PARAMETERS = {"discount": 0.96, "share": 0.3}
CAPITAL = (0.96 * 0.3) ** (1 / 0.7)
STEADY = {
    "capital": CAPITAL,
    "output": CAPITAL**0.3,
    "consumption": CAPITAL**0.3 - CAPITAL,
    "technology": 0.0,
    "root": 1.0,
}


@pytest.mark.parametrize("seed", range(10))
def test_the_three_equation_model_matches_its_closed_form(new_keynesian, seed):
    aversion, slope, reaction, rho = np.random.default_rng(seed).uniform(
        [0.5, 0.01, 1.05, 0], [4, 1, 3, 0.95]
    )
    solution = new_keynesian(risk_aversion=aversion, slope=slope, reaction=reaction, persistence=rho)
    scale = 1 / ((1 - 0.99 * rho) * aversion * (1 - rho) + slope * (reaction - rho))
    policy = 0.25 * rho ** np.arange(12)
    response = solution.response("monetary", 12)
    np.testing.assert_allclose(response["gap"], -(1 - 0.99 * rho) * scale * policy, atol=1e-12)
    np.testing.assert_allclose(response["inflation"], -slope * scale * policy, atol=1e-12)


def test_the_growth_model_matches_its_exact_log_linear_policy():
    response = GROWTH.solve(PARAMETERS, STEADY).response("technology", 20, size=-2)
    periods = np.arange(1, 21)
    exact = -0.02 * (0.9**periods - 0.3**periods) / (0.9 - 0.3)
    for name in ("capital", "consumption", "output"):
        np.testing.assert_allclose(response[name], exact, atol=1e-14)
    np.testing.assert_allclose(response["root"], exact / 2, atol=1e-14)


def test_the_taylor_principle_separates_determinacy_from_indeterminacy(new_keynesian):
    assert new_keynesian(reaction=1.001).response("monetary", 1)["gap"][0] < 0
    with pytest.raises(IndeterminacyError, match="1 unstable roots for 2 forward"):
        new_keynesian(reaction=0.999)


def test_an_explosive_shock_has_no_stable_solution(new_keynesian):
    with pytest.raises(NoStableSolutionError, match="3 unstable roots for 2 forward"):
        new_keynesian(persistence=1.05)


def test_the_right_count_of_roots_in_the_wrong_places_is_no_solution(new_keynesian):
    def unrelated(past, now, future, steady, shock, p):
        return {"stock": now.stock - 2 * past.stock - shock.news, "price": now.price - 2 * future.price}

    with pytest.raises(NoStableSolutionError, match="rank condition"):
        System(unrelated, levels=("stock", "price"), shocks=("news",)).solve({}, {"stock": 0, "price": 0})


def test_an_unseen_shock_moves_only_the_rate_and_is_then_a_known_state(new_keynesian):
    late, seen = new_keynesian(unseen=True, smoothing=0.6), new_keynesian(smoothing=0.6)
    path = late.response("monetary", 30)
    assert (path["gap"][0], path["inflation"][0], path["rate"][0]) == (0, 0, pytest.approx(0.25))
    gap, inflation, rate = path["gap"], path["inflation"], path["rate"]
    np.testing.assert_allclose(gap[1:-1], gap[2:] - rate[1:-1] + inflation[2:], atol=1e-12)
    np.testing.assert_allclose(late.responses(8)[1], seen.responses(8)[1])


@pytest.mark.parametrize("seed", range(40))
def test_any_pattern_of_leads_and_lags_gives_the_fixed_point_of_time_iteration(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 7)
    has_lag, has_lead = rng.random((2, count)) < 0.5
    past, now, future = rng.uniform(-0.3, 0.3, (3, count, count)) / count
    past, now, future = past * has_lag, now + np.eye(count), future * has_lead[:, None]
    shocks = rng.normal(size=(count, 2))
    expected = np.zeros((count, count))
    for _ in range(100):
        expected = -np.linalg.solve(now + future @ expected, past)
    pencil = Pencil(count, np.flatnonzero(has_lag), np.flatnonzero(has_lead))
    policy, impact, _ = pencil.solve(np.hstack([past, now, future, shocks]))
    np.testing.assert_allclose(policy, expected[:, has_lag], atol=1e-12)
    np.testing.assert_allclose((now + future @ expected) @ impact, -shocks, atol=1e-12)


@pytest.mark.parametrize("check", [GROWTH.check_steady, GROWTH.solve])
def test_a_wrong_steady_state_names_its_worst_equation(check):
    with pytest.raises(NoSolutionError, match="equation `root`"):
        check(PARAMETERS, STEADY | {"root": 1.01})


@pytest.mark.parametrize("check", [GROWTH.check_steady, GROWTH.solve])
@pytest.mark.parametrize("capital", [-0.01, 0.0, np.nan])
def test_an_impossible_steady_state_is_no_solution(check, capital):
    with pytest.raises(NoSolutionError):
        check(PARAMETERS, STEADY | {"capital": capital})


def test_a_repeated_equation_is_reported():
    def repeated(past, now, future, steady, shock, p):
        total = now.first + now.second - 0.5 * past.first - shock.news
        return {"once": total, "twice": 2 * total}

    with pytest.raises(IndeterminacyError, match="repeats"):
        System(repeated, levels=("first", "second"), shocks=("news",)).solve({}, {"first": 0, "second": 0})


def test_mistakes_in_a_declaration_are_named():
    with pytest.raises(ValueError, match="twice: capital"):
        System(growth_equations, logs=("capital",), levels=("capital",), shocks=())
    with pytest.raises(AttributeError, match="`technology`"):
        System(growth_equations, logs=GROWTH.logs, shocks=("technology",)).solve(PARAMETERS, STEADY)
    with pytest.raises(ValueError, match="5 equations cannot determine 6"):
        System(growth_equations, levels=(*GROWTH.variables, "spare"), shocks=GROWTH.shocks).solve({}, {})


def test_a_solved_system_can_be_sent_to_another_process():
    before = GROWTH.solve(PARAMETERS, STEADY)
    after = pickle.loads(pickle.dumps(GROWTH)).solve(PARAMETERS, STEADY)
    np.testing.assert_array_equal(after.policy, before.policy)


def test_checking_a_steady_state_loads_no_heavy_library():
    script = (
        "import sys; from hankui.dsge import System, log\n"
        "system = System(lambda past, now, *_: {'one': log(now.x)}, logs=['x'], shocks=[])\n"
        "print(system.check_steady({}, {'x': 1.0}), {'sympy', 'scipy', 'numba'} & set(sys.modules))"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert output.stdout.strip() == "0.0 set()"

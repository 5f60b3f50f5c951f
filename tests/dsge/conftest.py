import pytest

from hankui.dsge import System


def new_keynesian_equations(past, now, future, steady, shock, p):
    return {
        "euler": now.gap - future.gap + (now.rate - future.inflation - now.demand) / p.risk_aversion,
        "phillips": now.inflation - p.discount * future.inflation - p.slope * now.gap,
        "rule": now.rate - p.smoothing * past.rate - p.reaction * now.inflation - now.policy,
        "policy": now.policy - p.persistence * past.policy - 0.25 * shock.monetary,
        "demand": now.demand - 0.8 * past.demand - 0.5 * shock.demand,
    }


@pytest.fixture(scope="session")
def new_keynesian():
    """Solves the three-equation model, with any parameters changed."""
    variables = ("gap", "inflation", "rate", "policy", "demand")
    declared = {"levels": variables, "shocks": ("monetary", "demand")}
    seen = System(new_keynesian_equations, **declared)
    late = System(
        new_keynesian_equations, **declared, unseen={"monetary": {"rate": "rule", "policy": "policy"}}
    )
    usual = {
        "risk_aversion": 1.0,
        "discount": 0.99,
        "slope": 0.1,
        "reaction": 1.5,
        "smoothing": 0.0,
        "persistence": 0.5,
    }

    def solve(unseen=False, **changes):
        return (late if unseen else seen).solve(usual | changes, dict.fromkeys(variables, 0.0))

    return solve

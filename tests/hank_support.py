"""Small HANK economies for tests, each solved once."""

from functools import cache

from hankui.models.hank.episodes.response import respond
from hankui.models.hank.path.jacobian import household_jacobians
from hankui.models.hank.settings.parameters import DYNAMIC_ONLY, parameter_fields
from hankui.models.hank.steady.solver import solve_steady
from hankui.runner.request import Request, prepare

SMALL = {"grid.points": 30, "solver.horizon": 72}
SMALL_FLAGS = [word for key, value in SMALL.items() for word in ("--set", f"{key}={value}")]
FEW_TYPES = {
    "grid.points": 24,
    "grid.spacing": "dense",
    "preferences.types": 2,
    "income.states": 3,
    "income.transitory_states": 2,
    "solver.horizon": 180,
}
# Unlike the baseline in every size, and with curved utility.
ODD = {
    "preferences.types": 2,
    "preferences.risk_aversion": 2.5,
    "income.variance": 0.008,
    "preferences.discount_spread": 0.003,
    "income.states": 4,
    "income.mobility_out_of_work": 0.7,
    "income.transitory_states": 2,
    "labor.separation_by_income": -0.005,
    "labor.duration_plateau": 8,
    "labor.search_curvature": 4,
    "ui.duration": 4,
    "grid.points": 37,
}


def settings_of(changes=None, *, config="baseline", shock=None, scenario=None, small=True):
    overrides = {**(SMALL if small else {}), **(changes or {})}
    return prepare(Request("steady", config, shock, scenario, overrides)).settings


_SOLVED = {}


def solved_for(settings):
    key = tuple(settings.value_at(name) for name in parameter_fields() if name not in DYNAMIC_ONLY)
    if key not in _SOLVED:
        _SOLVED[key] = solve_steady(settings)
    return _SOLVED[key]


@cache
def jacobians_for(steady, horizon):
    return household_jacobians(steady, horizon)


def response_to(shock, changes=None, *, small=True):
    settings = settings_of(changes, shock=shock, small=small)
    solved = solved_for(settings)
    return respond(settings, settings.shock, solved, jacobians_for(solved.state, settings.solver.horizon))


def only(key, **change):
    """The overrides that make `change` to `key` the whole shock."""
    return {"shock.target": None, "shock.changes": {}, f"shock.changes.{key}": change}


# Coarse enough for whole commands that solve many paths.
TINY = {"grid.spacing": "dense", "grid.points": 32, "solver.horizon": 72, "solver.tolerance": 1e-5}


def step(key, size, months=12, **more):
    """A policy file's contents, for one change."""
    return {"shock": {"changes": {key: {"kind": "step", "size": size, "months": months}}, **more}}


def trigger(*tiers, **rule):
    return {"shock": {"triggers": {"months": 24, **rule, "tiers": list(tiers)}}}


def episode(*rates, start="2011-01", before="2010-12", **more):
    """A scenario whose first rate is that of the month `before`."""
    end = f"{start[:5]}{len(rates) - 1:02d}"
    figures = {"first_month": before, "values": list(rates)}
    return {
        "regime": "taylor",
        "wages": {"rigidity": 0.94},
        "scenario": {"start": start, "end": end, "unemployment": figures, **more},
    }

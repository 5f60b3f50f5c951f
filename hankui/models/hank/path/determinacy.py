"""Whether the policy rule pins down one equilibrium near a steady state: the winding-number test.

Far from month 0, each linearised condition is the same in every month, and so is a function of the
lag operator z. The equilibrium is unique if the determinant of these functions does not wind around
zero as z goes around the unit circle (Onatski 2006; Auclert, Rognlie and Straub). Equation numbers
are those of docs/model.md.
"""

from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from hankui.dsge.solution import IndeterminacyError, NoStableSolutionError
from hankui.errors import NoSolutionError
from hankui.models.hank.economy import firms
from hankui.models.hank.economy.aggregates import Aggregates
from hankui.models.hank.economy.problem import WITHOUT_RULE
from hankui.models.hank.path.jacobian import INPUTS, Jacobians, household_jacobians
from hankui.models.hank.settings import Parameters, Settings
from hankui.models.hank.steady.state import SteadyState

# Radians a month. Wealth moves over centuries, so they crowd toward zero.
_FREQUENCIES = np.concatenate([[0], np.geomspace(2e-5, 0.5, 90), np.linspace(0.6, np.pi, 27)])
# The upper half of the unit circle; the lower half mirrors it.
CIRCLE = np.exp(1j * _FREQUENCIES)
# A cycle that fades by less than 0.7% a month outlasts any horizon, so the return to the steady state
# rules it out, as it does an explosive one. This contour puts the roots of such cycles inside.
PAST_SLOW_CYCLES = CIRCLE * np.exp(np.minimum(0.007, _FREQUENCIES / 3))

_SLOWEST_DECAY = 0.999
DECIDING_HORIZON = 240
_SCREENING_HORIZON = 48
_SCREENING_MARGIN = 1.3  # Jacobians that short misplace the limits of φ_π by less than this factor


def check_determinacy(
    settings: Settings, steady: SteadyState, jacobians: Jacobians | None, allow_loose_start: bool = False
) -> bool:
    """Refuse a policy rule that does not pin down one equilibrium near `steady`.

    `settings` give the regime, the rule, and the rigidity of wages and prices. `jacobians` are
    those of `steady` at any horizon, or None. Longer ones are computed only where the answer is in
    doubt, so that it does not depend on the horizon.

    Returns:
        Whether the start of a path is loose, which is refused unless `allow_loose_start`. With almost
        flexible wages, a rule that obeys the Taylor principle leaves one negative root too many. The
        equilibria then differ in their first months, and agree from about the twelfth.

    Raises:
        IndeterminacyError: there are many equilibria.
        NoStableSolutionError: there is none.
    """
    if settings.regime in WITHOUT_RULE:
        return False
    rigidity, response = settings.wages.rigidity, settings.monetary.inflation_response
    if jacobians is None or jacobians.by_month.shape[-1] < _SCREENING_HORIZON:
        jacobians = household_jacobians(steady, _SCREENING_HORIZON)
    if jacobians.by_month.shape[-1] < DECIDING_HORIZON:
        ranges = determinate_ranges(characteristic(LongRun(steady, jacobians).at(rigidity), settings))
        if any(low * _SCREENING_MARGIN <= response <= high / _SCREENING_MARGIN for low, high in ranges):
            return False
        jacobians = household_jacobians(steady, DECIDING_HORIZON)
    economies = [LongRun(steady, jacobians, contour) for contour in (CIRCLE, PAST_SLOW_CYCLES)]
    circle, outer = _closed(economies, settings, rigidity)
    winding = _winding_at(response, circle, outer)
    # Above the first crossing, the one at z = 1, a single excess root can only be a negative one.
    loose_start = winding == -1 and response > max(1, circle.crossings()[0])
    if winding and not (loose_start and allow_loose_start):
        raise _refusal(winding, economies, settings)
    return loose_start


class RealEconomy(NamedTuple):
    """How the real rate and output move with marginal cost x, at each point of a contour."""

    contour: np.ndarray
    real_rate: np.ndarray  # monthly, per unit of log x
    output: np.ndarray  # in logs
    determinant: np.ndarray  # of the conditions that gave them
    bond_price: float


class Characteristic(NamedTuple):
    """The determinant of all the conditions along a contour: `fixed` plus φ_π times `slope`."""

    fixed: np.ndarray
    slope: np.ndarray

    def winding_number(self, inflation_response: float) -> int:
        """Zero for one equilibrium, negative for many and positive for none."""
        values = self.fixed + inflation_response * self.slope
        return round(np.angle(values[1:] * values[:-1].conj()).sum() / np.pi)

    def crossings(self) -> list[float]:
        """The values of φ_π at which a root crosses the contour."""
        root = -self.fixed / self.slope
        crosses = np.flatnonzero(root[1:-2].imag * root[2:-1].imag < 0) + 1
        before, after = root[crosses], root[crosses + 1]
        between = before + (after - before) * before.imag / (before.imag - after.imag)
        return [root[0].real, *between.real, root[-1].real]


def characteristic(real: RealEconomy, parameters: Parameters) -> Characteristic:
    """Close `real` with the Phillips curve (10) and the policy rule (12)."""
    prices, rule = parameters.prices, parameters.monetary
    slope = (prices.elasticity - 1) / prices.adjustment_cost
    return characteristic_at(real, slope, rule.output_response, rule.smoothing)


def characteristic_at(
    real: RealEconomy, phillips_slope: float, output_response: float, smoothing: float
) -> Characteristic:
    z = real.contour
    inflation = phillips_slope / (1 - real.bond_price / z)
    policy_rate = real.real_rate + inflation / z / real.bond_price
    inertia = (1 - smoothing * z) / (1 - smoothing)
    return Characteristic(
        real.determinant * (output_response * real.output - inertia * policy_rate),
        real.determinant * inflation,
    )


def determinate_ranges(*by_contour: Characteristic) -> list[tuple[float, float]]:
    """The ranges of φ_π ≥ 0 with one equilibrium, on `CIRCLE` and, if given, `PAST_SLOW_CYCLES`."""
    edges = {0.0, np.inf, *(float(edge) for each in by_contour for edge in each.crossings() if edge > 0)}
    ranges: list[tuple[float, float]] = []
    for low, high in pairwise(sorted(edges)):
        if _winding_at((low + min(high, low + 1)) / 2, *by_contour) == 0:
            ranges.append((ranges.pop()[0] if ranges and ranges[-1][1] == low else low, high))
    return ranges


def _winding_at(response: float, circle: Characteristic, outer: Characteristic | None = None) -> int:
    winding = circle.winding_number(response)
    # Cycles come in pairs of roots; a single root is a drift, and is never excused.
    if outer is not None and winding < 0 and winding % 2 == 0 and outer.winding_number(response) >= 0:
        return 0
    return winding


def _closed(economies: list["LongRun"], parameters: Parameters, rigidity: float) -> list[Characteristic]:
    return [characteristic(each.at(rigidity), parameters) for each in economies]


def _refusal(winding: int, economies: list["LongRun"], parameters: Parameters) -> NoSolutionError:
    rule, rigidity = parameters.monetary, parameters.wages.rigidity
    finding = (
        "The equilibrium is indeterminate: many paths satisfy the policy rule, and the one reported would"
        " depend on solver.horizon"
        if winding < 0
        else "There is no stable equilibrium: under the policy rule, no path returns to the steady state"
    )
    sentences = [
        f"{finding} (winding number {winding}). The rule has monetary.inflation_response ="
        f" {rule.inflation_response:g} and monetary.output_response = {rule.output_response:.3g}, and"
        f" wages.rigidity is {rigidity:g}."
    ]
    ranges = [
        (ceil(1000 * low) / 1000, high)
        for low, high in determinate_ranges(*_closed(economies, parameters, rigidity))
        if ceil(1000 * low) < 1000 * high
    ]
    if ranges:
        least, most = ranges[0]
        limit = f", and it stays so up to {floor(1000 * most) / 1000:g}" if most < np.inf else ""
        sentences.append(f"The least inflation response that is determinate is {least:g}{limit}.")
    else:
        sentences.append("No inflation response is determinate with the other settings as they are.")
    if rule.inflation_response > 1:  # the Taylor principle holds, so the cause lies elsewhere
        for stiffer in np.arange(floor(20 * rigidity) + 1, 21) / 20:
            if not _winding_at(rule.inflation_response, *_closed(economies, parameters, stiffer)):
                sentences.append(f"This rule is determinate at a wages.rigidity of {stiffer:g}.")
                break
        sentences.append("A higher monetary.output_response may also serve.")
    return (IndeterminacyError if winding < 0 else NoStableSolutionError)(" ".join(sentences))


class LongRun:
    """The conditions other than the Phillips curve and the rule, along a contour, at any wage rigidity.

    As in the Jacobians, the wages of all types move in proportion.
    """

    def __init__(self, steady: SteadyState, jacobians: Jacobians, contour: np.ndarray = CIRCLE) -> None:
        economy, z, self._contour = steady.economy, contour[:, None], contour
        level = Aggregates(*(float(each[0]) for each in steady.aggregates))  # type: ignore[arg-type]
        self.elasticity = economy.structure.prices.elasticity
        self._bond_price = bond_price = float(steady.prices.bond_price[0])
        # Each change below is [z, unknown]. The unknowns are households' inputs, and last log x.
        unit = dict(zip((*INPUTS, "log_input_price"), np.eye(len(INPUTS) + 1), strict=True))
        by_input = _symbols(jacobians.by_month[..., :DECIDING_HORIZON, :DECIDING_HORIZON], contour)
        change = Aggregates(*np.pad(by_input.swapaxes(1, 2), ((0, 0), (0, 0), (0, 1))))

        cost = firms.cost_of_hire(economy, steady.prices.log_tightness)
        log_cost = (1 - economy["labor.match_elasticity"]) * unit["log_tightness"]
        output = change.product - cost * (change.hires + level.hires * log_cost)  # (6)
        equity = (output - change.wage_bill + steady.equity * unit["bond_price"]) / (1 - bond_price / z)
        wage, revenue = steady.prices.wage[0], economy.flexible_input_price * economy.productivity[0]
        continuation = steady.firm_surplus[0] - revenue + wage
        values = _value_to_firms(steady, contour, revenue, -wage, continuation / bond_price)
        moves = np.array([unit["log_input_price"], unit["log_wage"], unit["bond_price"]])
        firm_surplus = change.firm_surplus + values @ moves  # (7)
        hires = steady.households.totals.hires[0]
        self._wage = np.average(wage, weights=hires) * unit["log_wage"]
        self._bargain = firm_surplus - firms.surplus_ratio(economy) * change.worker_surplus
        self._output = output / steady.output
        self._markets = [
            change.savings - equity / z,  # (13)
            economy.flexible_input_price * cost * (log_cost + unit["log_input_price"]) - firm_surplus,  # (7)
            level.employment * unit["tax"]
            + steady.prices.tax * change.employment
            - change.benefits
            - economy["government.assets"] * unit["bond_price"],  # (11)
        ]

    def at(self, rigidity: float) -> RealEconomy:
        wages = rigidity * self._wage - (1 - rigidity) * self._bargain  # (9)
        conditions = np.stack([*self._markets, wages], axis=1)
        matrix = conditions[..., :-1]
        moved = -np.linalg.solve(matrix, conditions[..., -1:])[..., 0]
        return RealEconomy(
            self._contour,
            -moved[:, INPUTS.index("bond_price")] / self._bond_price**2,
            (self._output[:, :-1] * moved).sum(axis=1),
            np.linalg.det(matrix),
            self._bond_price,
        )


def _value_to_firms(steady: SteadyState, z: np.ndarray, *flows: np.ndarray) -> np.ndarray:
    """[z, flow] the mean over hires of the present value of each flow [b, p, k] while the job lasts."""
    economy, by_type = steady.economy, np.stack(flows, axis=-1)
    hires = steady.households.totals.hires[0] / steady.aggregates.hires
    survival = steady.prices.bond_price * (1 - economy.separation[0, ..., None]) * economy.mobility[0]
    ahead = survival / z[:, None, None, None]
    later = np.linalg.solve(np.eye(ahead.shape[-1]) - ahead, ahead @ (economy.draw_probability @ by_type))
    return np.einsum("bpk,bpkf->f", hires, by_type) + np.einsum("bpk,zbpf->zf", hires, later)


def _symbols(jacobians: np.ndarray, z: np.ndarray) -> np.ndarray:
    """[..., z] the sum of F[t, s] z^(t − s) over the fake-news matrix F of each Jacobian [..., t, s].

    A Jacobian's last row and column hold the sums of F's diagonals. Wealth is far from settled at any
    usual horizon, so F is continued beyond it, at the rates at which its last rows and columns decay.
    """
    last = jacobians.shape[-1] - 1
    lags = z ** np.arange(last + 1)[::-1, None]
    leads = 1 / lags
    found = jacobians[..., last, :] @ lags + jacobians[..., :last, last] @ leads[:last]
    row, onward = _edge(jacobians, z)
    column, ahead = _edge(jacobians.swapaxes(-1, -2), 1 / z)
    return found + onward * (row @ lags) + ahead * (column @ leads) + onward * ahead * row[..., -1:]


def _edge(jacobians: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """F's last row, and the sum over n ≥ 1 of z^n times the relative size of the row n later."""
    gap = max(jacobians.shape[-1] // 10, 1)
    last, earlier = (jacobians[..., month, :].copy() for month in (-1, -1 - gap))
    last[..., 1:] -= jacobians[..., -2, :-1]
    earlier[..., 1:] -= jacobians[..., -2 - gap, :-1]
    ratio = (last * earlier).sum(axis=-1) / np.maximum((earlier**2).sum(axis=-1), np.finfo(float).tiny)
    decay = np.minimum(np.maximum(ratio, 0) ** (1 / gap), _SLOWEST_DECAY)[..., None]
    return last, decay * z / (1 - decay * z)

"""The household block along a path: from prices to choices, backward, and to totals, forward."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from hankui.errors import NoSolutionError
from hankui.models.hank import firms, government
from hankui.models.hank.economy import COVERAGE, Economy
from hankui.models.hank.kernels.arrays import Inputs, Policy, Totals, empty_policy, empty_totals, policy_shape
from hankui.models.hank.kernels.backward import step_back
from hankui.models.hank.kernels.forward import step_forward
from hankui.numerics.threads import in_parallel, interleave

_MONTHS_A_TURN = 24


class CannotConsumeError(NoSolutionError):
    """Someone at the borrowing limit has nothing left to consume."""


class Offer(NamedTuple):
    """The market's terms, as households see them."""

    bond_price: np.ndarray  # [t]
    log_tightness: np.ndarray  # [t]
    tax: np.ndarray  # [t]
    wage: np.ndarray  # [t, b, p, k]


def claims_in_play(economy: Economy) -> np.ndarray:
    """For months 0 to T, the number of durations at which the eligible may still be paid.

    A worker d months into a spell in month t is paid in month s if d + s − t is covered then.
    """
    paid = (economy[COVERAGE] != 0) * np.arange(1, economy.states.eligible + 1)
    longest = paid.max(axis=1, initial=0)
    longest[0] = economy.states.eligible  # month 0 must hold whatever distribution it inherits
    month = np.arange(economy.months + 1)
    return np.maximum.accumulate((np.append(longest, longest[-1]) - month)[::-1])[::-1] + month


def household_inputs(
    economy: Economy, offer: Offer, first_grid: np.ndarray, claims: np.ndarray | None = None
) -> Inputs:
    """`claims` may follow the eligible for longer than `claims_in_play`, which is the least that is exact."""
    states = economy.states
    live = states.first_eligible + (claims_in_play(economy) if claims is None else claims)
    support, top_up = government.transfers(economy, offer.wage)
    inputs = Inputs(
        grid=np.concatenate([first_grid[None], economy.savings_grid]),
        bond_price=np.array(offer.bond_price),
        discount=economy.discount,
        risk_aversion=economy["preferences.risk_aversion"],
        search_curvature=economy["labor.search_curvature"],
        contact=firms.contact_rate(economy, offer.log_tightness)[:, None] * economy.contact_by_duration,
        separation=economy.separation,
        take_up=economy["ui.take_up"],
        mobility=economy.mobility,
        draw_probability=economy.draw_probability,
        pay=offer.wage - offer.tax[:, None, None, None],
        support=support,
        top_up=top_up,
        coverage=economy.coverage,
        live=live,
        successor=states.successor(live[1:]),
        first_row=np.concatenate([[0], np.cumsum(live[:-1])]),
    )
    _check_consumption(inputs)
    return inputs


def _check_consumption(inputs: Inputs) -> None:
    on_ui = inputs.support + inputs.coverage.max(axis=1)[:, None, None, None] * inputs.top_up
    lowest = np.minimum(np.minimum(inputs.pay, inputs.support), on_ui).min(axis=(1, 2, 3))
    repayment = inputs.bond_price * inputs.grid[1:, 0] - inputs.grid[:-1, 0]
    if (short := ~(lowest > repayment)).any():
        month = int(short.argmax())
        when = f" in month {month}" if lowest.size > 1 else ""
        tightened = inputs.grid[month + 1, 0] > inputs.grid[month, 0]
        if not lowest[month] > 0:
            cause = "Their income is not positive: raise income.support_without_ui, or lower the tax burden"
        elif tightened:
            cause = "The borrowing limit is too tight: tighten assets.borrowing_limit by less, or more slowly"
        else:
            cause = "The borrowing limit cannot be repaid: move assets.borrowing_limit toward zero"
        raise CannotConsumeError(
            f"Households at the borrowing limit cannot consume{when}: the poorest earn {lowest[month]:.4g}"
            f" and must pay {repayment[month]:.4g} to stay within it. {cause}."
        )


class Pass(NamedTuple):
    totals: Totals
    next_distribution: np.ndarray  # [b, p, l, z] at the start of month 1


class Households:
    """Runs passes over a path, reusing the memory in which choices wait for the forward sweep."""

    def __init__(self) -> None:
        self._spare: list[Policy] = []
        self.passes = 0

    def run(self, inputs: Inputs, last_values: np.ndarray, distribution: np.ndarray) -> Pass:
        """`last_values` [b, value or marginal, p, l, z] follow the last month; `distribution` starts."""
        self.passes += 1
        months = np.arange(inputs.bond_price.size)
        turns = np.split(months, range(1, months.size, _MONTHS_A_TURN))
        outcome = Pass(empty_totals(inputs), np.empty_like(distribution))

        def sweep(patience: int) -> Iterator[None]:
            policy, values, mass = (
                self._policy_for(inputs),
                last_values[patience].copy(),
                distribution[patience].copy(),
            )
            for turn in reversed(turns):
                step_back(inputs, patience, turn[::-1].copy(), values, policy)
                yield
            for turn in turns:
                step_forward(inputs, patience, turn, mass, policy, outcome.totals)
                if turn[0] == 0:
                    outcome.next_distribution[patience] = mass
                yield
            self._spare.append(policy)

        interleave(sweep(patience) for patience in range(len(distribution)))
        return outcome

    def _policy_for(self, inputs: Inputs) -> Policy:
        # Room for every state in every month costs nothing until it is written to.
        rows = inputs.contact.size
        with suppress(IndexError):
            if (spare := self._spare.pop()).weight.shape == policy_shape(inputs, rows):
                return spare
        return empty_policy(inputs, rows)


def keeping(inputs: Inputs, months: int) -> tuple[Inputs, int]:
    """`inputs` that keep only the first `months` of choices, and the rows that a Policy then needs."""
    first_row = np.minimum(inputs.first_row, inputs.first_row[min(months, inputs.bond_price.size)])
    return inputs._replace(first_row=first_row), int((first_row + inputs.live)[:-1].max())


def type_choices(inputs: Inputs, last_values: np.ndarray, patience: int, months: int) -> Policy:
    """One patience type's choices in the first `months` of a path."""
    inputs, rows = keeping(inputs, months)
    policy = empty_policy(inputs, rows)
    step_back(
        inputs, patience, np.arange(inputs.bond_price.size)[::-1].copy(), last_values[patience].copy(), policy
    )
    return policy


def choices(inputs: Inputs, last_values: np.ndarray, months: int) -> list[Policy]:
    return in_parallel(
        lambda patience: type_choices(inputs, last_values, patience, months), range(len(last_values))
    )


def follow(inputs: Inputs, policies: list[Policy], distribution: np.ndarray, months: np.ndarray) -> Pass:
    """Move `distribution` through `months` under given choices; `next_distribution` is the one after them."""
    outcome = Pass(empty_totals(inputs), distribution.copy())
    for patience, policy in enumerate(policies):
        step_forward(inputs, patience, months, outcome.next_distribution[patience], policy, outcome.totals)
    return outcome


def consumption(inputs: Inputs, totals: Totals, distribution: np.ndarray) -> np.ndarray:
    """[t, b] consumption, from households' own budgets, of those who start as `distribution`."""
    covered = np.einsum("tbpkl,tl->tbpk", totals.mass, inputs.coverage)
    income = (
        inputs.pay * totals.mass[..., 0]
        + inputs.support * totals.mass[..., 1:].sum(-1)
        + inputs.top_up * covered
    )
    wealth = np.concatenate([[distribution.sum(axis=(1, 2)) @ inputs.grid[0]], totals.savings[:-1]])
    return income.sum(axis=(2, 3)) + wealth - inputs.bond_price[:, None] * totals.savings

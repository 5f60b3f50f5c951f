"""The household block along a path: choices backward from the last month, then the distribution forward."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from hankui.models.hank.economy.aggregates import Totals
from hankui.models.hank.household.kernels.arrays import (
    Inputs,
    Policy,
    empty_policy,
    empty_totals,
    policy_shape,
)
from hankui.models.hank.household.kernels.backward import step_back
from hankui.models.hank.household.kernels.forward import step_forward
from hankui.numerics.threads import in_parallel, interleave

_MONTHS_A_TURN = 24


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

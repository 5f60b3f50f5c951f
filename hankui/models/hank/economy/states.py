"""The labour states: employed, then the ineligible by duration, then the eligible by duration.

The ineligible are alike once contacts stop falling, and an eligible worker who will never again
be paid is the same as an ineligible one. With the eligible last, the states that a month needs
are always the first so many.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

EMPLOYED = 0
FIRST_INELIGIBLE = 1
LONG_TERM = 6  # months out of work from which a spell counts as long


@dataclass(frozen=True)
class LabourStates:
    last_duration: int  # the ineligible's last state holds this duration and all longer ones
    eligible: int  # the eligible are followed for durations below this

    @property
    def first_eligible(self) -> int:
        return FIRST_INELIGIBLE + self.last_duration + 1

    @property
    def count(self) -> int:
        return self.first_eligible + self.eligible

    @cached_property
    def duration(self) -> np.ndarray:
        """Months out of work by state; −1 for the employed."""
        return np.concatenate([[-1], np.arange(self.last_duration + 1), np.arange(self.eligible)])

    @cached_property
    def ineligible_twin(self) -> np.ndarray:
        """The state that differs from each only in having no claim to UI."""
        return FIRST_INELIGIBLE + np.minimum(self.duration, self.last_duration)

    def successor(self, live_next: np.ndarray) -> np.ndarray:
        """[t, l] where each state leads without a job, when next month uses `live_next[t]` states."""
        states = np.arange(self.count)
        without_claim = FIRST_INELIGIBLE + np.minimum(self.duration + 1, self.last_duration)
        with_claim = np.where(states == EMPLOYED, self.first_eligible, states + 1)
        has_claim = (states == EMPLOYED) | (states >= self.first_eligible)
        return np.where(has_claim & (with_claim < live_next[:, None]), with_claim, without_claim)

    def widen_values(self, values: np.ndarray) -> np.ndarray:
        """`values` [..., l, z] on fewer states, with the added eligible valued as having no claim."""
        added = self.ineligible_twin[values.shape[-2] :]
        return np.concatenate([values, values[..., added, :]], axis=-2)

    def widen_mass(self, mass: np.ndarray) -> np.ndarray:
        """`mass` [..., l, z] on fewer states, with nobody in the added ones."""
        added = np.zeros((*mass.shape[:-2], self.count - mass.shape[-2], mass.shape[-1]))
        return np.concatenate([mass, added], axis=-2)

"""Anderson acceleration of a fixed-point iteration."""

import numpy as np


class Anderson:
    """Combines the last `memory` iterates so that their combined step is as short as it can be."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._count = 0
        self._last: tuple[np.ndarray, np.ndarray] | None = None
        self._step_changes = self._target_changes = np.empty((0, 0))
        self._gram = np.zeros((memory, memory))

    def restart(self) -> None:
        self._count, self._last = 0, None

    def advance(self, point: np.ndarray, step: np.ndarray) -> np.ndarray:
        """The next iterate, given that the plain iteration would go to `point + step` (flat arrays)."""
        target = point + step
        last, self._last = self._last, (step, target)
        if last is None:
            self._step_changes, self._target_changes = np.empty((2, self._memory, point.size))
            return target
        slot, used = self._count % self._memory, min(self._count + 1, self._memory)
        self._count += 1
        np.subtract(step, last[0], out=self._step_changes[slot])
        np.subtract(target, last[1], out=self._target_changes[slot])
        changes = self._step_changes[:used]
        self._gram[slot, :used] = self._gram[:used, slot] = changes @ changes[slot]
        length = np.sqrt(np.diag(self._gram)[:used]) + 1e-300
        correlation = self._gram[:used, :used] / length / length[:, None] + 1e-12 * np.eye(used)
        weights = np.linalg.solve(correlation, changes @ step / length) / length
        return target - weights @ self._target_changes[:used]

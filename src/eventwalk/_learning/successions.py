"""Counting the arcs of a walk: in a hash table while they are few, and otherwise by sorting."""

import numpy as np

from eventwalk._learning.tally import Tally
from eventwalk._memory import require_memory
from eventwalk._model.arc_loops import counted_rows
from eventwalk._model.arrays import Array

# Past this, the table is slower than a sort of all the steps, and its next doubling no smaller.
TABLE_BYTES_A_STEP = 4


class Successions:
    """A step is ``tail << 32 | head``. Exactly `steps` of them must be added."""

    def __init__(self, steps: int) -> None:
        self._steps, self._added = steps, 0
        self._tally: Tally | None = Tally()
        self._listed = np.empty(0, np.int64)

    def add(self, keys: Array) -> None:
        if self._tally is None:
            self._listed[self._added : self._added + len(keys)] = keys
        else:
            self._tally.add(keys)
        self._added += len(keys)
        if self._tally and self._tally.table.nbytes > TABLE_BYTES_A_STEP * self._steps:
            require_memory(16 * self._steps, f"the arcs of {self._steps:,} events")
            so_far, self._tally = np.repeat(*self._tally.by_number()), None
            self._listed = np.empty(self._steps, np.int64)
            self._listed[: self._added] = so_far

    def rows(self, size: int) -> tuple[Array, Array, Array]:
        """Starts and heads, as in `Arcs`, and each arc's count."""
        if self._tally is None:
            self._listed.sort()
            return counted_rows(size, self._listed)
        keys, counts = self._tally.by_number()
        order = np.argsort(keys[1:]) + 1
        return *counted_rows(size, keys[order])[:2], counts[order]

"""A trace's events and their cases, a slice at a time, so that no pass copies a long trace."""

from collections.abc import Iterator

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._model.arrays import Array
from eventwalk._model.trace import Trace
from eventwalk._progress import progress

SLICE = 2**15


class Log:
    """Rows with no event are left out. A trace with no cases is the one case 0."""

    def __init__(self, trace: Trace) -> None:
        self._events, self._cases = trace.events, trace.cases
        self.size = int(np.count_nonzero(trace.events.ops))
        if not self.size:
            raise EventGraphError("the trace has no events to learn from")
        self.event_limit = 4 * len(trace.events.items)
        self.has_cases, self.case_count = trace.cases is not None, 1
        if self._cases is not None:
            # Kernels index by case.
            if self._cases.min() < 0 or self._cases.max() > len(trace):
                self._cases = np.unique(self._cases, return_inverse=True)[1]
            self.case_count = int(self._cases.max()) + 1

    def slices(self) -> Iterator[tuple[Array, Array]]:
        """Events, as in `Events.packed`, and their cases."""
        one_case = np.zeros(SLICE, np.int32)
        with progress("learning", len(self._events), "events") as advance:
            for start in range(0, len(self._events), SLICE):
                rows = slice(start, start + SLICE)
                ops = self._events.ops[rows]
                events = self._events.ranks[rows] << 2
                events |= ops
                cases = one_case[: len(ops)] if self._cases is None else self._cases[rows]
                if np.count_nonzero(ops) < len(ops):
                    events, cases = events[ops > 0], cases[ops > 0]
                yield events, np.ascontiguousarray(cases, np.int32)
                advance(len(ops))

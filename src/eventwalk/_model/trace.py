"""Traces: events in order, with no graph."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, shown
from eventwalk._model.arrays import Array
from eventwalk._model.columns import as_sequence
from eventwalk._model.events import Events, Place
from eventwalk._model.ops import NONE


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    events: Events
    place: Place
    cases: Array | None = None  # a number for each event

    def __len__(self) -> int:
        return len(self.events)


def as_trace(trace: Iterable[Any]) -> Trace:
    if isinstance(trace, str | bytes) or hasattr(trace, "__fspath__"):
        raise EventGraphError(f"a trace is a list of events; use read_trace({shown(trace)})")
    given = as_sequence(trace, "trace")
    events = Events.from_python(given, _step, in_trace=True)
    for index in np.flatnonzero(events.ops == NONE).tolist():
        if isinstance(given[index], str) or given[index] is None or given[index][0] != "none":
            raise EventGraphError(f"{_step(index)}: {shown(given[index])} is no event")
    return Trace(events, _step)


def _step(index: int) -> str:
    return f"step {index + 1}"

"""Traces, and the event graph that one suggests."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, counted, shown
from eventwalk._model.arrays import Array
from eventwalk._model.build import assemble
from eventwalk._model.columns import as_sequence
from eventwalk._model.events import Events, Place
from eventwalk._model.graph import EventGraph
from eventwalk._model.items import Item
from eventwalk._model.names import Names
from eventwalk._model.ops import NONE


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Events in order, as `read_trace` gives them. Iterating gives pairs ``(op, item)``."""

    _events: Events
    _place: Place

    def __len__(self) -> int:
        return len(self._events)

    def __iter__(self) -> Iterator[tuple[str, Item]]:
        return ((op or "none", item) for op, item in zip(*self._events.columns()))

    def __repr__(self) -> str:
        return (
            f"<Trace: {counted(len(self), 'event')} on {counted(len(self._events.items), 'item')}>"
        )


def as_trace(trace: Iterable[Any]) -> Trace:
    if isinstance(trace, Trace):
        return trace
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


def learn(trace: Iterable[Any]) -> EventGraph:
    """The graph with a node for each distinct event, and arcs that count what follows what.

    Nodes are numbered in order of first appearance. If a walk could not get from the last event
    back to the first, one more arc leads there.

    >>> learn(["i1", "q0", "d1", "i1", "d1"])
    <EventGraph: directed graph with 3 nodes, 4 arcs and 1 item>
    """
    events = as_trace(trace)._events
    events = events.take(np.flatnonzero(events.ops))
    if not len(events):
        raise EventGraphError("the trace has no events to learn from")
    _, firsts, kinds = np.unique(events.packed, return_index=True, return_inverse=True)
    walk = np.argsort(np.argsort(firsts))[kinds]
    if _never_returns(walk):
        walk = np.append(walk, 0)
    return assemble(
        Names(len(firsts)),
        events.take(np.sort(firsts)),
        walk[:-1],
        walk[1:],
        two_way=False,
        weights=np.ones(len(walk) - 1),
    )


def _never_returns(walk: Array) -> bool:
    """Whether, at some step, the walk leaves all the nodes that it has seen for good."""
    last = np.zeros(walk.max() + 1, np.int64)
    last[walk] = np.arange(len(walk))
    needed_until = np.maximum.accumulate(last[walk])[:-1]
    return len(walk) == 1 or bool((needed_until == np.arange(len(walk) - 1)).any())

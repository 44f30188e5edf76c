"""The graph that a trace suggests."""

from collections.abc import Iterable
from typing import Any

from eventwalk import _building
from eventwalk._api.graph import EventGraph
from eventwalk._api.traces import trace_record


def learn(trace: Iterable[Any]) -> EventGraph:
    """The graph with a node for each distinct event, and arcs that count what follows what.

    Nodes are numbered in order of first appearance. If a walk could not get from the last event
    back to the first, one more arc leads there.

    >>> learn(["i1", "q0", "d1", "i1", "d1"])
    <EventGraph: directed graph with 3 nodes, 4 arcs and 1 item>
    """
    return EventGraph(_building.learn(trace_record(trace)))

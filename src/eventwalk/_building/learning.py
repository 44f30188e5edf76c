"""The event graph that a trace suggests."""

import numpy as np

from eventwalk._building.assembly import assemble
from eventwalk._errors import EventGraphError
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.names import Names
from eventwalk._model.trace import Trace


def learn(trace: Trace) -> Graph:
    events = trace.events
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

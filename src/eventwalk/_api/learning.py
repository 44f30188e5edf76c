"""The graph that a trace suggests."""

from collections.abc import Iterable
from typing import Any, Literal, overload

from eventwalk import _learning
from eventwalk._api.graph import EventGraph
from eventwalk._api.traces import trace_record
from eventwalk._errors import truth

_Table = dict[str, dict[str, float | None]]


@overload
def learn(
    trace: Iterable[Any], order: int = 1, *, return_fidelity: Literal[False] = False
) -> EventGraph: ...
@overload
def learn(
    trace: Iterable[Any], order: int = 1, *, return_fidelity: Literal[True]
) -> tuple[EventGraph, _Table]: ...
def learn(
    trace: Iterable[Any], order: int = 1, *, return_fidelity: bool = False
) -> EventGraph | tuple[EventGraph, _Table]:
    """The graph with a node for each run of `order` events, and arcs that count what follows what.

    A node has the last event of its run, and nodes are numbered in order of first appearance. If a
    walk could not get from the last event back to the first, one more arc leads there. If the trace
    has cases, arcs stay within a case, and cases begin and end at node 0, which has no event.

    >>> learn(["i1", "q0", "d1", "i1", "d1"])
    <EventGraph: directed graph with 3 nodes, 4 arcs and 1 item>

    With `return_fidelity` the result is a pair: the graph, and a table that gives the ``log``, the
    ``model`` and a ``shuffle`` their ``idle_updates``, ``mean_active``, ``miss_ratio_error`` and
    ``copied``. It then warns if the model merely copies the log, or is no better than the shuffle.

    >>> model, fidelity = learn(["i1", "q0", "d1", "i1", "d1"], return_fidelity=True)
    >>> fidelity["log"]["mean_active"]
    0.6
    """
    measure, record = truth(return_fidelity, "return_fidelity"), trace_record(trace)
    model = _learning.learn(record, order)
    if not measure:
        return EventGraph(model)
    return EventGraph(model), _learning.fidelity_of(model, record, order).fields()

"""How many states there are, and all of them spelled out."""

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

from eventwalk import _counting
from eventwalk._api.graph import EventGraph, graph_record
from eventwalk._counting import Count
from eventwalk._model.graph import State
from eventwalk._model.names import Node
from eventwalk._progress import TIME_LIMIT


def count(
    graph: EventGraph,
    at: Node = None,
    distinct: bool = False,
    *,
    time_limit: float | None = TIME_LIMIT,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Count:
    """The number of states in the sink, of active sets `at` one node, or of `distinct` ones.

    The exact count gets two thirds of `time_limit` (seconds). If it runs out of time or memory, the
    rest goes to an estimate with a 95% interval. Where none can be trusted, the result has proven
    bounds and says `bounds_only`. A directed graph is counted exactly, or it is an error.

    >>> import eventwalk as ew
    >>> count(ew.generate("mirror", 10)).value == 2**12 - 2 * 10 - 4
    True
    """
    return _counting.count_states(
        graph_record(graph), at, distinct, time_limit=time_limit, seed=seed, executor=executor
    )


def decorate(graph: EventGraph, *, sink_only: bool = False) -> Any:
    """The decorated graph, as a networkx DiGraph on states ``(node, frozenset)``.

    Each state has a ``component`` number and a flag ``sink``. The limit is 250,000 states.

    >>> import eventwalk as ew
    >>> g = ew.path(["i1", "d1"])
    >>> len(decorate(g)), list(decorate(g, sink_only=True))
    (4, [(0, frozenset({1})), (1, frozenset())])
    """
    return _counting.decorate(graph_record(graph), sink_only=sink_only)


def sink_diameter(graph: EventGraph) -> int:
    """The most steps that one state of the sink is from another. The limit is 30,000 states."""
    return _counting.sink_diameter(graph_record(graph))


def lift(graph: EventGraph, walk: Iterable[Node], active: Iterable[Any] = ()) -> list[State]:
    """The states along a walk that begins with this active set.

    >>> import eventwalk as ew
    >>> lift(ew.path(["i1", "i2"]), [0, 1, 0])
    [(0, frozenset()), (1, frozenset({2})), (0, frozenset({1, 2}))]
    """
    return _counting.lift(graph_record(graph), walk, active)


def project(states: Iterable[State]) -> list[Node]:
    """The walk in the event graph that lies under a walk in the decorated graph."""
    return _counting.project(states)

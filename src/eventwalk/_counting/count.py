"""How many states the sink has: the paper's first open question."""

import itertools
import math
import operator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import reduce

import numpy as np

from eventwalk._counting.branching import count_by_branching
from eventwalk._counting.estimate import estimate
from eventwalk._counting.sink_listing import Decoration
from eventwalk._counting.spans import LineCounts
from eventwalk._errors import EventGraphError, magnitude, option, truth
from eventwalk._model.graph import Graph
from eventwalk._model.names import Node
from eventwalk._model.recurrence import recurrent_part
from eventwalk._model.seeds import checked_seed
from eventwalk._progress import TIME_LIMIT, Deadline, OutOfBudget

# For listing the sink state by state, where nothing better applies.
MAX_STATES = 3 * 10**6


@dataclass(frozen=True, repr=False)
class Count:
    """The answer of `count`. If it is not exact, `low` to `high` is a 95% interval."""

    value: int
    exact: bool
    low: int
    high: int
    seed: int | None = None
    """The seed of an estimate."""

    def __repr__(self) -> str:
        if self.exact:
            return f"<Count: exactly {magnitude(self.value)}>"
        value, low, high = (
            magnitude(each, rough=True) for each in (self.value, self.low, self.high)
        )
        return f"<Count: an estimated {value}, 95% interval {low} to {high}>"


def count_states(
    graph: Graph,
    at: Node = None,
    distinct: bool = False,
    *,
    time_limit: float | None = TIME_LIMIT,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Count:
    seconds, seed = Deadline(time_limit).seconds, checked_seed(seed)
    distinct = truth(distinct, "distinct")
    if at is not None and distinct:
        raise EventGraphError("give either at or distinct: at one node, all sets are distinct")
    part, node = recurrent_part(graph), None
    if at is not None:
        at = graph.names[graph.names.position(at, option("at"))]
        if (node := part.names.get(at)) < 0:
            return Count(0, True, 0, 0)
    try:
        value = count_exactly(part, node, distinct, Deadline(seconds * 2 / 3))
        return Count(value, True, value, value)
    except OutOfBudget:
        if part.directed:
            raise EventGraphError(
                "a directed graph is counted state by state, and this one is past the time limit "
                f"or past {MAX_STATES:,} states; check still decides any one state"
            ) from None
    nodes = np.arange(len(part)) if node is None else np.array([node])
    seconds = TIME_LIMIT if math.isinf(seconds) else seconds
    mean, low, high = estimate(part, nodes, distinct, seconds / 3, seed, executor)
    ceiling = (1 if distinct else len(nodes)) << int(part.events.two_sided.sum())
    value = round(mean)
    return Count(
        value, False, max(1, math.floor(low)), max(value, min(ceiling, math.ceil(high))), seed
    )


def count_exactly(graph: Graph, node: int | None, distinct: bool, deadline: Deadline) -> int:
    if graph.ring:
        line = LineCounts(graph, graph.ring, deadline)
        if node is not None:
            return next(itertools.islice(line.at_places(), graph.ring.places[node], None))
        if not distinct:
            return sum(line.at_places())
        if (value := _distinct_on_line(graph, line)) is not None:
            return value
    if graph.directed or distinct:
        return _by_listing(graph, node, distinct, deadline)
    return count_by_branching(graph, range(len(graph)) if node is None else [node], deadline)


def _distinct_on_line(graph: Graph, line: LineCounts) -> int | None:
    """Two cases that stay polynomial. In general, distinct sets are #P-hard even on a path."""
    events, ring = graph.events, graph.ring
    assert ring
    nodes_of_item = np.bincount(events.updates + 1, minlength=len(events.items) + 1)[1:]
    if not ring.closed and (nodes_of_item[events.two_sided] == 2).all():
        # A red node can be opened from one side only. So the nodes at which a set is in the sink
        # are consecutive, and they outnumber the edges between them by one.
        return sum(line.at_places()) - line.shared()
    # An insert and a delete of one item share no set, and they may have all sets between them.
    half = 1 << int(events.two_sided.sum()) >> 1
    places = [place for place, sets in enumerate(line.at_places()) if sets == half]
    full = set(events.packed[ring.nodes[places]][events.updates[ring.nodes[places]] >= 0].tolist())
    return 2 * half if any(event ^ 3 in full for event in full) else None


def _by_listing(graph: Graph, node: int | None, distinct: bool, deadline: Deadline) -> int:
    decoration = Decoration(graph, graph.events.two_sided)
    if decoration.fits_tables():
        tables = decoration.sink_tables(deadline)
        if distinct:
            return reduce(operator.or_, tables).bit_count()
        return sum(map(int.bit_count, tables if node is None else [tables[node]]))
    # Long active sets take more room each.
    states = decoration.sink(MAX_STATES * 200 // (200 + len(decoration.ranks) // 8), deadline)
    if distinct:
        return len({active for _, active in states})
    return sum(node in (None, at) for at, _ in states)

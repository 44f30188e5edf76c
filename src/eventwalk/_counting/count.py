"""How many states the sink has: one of the paper's open questions."""

import math
import operator
import time
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import reduce

import numpy as np

from eventwalk._counting.branching import count_by_branching
from eventwalk._counting.budget import SPEED, Budget, Problem
from eventwalk._counting.estimate import estimate
from eventwalk._counting.peeling import blocking_events, peel
from eventwalk._counting.sink_listing import Decoration
from eventwalk._counting.spans import LineCounts
from eventwalk._errors import EventGraphError, magnitude, option, truth
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.names import Node
from eventwalk._model.recurrence import recurrent_part
from eventwalk._model.seeds import checked_seed
from eventwalk._progress import TIME_LIMIT, Deadline, OutOfBudget

# For listing the sink state by state, where nothing better applies.
MAX_STATES = 3 * 10**6
# An estimate is planned for a third of the time limit, or this many seconds if that is more.
LEAST_SECONDS = 0.4
# The clock cuts it short this far past the limit: a share of it, or at least so many seconds.
GRACE_SHARE, GRACE_SECONDS = 0.1, 0.5
# The work of peeling, for each node and arc.
PEELING_WORK = 40


@dataclass(frozen=True, repr=False)
class Count:
    """The answer of `count`. If it is not exact, `low` to `high` is a 95% interval, or proven."""

    value: int
    exact: bool
    low: int
    high: int
    seed: int | None = None
    """The seed of an estimate."""
    bounds_only: bool = False
    """No estimate could be trusted. Then `low` and `high` are proven, and `value` is `low`."""

    def __repr__(self) -> str:
        if self.exact:
            return f"<Count: exactly {magnitude(self.value)}>"
        if self.bounds_only:
            return f"<Count: no estimate, proven bounds {range_of(self)}>"
        value = magnitude(self.value, rough=True)
        return f"<Count: an estimated {value}, 95% interval {range_of(self)}>"


def range_of(count: Count) -> str:
    """From low to high, rounded outwards."""

    def rounded(number: int, sign: int) -> str:
        unit = 10 ** (int(math.log10(number)) - 2) if number >= 10**6 else 1
        return magnitude(sign * number // unit * unit * sign, rough=True)

    return f"{rounded(count.low, 1)} to {rounded(count.high, -1)}"


def count_states(
    graph: Graph,
    at: Node = None,
    distinct: bool = False,
    *,
    time_limit: float | None = TIME_LIMIT,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Count:
    whole, seed = Deadline(time_limit), checked_seed(seed)
    exact_time, budget = Deadline(whole.seconds * 2 / 3), budget_for(whole.seconds)
    distinct = truth(distinct, "distinct")
    if at is not None and distinct:
        raise EventGraphError("give either at or distinct: at one node, all sets are distinct")
    part = recurrent_part(graph)
    starts = np.arange(len(part), dtype=np.int32)
    if at is not None:
        at = graph.names[graph.names.position(at, option("at"))]
        if (node := part.names.get(at)) < 0:
            return Count(0, True, 0, 0)
        starts = starts[[node]]
    part, starts = peeled(part, starts, budget)
    try:
        value = count_exactly(part, starts, distinct, whole if part.directed else exact_time)
        return Count(value, True, value, value)
    except OutOfBudget:
        if part.directed:
            raise EventGraphError(
                "a directed graph is counted state by state, and this one is past the time limit "
                f"or past {MAX_STATES:,} states; check still decides any one state"
            ) from None
    return count_roughly(part, starts, distinct, budget, seed, executor)


def budget_for(seconds: float) -> Budget:
    """With a limit of 0, or none, the plan alone decides, and no clock."""
    end = time.time() + seconds + max(GRACE_SHARE * seconds, GRACE_SECONDS)
    planned = max((TIME_LIMIT if seconds > 1e9 else seconds) / 3, LEAST_SECONDS)
    return Budget(int(planned * SPEED), end if seconds else math.inf)


def peeled(graph: Graph, starts: Array, budget: Budget) -> tuple[Graph, Array]:
    work = PEELING_WORK * (len(graph) + len(graph.arcs.heads))
    if graph.directed or graph.ring or work > budget.work:
        return graph, starts
    smaller, owner = peel(graph)
    return smaller, owner[starts]


def count_roughly(
    graph: Graph,
    starts: Array,
    distinct: bool,
    budget: Budget,
    seed: int,
    executor: Executor | None = None,
) -> Count:
    items = np.flatnonzero(graph.events.two_sided)
    problem = Problem(graph.arcs, blocking_events(graph), items, starts, distinct)
    value, low, high = estimate(problem, graph.ring, budget, seed, executor)
    if value is not None:
        return Count(value, False, low, high, seed)
    return Count(low, True, low, low) if low == high else Count(low, False, low, high, seed, True)


def count_exactly(graph: Graph, starts: Array, distinct: bool, deadline: Deadline) -> int:
    """The sets at these nodes, each node as often as it is given; or the distinct sets at all."""
    deadline.check()
    times = np.bincount(starts, minlength=len(graph))
    if graph.ring:
        line = LineCounts(graph, graph.ring, deadline)
        if not distinct:
            return sum(map(operator.mul, line.at_places(), times[graph.ring.nodes].tolist()))
        if (value := _distinct_on_line(graph, line)) is not None:
            return value
    if graph.directed or distinct:
        return _by_listing(graph, times.tolist(), distinct, deadline)
    return count_by_branching(graph, times, deadline)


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


def _by_listing(graph: Graph, times: list[int], distinct: bool, deadline: Deadline) -> int:
    decoration = Decoration(graph, graph.events.two_sided)
    if decoration.fits_tables():
        tables = decoration.sink_tables(deadline)
        if distinct:
            return reduce(operator.or_, tables).bit_count()
        return sum(each * table.bit_count() for each, table in zip(times, tables) if each)
    # Long active sets take more room each.
    states = decoration.sink(MAX_STATES * 200 // (200 + len(decoration.ranks) // 8), deadline)
    if distinct:
        return len({active for _, active in states})
    return sum(times[at] for at, _ in states)

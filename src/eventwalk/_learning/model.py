"""A node for each run of K events, and arcs that count what follows what.

A run of k + 1 events is a pair of consecutive runs of k. So one step, numbering the pairs, leads
from events to runs of two, and on to the nodes; once more, and it counts the arcs. The number 0
stands before the start of a case, so its first K - 1 events end shorter runs of their own.
"""

import numpy as np

from eventwalk._errors import counted, whole_number
from eventwalk._learning.log import Log
from eventwalk._learning.successions import Successions
from eventwalk._learning.tally import Tally, numbered, paired
from eventwalk._memory import require_memory
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.names import Names
from eventwalk._model.trace import Trace

# Time and memory grow with the order, and long before this a model only replays its log.
MAX_ORDER = 100
_LOW = 2**32 - 1


def checked_order(order: int) -> int:
    return whole_number(order, "order", least=1, most=MAX_ORDER)


def learn(trace: Trace, order: int = 1) -> Graph:
    order, log = checked_order(order), Log(trace)
    events, ends, (starts, heads, counts) = _count(log, order)
    if log.has_cases:
        # Node 0 has no event. Cases begin there, and now they end there too.
        first = 0
        ends, times = np.unique(ends[ends > 0], return_counts=True)
    else:
        # The shorter runs are needed only as the way back from the log's end to its first run.
        closed = log.size > order and _returns(starts[order:], heads, order)
        first = order if closed else 1
        ends, times = ends[: not closed], np.ones(1, np.intp)
    # Each node before the first has one arc. A closing arc is new, and the least of its row.
    starts, heads, weights = starts[first:] - first, heads[first:], counts[first:]
    heads -= first
    if len(ends := ends - first):
        heads = np.insert(heads, starts[ends], 0)
        weights = np.insert(weights, starts[ends], times)
        starts += np.bincount(ends + 1, minlength=len(starts)).cumsum()
    arcs, events = Arcs.of_rows(starts, heads, weights), events[first:]
    ops, ranks = (events & 3).astype(np.uint8), np.where(events, events >> 2, -1)
    kept = Events(ops, ranks, trace.events.items).take(np.arange(len(events)))
    return Graph(Names(len(events)), kept, arcs, arcs.mirrored())


def _count(log: Log, order: int) -> tuple[Array, Array, tuple[Array, Array, Array]]:
    """Each node's event, the node that ends each case, and the counted arcs."""
    state = 4 * order * log.case_count
    require_memory(state, f"runs of {order} in {counted(log.case_count, 'case')}")
    tallies, arcs = [Tally() for _ in range(order - 1)], Successions(log.size)
    number_of = np.zeros(log.event_limit, np.int32)
    latest = np.zeros((order, log.case_count), np.int32)
    for events, cases in log.slices():
        numbers = numbered(events, number_of)
        for tally, before in zip(tallies, latest):
            numbers = tally.add(paired(numbers, cases, before))
        arcs.add(paired(numbers, cases, latest[-1]))
        # The tables may all double in the next slice.
        tables = 2 * sum(tally.table.nbytes for tally in tallies)
        require_memory(state + tables, f"a model of order {order}")
    seen = np.flatnonzero(number_of)[1:]
    last = np.zeros(len(seen) + 1, np.int32)
    last[number_of[seen]] = seen
    while tallies:
        last = last[tallies.pop(0).by_number()[0] & _LOW]
    return last, latest[-1].copy(), arcs.rows(len(last))


def _returns(starts: Array, heads: Array, first: int) -> bool:
    """Whether a walk's nodes from `first` on, numbered as they appear, are strongly connected.

    They are unless the walk leaves, at some step, all the nodes that it has seen for good.
    """
    if starts[-2] == starts[-1]:
        return False
    lowest_from_here_on = np.minimum.accumulate(heads[starts[-2::-1]])[::-1]
    return bool((lowest_from_here_on < np.arange(first, first + len(starts) - 1))[1:].all())

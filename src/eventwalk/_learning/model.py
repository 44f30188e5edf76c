"""A node for each run of K events, and arcs that count what follows what.

A run of k + 1 events is a pair of consecutive runs of k. So one step, numbering the pairs, leads
from events to runs of two, and on to the nodes; once more, and it counts the arcs. The number 0
stands before the start of a case, so its first K - 1 events end shorter runs of their own.
"""

import numpy as np

from eventwalk._building import assemble
from eventwalk._errors import counted, whole_number
from eventwalk._learning.log import Log
from eventwalk._learning.tally import Tally, numbered, paired
from eventwalk._memory import require_memory
from eventwalk._model.arrays import Array
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.names import Names
from eventwalk._model.trace import Trace

# Time and memory grow with the order, and long before this a model only replays its log.
MAX_ORDER = 100
_LOW = 2**32 - 1
_BYTES_TO_ASSEMBLE_AN_ARC = 150


def checked_order(order: int) -> int:
    return whole_number(order, "order", least=1, most=MAX_ORDER)


def learn(trace: Trace, order: int = 1) -> Graph:
    order, log = checked_order(order), Log(trace)
    events, pairs, counts, ends = _count(log, order)
    tails, heads = (pairs >> 32).astype(np.int32), (pairs & _LOW).astype(np.int32)
    if log.has_cases:
        # Node 0 has no event. Cases begin there, and now they end there too.
        first = 0
        ends, times = np.unique(ends[ends > 0], return_counts=True)
        tails, heads = np.append(tails, ends), np.append(heads, np.zeros_like(ends))
        counts = np.append(counts, times)
    else:
        # The shorter runs are needed only as the way back from the log's end to its first run.
        closed = log.size > order and _returns(tails[order:] - order, heads[order:] - order)
        first = order if closed else 1
        tails, heads, counts = tails[first:], heads[first:], counts[first:]
        if not closed:
            tails, heads, counts = np.append(tails, ends), np.append(heads, 1), np.append(counts, 1)
    events = events[first:]
    ops, ranks = (events & 3).astype(np.uint8), np.where(events, events >> 2, -1)
    return assemble(
        Names(len(events)),
        Events(ops, ranks, trace.events.items).take(np.arange(len(events))),
        tails - first,
        heads - first,
        two_way=False,
        weights=counts.astype(np.float64),
    )


def _count(log: Log, order: int) -> tuple[Array, Array, Array, Array]:
    """Each node's event, the arcs as pairs and their counts, and the node that ends each case."""
    state = 4 * order * log.case_count
    require_memory(state, f"runs of {order} in {counted(log.case_count, 'case')}")
    tallies = [Tally() for _ in range(order)]
    number_of = np.zeros(log.event_limit, np.int32)
    latest = np.zeros((order, log.case_count), np.int32)
    for events, cases in log.slices():
        numbers = numbered(events, number_of)
        for tally, before in zip(tallies, latest):
            numbers = tally.add(paired(numbers, cases, before))
        # The tables may all double in the next slice.
        tables, arcs = 2 * sum(tally.table.nbytes for tally in tallies), tallies[-1].size
        require_memory(
            state + max(tables, _BYTES_TO_ASSEMBLE_AN_ARC * arcs),
            f"a model of order {order}, which has {arcs:,} arcs or more",
        )
    pairs, counts = tallies.pop().by_number()
    seen = np.flatnonzero(number_of)[1:]
    last = np.zeros(len(seen) + 1, np.int32)
    last[number_of[seen]] = seen
    for tally in tallies:
        last = last[tally.by_number()[0] & _LOW]
    return last, pairs[1:], counts[1:], latest[-1].copy()


def _returns(tails: Array, heads: Array) -> bool:
    """Whether the arcs of one walk, its nodes numbered as they appear, are strongly connected.

    They are unless the walk leaves, at some step, all the nodes that it has seen for good.
    """
    nodes = np.arange(heads.max() + 1, dtype=heads.dtype)
    lowest = nodes.copy()
    np.minimum.at(lowest, tails, heads)
    lowest_from_here_on = np.minimum.accumulate(lowest[::-1])[::-1]
    return bool((lowest_from_here_on < nodes)[1:].all())

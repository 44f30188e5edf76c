"""Counting the sink of a path or a cycle, in O(n log n) additions.

Run the fringe search with the active set undecided, to the right whenever it can go. When it comes
to a node of a new item, that node is blue or red. If red, the search must turn left, where every
new item is forced to be blue, until it reaches the item's previous node, and that node must have
the opposite op. Call two such consecutive nodes of one item, an insert and a delete, a span. The
active sets at v then correspond one to one to the chains of strictly nested spans around v.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from eventwalk._model.graph import Graph, Ring
from eventwalk._progress import Deadline, progress


class LineCounts:
    def __init__(self, graph: Graph, ring: Ring, deadline: Deadline) -> None:
        self.size = len(graph)
        self.spans = _spans(graph, ring)
        self.chains = _chains(self.spans, deadline)

    def at_places(self) -> Iterator[int]:
        """For each place in order, the number of its active sets."""
        return self._around(0)

    def shared(self) -> int:
        """On a path, summed over edges: the sets that are in the sink at both ends."""
        clashing = {left for left, right in self.spans if right == left + 1}
        counts = zip(range(self.size - 1), self._around(1))
        return sum(count for place, count in counts if place not in clashing)

    def _around(self, width: int) -> Iterator[int]:
        """For each place p, the chains of spans strictly around the places p to p + width."""
        change = [1] + [0] * self.size
        for (left, right), chains in zip(self.spans, self.chains):
            low, high = max(left + 1, 0), min(right - width, self.size)
            if low < high:
                change[low] += chains
                change[high] -= chains
        return itertools.accumulate(change[:-1])


def _spans(graph: Graph, ring: Ring) -> list[tuple[int, int]]:
    """In order of left end. A cycle is unrolled far enough for all spans around places 0..n-1."""
    size, turns = len(graph), 3 if ring.closed else 1
    nodes = np.tile(ring.nodes, turns)
    updates, ops = graph.events.updates[nodes], graph.events.ops[nodes]
    order = np.argsort(updates, kind="stable")
    left, right = order[:-1], order[1:]
    kept = (updates[left] >= 0) & (updates[left] == updates[right]) & (ops[left] != ops[right])
    left, right = left[kept] - size * ring.closed, right[kept] - size * ring.closed
    near = (right > 0) & (left < size)
    return sorted(zip(left[near].tolist(), right[near].tolist()))


def _chains(spans: list[tuple[int, int]], deadline: Deadline) -> list[int]:
    """For each span, the chains in which it is innermost. A Fenwick tree sums by right end."""
    last = max((right for _, right in spans), default=0)
    tree, chains = [0] * (last + 2), []
    with progress("spans", len(spans)) as advanced:
        for _, right in spans:
            deadline.check()
            total, index = 1, last - right
            while index:
                total, index = total + tree[index], index & index - 1
            chains.append(total)
            index = last - right + 1
            while index < len(tree):
                tree[index] += total
                index += index & -index
            advanced(1)
    return chains

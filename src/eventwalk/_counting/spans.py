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

from eventwalk._counting.chains import span_ends
from eventwalk._counting.peeling import blocking_events
from eventwalk._memory import usable_memory
from eventwalk._model.graph import Graph, Ring
from eventwalk._progress import Deadline, OutOfBudget, progress

# Of the memory, the share for the spans' counts. The sums of them take a few times as much.
MEMORY_SHARE = 1 / 10


class LineCounts:
    def __init__(self, graph: Graph, ring: Ring, deadline: Deadline) -> None:
        self.size, self.deadline = len(graph), deadline
        self.lefts, self.rights = _spans(graph, ring)
        self.chains = _chains(self.rights, deadline)

    def at_places(self) -> Iterator[int]:
        """For each place in order, the number of its active sets."""
        return self._around(0)

    def shared(self) -> int:
        """On a path, summed over edges: the sets that are in the sink at both ends."""
        clashing = {left for left, right in zip(self.lefts, self.rights) if right == left + 1}
        counts = zip(range(self.size - 1), self._around(1))
        return sum(count for place, count in counts if place not in clashing)

    def _around(self, width: int) -> Iterator[int]:
        """For each place p, the chains of spans strictly around the places p to p + width."""
        change = [1] + [0] * self.size
        for left, right, chains in zip(self.lefts, self.rights, self.chains):
            self.deadline.check()
            low, high = max(left + 1, 0), min(right - width, self.size)
            if low < high:
                change[low] += chains
                change[high] -= chains
        for place, sets in enumerate(itertools.accumulate(change[:-1])):
            if not place % 256:
                self.deadline.check()
            yield sets


def _spans(graph: Graph, ring: Ring) -> tuple[list[int], list[int]]:
    """In order of left end. A cycle is unrolled far enough for all spans around places 0..n-1."""
    skipped = len(graph) * ring.closed
    ends = span_ends(np.tile(blocking_events(graph)[ring.nodes], 3 if ring.closed else 1))
    lefts = np.flatnonzero(ends[: skipped + len(graph)] > skipped)
    return (lefts - skipped).tolist(), (ends[lefts] - skipped).tolist()


def _chains(rights: list[int], deadline: Deadline) -> list[int]:
    """For each span, the chains in which it is innermost. A Fenwick tree sums by right end."""
    last, spare_bits = max(rights, default=0), int(8 * usable_memory() * MEMORY_SHARE)
    tree, chains = [0] * (last + 2), []
    with progress("counting", len(rights)) as advanced:
        for right in rights:
            deadline.check()
            total, index = 1, last - right
            while index:
                total, index = total + tree[index], index & index - 1
            chains.append(total)
            if (spare_bits := spare_bits - total.bit_length()) < 0:
                raise OutOfBudget
            index = last - right + 1
            while index < len(tree):
                tree[index] += total
                index += index & -index
            advanced(1)
    return chains

"""Compiled probes for the lower bounds. A node that blocks nothing has the event 0."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    DELETE,
    INSERT,
    Ints,
    Long,
    MutableBytes,
    MutableInts,
)

MET = cython.declare(cython.int, INSERT | DELETE)


def wander(starts: Ints, heads: Ints, visited: MutableInts, node: cython.int, work: Long) -> Any:
    """A walk that always goes to the neighbor visited longest ago. `visited` begins negative.

    So it circles cycles and tours trees. It ends after 4n steps, or after looking at `work` arcs.
    """
    result = np.empty(min(4 * visited.shape[0], work + 1, 2**30), np.int32)
    walk: MutableInts = result
    steps: cython.int = 0
    arc: cython.int
    while steps < walk.shape[0] and work >= 0:
        walk[steps], visited[node] = node, steps
        steps += 1
        work -= starts[node + 1] - starts[node]
        onward: cython.int = node
        for arc in range(starts[node], starts[node + 1]):
            if visited[heads[arc]] < visited[onward]:
                onward = heads[arc]
        node = onward
    return result[:steps]


@cython.final
@cython.cclass
class FreeItems:
    """Grow a region. An item that has both ops on its frontier lets it grow with either value."""

    starts: Ints
    heads: Ints
    events: Ints
    seen: MutableBytes
    ops: MutableBytes  # by rank: those on the frontier, or MET
    first: MutableInts  # by rank: a list of the nodes on the frontier
    following: MutableInts
    frontier: MutableInts  # ranks, oldest first
    region: MutableInts
    waiting: cython.int
    size: cython.int
    free: cython.int

    def __init__(self, arcs: Any, events: Any) -> None:
        self.starts, self.heads, self.events = arcs.starts, arcs.heads, events
        ranks = (events.max() >> 2) + 1
        self.seen, self.ops = np.empty(len(events), np.uint8), np.empty(ranks, np.uint8)
        self.first, self.frontier = np.empty((2, ranks), np.int32)
        self.following, self.region = np.empty((2, len(events)), np.int32)

    def at(self, node: cython.int, deadline: Any) -> int:
        """A number of items whose values all combine freely at this node."""
        self.seen[:] = 0
        self.ops[:] = 0
        self.waiting = self.size = self.free = 0
        done: cython.int = 0
        oldest: cython.int = 0
        arc: cython.int
        self._see(node)
        while done < self.size or oldest < self.waiting:
            if done < self.size:
                if not done & 0xFFFF:
                    deadline.check()
                node = self.region[done]
                done += 1
                for arc in range(self.starts[node], self.starts[node + 1]):
                    if not self.seen[self.heads[arc]]:
                        self._see(self.heads[arc])
            else:
                if self.ops[self.frontier[oldest]] != MET:
                    self._meet(self.frontier[oldest])
                oldest += 1
        return self.free

    @cython.cfunc
    @cython.exceptval(check=False)
    def _see(self, node: cython.int) -> cython.void:
        rank: cython.int = self.events[node] >> 2
        self.seen[node] = True
        if not self.events[node] or self.ops[rank] == MET:
            self.region[self.size] = node
            self.size += 1
            return
        if not self.ops[rank]:
            self.first[rank], self.frontier[self.waiting] = -1, rank
            self.waiting += 1
        self.following[node] = self.first[rank]
        self.first[rank] = node
        self.ops[rank] |= self.events[node] & 3
        if self.ops[rank] == MET:
            self.free += 1
            self._meet(rank)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _meet(self, rank: cython.int) -> cython.void:
        self.ops[rank] = MET
        node: cython.int = self.first[rank]
        while node >= 0:
            self.region[self.size] = node
            self.size += 1
            node = self.following[node]

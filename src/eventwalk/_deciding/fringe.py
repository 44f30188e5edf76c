"""The paper's fringe search, which decides a state in O(nodes + edges).

It builds a certifying walk backwards. A node is red if its event contradicts the state. Going
backwards, the first node met of each item is the last one applied, so it must be blue, and from
then on all of that item's nodes are harmless. A red node that the search runs into waits in its
item's red fringe, and joins the blue fringe when the item is met.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._deciding.colors import FREE, is_key, is_red
from cython.cimports.eventwalk._kernel import Bytes, Ints, MutableBytes

UNSEEN = cython.declare(cython.int, -1)


@cython.cclass
class Fringe:
    """The search and its scratch space, which can serve many questions about one graph."""

    def __init__(self, backwards: Any, events: Any, ranks: int) -> None:
        self.starts, self.heads, self.events = backwards.starts, backwards.heads, events
        self.queue, self.parents, self.red_next = np.empty((3, len(events)), np.int32)
        # A node with no event is packed with rank 0, so that rank must exist.
        self.red_first = np.empty(ranks + 1, np.int32)
        self.wanted = np.full(ranks + 1, FREE, np.uint8)
        self.reached = 0

    def search(self, at: cython.int, wanted: Any) -> Any:
        """Search from a node, and give the nodes reached, in order. It is valid until the next."""
        np.asarray(self.wanted)[: len(wanted)] = wanted
        with cython.nogil:
            self.run(at)
        return np.asarray(self.queue)[: self.reached]

    def parent(self) -> Any:
        """For each node, the one from which the search first saw it, or -1."""
        return np.asarray(self.parents)

    def unmet(self) -> Any:
        return np.asarray(self.wanted)[: self.wanted.shape[0] - 1] != FREE

    def red_fringe(self) -> Any:
        """The nodes that the search saw but could not enter."""
        waiting = self.parent() != UNSEEN
        waiting[np.asarray(self.queue)[: self.reached]] = False
        return np.flatnonzero(waiting)

    def survey(
        self, starts: Ints, wanted: Bytes, required: Bytes, entries: Bytes, deadline: Any
    ) -> int:
        """The first of these nodes from which the search meets all that is required, or -1.

        A search from a node that a failed one reached would reach no more, so it is skipped. Each
        search tidies only what it touched.
        """
        np.asarray(self.wanted)[: wanted.shape[0]] = wanted
        self.clear()
        hopeless: MutableBytes = np.zeros(self.parents.shape[0], np.uint8)
        needed: cython.int = np.count_nonzero(required)
        work: cython.longlong = 0
        index: cython.int
        place: cython.int
        arc: cython.int
        for index in range(starts.shape[0]):
            if hopeless[starts[index]]:
                continue
            met: cython.int = 0
            entered: cython.bint = False
            for place in range(self.spread(starts[index])):
                node: cython.int = self.queue[place]
                rank: cython.int = self.events[node] >> 2
                if self.wanted[rank] != wanted[rank]:
                    self.wanted[rank] = wanted[rank]
                    met += required[rank]
                hopeless[node], self.parents[node] = True, UNSEEN
                entered |= entries[node]
                for arc in range(self.starts[node], self.starts[node + 1]):
                    self.parents[self.heads[arc]] = UNSEEN
                    self.red_first[self.events[self.heads[arc]] >> 2] = -1
            if met == needed and entered:
                return starts[index]
            work += self.reached
            if work > 10**6:
                work = 0
                deadline.check()
        return -1

    def clear(self) -> cython.void:
        index: cython.int
        for index in range(self.parents.shape[0]):
            self.parents[index] = UNSEEN
        for index in range(self.red_first.shape[0]):
            self.red_first[index] = -1

    def run(self, at: cython.int) -> cython.int:
        self.clear()
        return self.spread(at)

    def spread(self, at: cython.int) -> cython.int:
        wanted: cython.p_uchar = cython.address(self.wanted[0])
        queue: cython.p_int = cython.address(self.queue[0])
        parents: cython.p_int = cython.address(self.parents[0])
        index: cython.int
        parents[at], queue[0] = at, at
        size: cython.int = not is_red(self.events[at], wanted)
        done: cython.int = 0
        while done < size:
            node: cython.int = queue[done]
            done += 1
            event: cython.int = self.events[node]
            if is_key(event, wanted):
                wanted[event >> 2] = FREE
                waiting: cython.int = self.red_first[event >> 2]
                while waiting >= 0:
                    queue[size] = waiting
                    size += 1
                    waiting = self.red_next[waiting]
            for index in range(self.starts[node], self.starts[node + 1]):
                neighbor: cython.int = self.heads[index]
                if parents[neighbor] != UNSEEN:
                    continue
                parents[neighbor] = node
                event = self.events[neighbor]
                if is_red(event, wanted):
                    self.red_next[neighbor] = self.red_first[event >> 2]
                    self.red_first[event >> 2] = neighbor
                else:
                    queue[size] = neighbor
                    size += 1
        self.reached = size
        return size

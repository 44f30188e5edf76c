"""Darts: states drawn uniformly from all pairs of a node and a set, and checked one by one.

A miss is cheap, because a search costs only what it sees. Items that it did not look at are still
as random as before, so only the others are drawn again.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._deciding.fringe import Fringe
from cython.cimports.eventwalk._kernel import (
    INSERT,
    Ints,
    Long,
    MutableBytes,
    Word,
    high_product,
    random_word,
)

# Work is in nodes and arcs looked at.
SEARCH_WORK = cython.declare(cython.int, 6)
WORK_BETWEEN_CHECKS = cython.declare(cython.int, 10**6)
# In a trial. The estimate then has three digits, and a long time limit need not be used up.
ENOUGH_HITS = cython.declare(cython.int, 10**6)


@cython.final
@cython.cclass
class Darts:
    fringe: Fringe
    drawn: MutableBytes
    hopeless: MutableBytes
    state: Word
    check_clock: Any
    work: Long
    checked: Long

    def __init__(self, fringe: Fringe, state: Word, deadline: Any) -> None:
        self.fringe, self.state, self.check_clock = fringe, state, deadline.check
        self.drawn = np.empty(fringe.wanted.shape[0], np.uint8)
        self.hopeless = np.empty(fringe.events.shape[0], np.uint8)
        self.work = self.checked = 0
        self._draw_all()

    def at_nodes(self, nodes: Ints, most_throws: Long, most_work: Long) -> tuple[int, int]:
        """The hits and the throws, each at one of these nodes."""
        hits: Long = 0
        throws: Long = 0
        while throws < most_throws and hits < ENOUGH_HITS and self.work < most_work:
            index: Word = high_product(random_word(cython.address(self.state)), nodes.shape[0])
            hits += self._search(nodes[index], True)
            throws += 1
        return hits, throws

    def anywhere(self, most_throws: Long, most_work: Long) -> tuple[int, int]:
        """The same for sets alone. A node that a failed search reached needs no search."""
        hits: Long = 0
        throws: Long = 0
        node: cython.int
        while throws < most_throws and hits < ENOUGH_HITS:
            for node in range(self.hopeless.shape[0]):
                if self.work >= most_work:
                    return hits, throws
                if not self.hopeless[node] and self._search(node, False):
                    hits += 1
                    break
            else:
                self._draw_all()
            throws += 1
        return hits, throws

    @cython.cfunc
    def _search(self, node: cython.int, afresh: cython.bint) -> cython.bint:
        fringe: Fringe = self.fringe
        if self.work >= self.checked:
            self.checked = self.work + WORK_BETWEEN_CHECKS
            self.check_clock()
        if fringe.spread(node) == fringe.events.shape[0]:
            self.work += fringe.events.shape[0] + fringe.heads.shape[0]
            self._draw_all()
            return True
        self.work += SEARCH_WORK
        self._forget(node, afresh)
        place: cython.int
        arc: cython.int
        for place in range(fringe.reached):
            node = fringe.queue[place]
            self.hopeless[node] = True
            self.work += 2 * (1 + fringe.starts[node + 1] - fringe.starts[node])
            for arc in range(fringe.starts[node], fringe.starts[node + 1]):
                self._forget(fringe.heads[arc], afresh)
        return False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _forget(self, node: cython.int, afresh: cython.bint) -> cython.void:
        rank: cython.int = self.fringe.events[node] >> 2
        self.fringe.parents[node] = self.fringe.red_first[rank] = -1
        self.fringe.wanted[rank] = self._op() if afresh else self.drawn[rank]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _draw_all(self) -> cython.void:
        rank: cython.int
        self.fringe.clear()
        self.hopeless[:] = 0
        self.work += self.drawn.shape[0]
        for rank in range(self.drawn.shape[0]):
            self.drawn[rank] = self._op()
            self.fringe.wanted[rank] = self.drawn[rank]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _op(self) -> cython.int:
        return INSERT + (random_word(cython.address(self.state)) >> 63)

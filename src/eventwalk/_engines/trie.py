"""A 64-ary bit trie over ranks: O(log_64 U) a step and U / 63 words, on any graph.

Level 0 has a bit for each rank. Each level above has a bit for each non-empty word below it. The
rank `universe` is always present, so every search ends on a bit.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.engine import NO_QUERY, Engine
from cython.cimports.eventwalk._kernel import (
    DELETE,
    INSERT,
    QUERY,
    Word,
    bit,
    lowest_bit,
    unlikely,
)

from eventwalk._engines.bitmaps import to_mask, to_words


@cython.cclass
class Trie(Engine):
    def __init__(self, events: Any, active: Any) -> None:
        super().__init__(events, len(active))
        top = to_words(np.append(active, True))
        levels = [top]
        while len(top) > 1:
            top = to_words(top != 0)
            levels.append(top)
        self.words = np.concatenate(levels)
        self.height = len(levels)
        offset: cython.Py_ssize_t = 0
        for level in range(self.height):
            self.levels[level] = cython.address(self.words[offset])
            offset += len(levels[level])

    def assign(self, rank: cython.int, present: cython.bint) -> cython.void:
        old: Word = self.levels[0][rank >> 6]
        new: Word = old & ~bit(rank & 63) | cython.cast(Word, present) << (rank & 63)
        self.levels[0][rank >> 6] = new
        if (old == 0) != (new == 0):
            self._flip_above(rank >> 6)

    def successor(self, rank: cython.int) -> cython.int:
        rest: Word = self.levels[0][rank >> 6] >> (rank & 63)
        return rank + lowest_bit(rest) if rest else self._least_after(rank >> 6)

    def _flip_above(self, index: cython.int) -> cython.void:
        """Word `index` of level 0 has just become empty, or has just ceased to be."""
        level: cython.int
        for level in range(1, self.height):
            old: Word = self.levels[level][index >> 6]
            self.levels[level][index >> 6] = old ^ bit(index & 63)
            if old & ~bit(index & 63):
                break
            index >>= 6

    def _least_after(self, index: cython.int) -> cython.int:
        """The least rank in the words of level 0 that follow word `index`."""
        level: cython.int = 0
        rest: Word = 0
        while not rest:
            level += 1
            rest = self.levels[level][index >> 6] & ~cython.cast(Word, 1) << (index & 63)
            index >>= 6
        index = index << 6 | lowest_bit(rest)
        while level:
            level -= 1
            index = index << 6 | lowest_bit(self.levels[level][index])
        return index

    def step(self, node: cython.int) -> cython.int:
        answer: cython.int = 0
        return answer if self.run(cython.address(node), 1, cython.address(answer)) else NO_QUERY

    def run(
        self, nodes: cython.p_const_int, count: cython.Py_ssize_t, answers: cython.p_int
    ) -> cython.Py_ssize_t:
        # No processor can predict the next op. So every step does the work of all three, masked,
        # and branches only when it must leave level 0.
        events: cython.p_const_int = cython.address(self.events[0])
        leaves: cython.pointer[Word] = self.levels[0]
        queries: cython.Py_ssize_t = 0
        index: cython.Py_ssize_t
        for index in range(count):
            op: cython.int = events[nodes[index]] & 3
            rank: cython.int = events[nodes[index]] >> 2
            old: Word = leaves[rank >> 6]
            new: Word = old | cython.cast(Word, op == INSERT) << (rank & 63)
            new &= ~(cython.cast(Word, op == DELETE) << (rank & 63))
            leaves[rank >> 6] = new
            if unlikely((old == 0) != (new == 0)):
                self._flip_above(rank >> 6)
            rest: Word = new >> (rank & 63) | cython.cast(Word, op != QUERY)
            answers[queries] = rank + lowest_bit(rest) if rest else self._least_after(rank >> 6)
            queries += op == QUERY
        return queries

    def active(self) -> Any:
        return to_mask(np.asarray(self.words), self.universe)

    def counters(self) -> dict[str, int]:
        return {"bytes": self.words.nbytes}

"""A 64-ary bit trie over ranks: O(log_64 U) a step and U / 63 words, on any graph.

Level 0 has a bit for each rank. Each level above has a bit for each non-empty word below it. The
rank `universe` is always present, so every search ends on a bit.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.engine import NO_QUERY, Engine
from cython.cimports.eventwalk._kernel import Word, bit, lowest_bit, unlikely

from eventwalk._engines.bitmaps import to_mask, to_words

# By op: no event, insert, delete, query.
INSERTS = cython.declare(Word[4], [0, 1, 0, 0])
DELETES = cython.declare(Word[4], [0, 0, 1, 0])
SILENT = cython.declare(Word[4], [1, 1, 1, 0])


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

    def exchange(self, ranks: cython.p_const_int, chosen: Word, present: cython.bint) -> Word:
        """Insert or delete ``ranks[k]`` for each bit k of `chosen`. Gives those that were there."""
        leaves: cython.pointer[Word] = self.levels[0]
        before: Word = 0
        while chosen:
            index: cython.int = lowest_bit(chosen)
            rank: cython.int = ranks[index]
            old: Word = leaves[rank >> 6]
            new: Word = old & ~bit(rank & 63) | cython.cast(Word, present) << (rank & 63)
            leaves[rank >> 6] = new
            if unlikely((old == 0) != (new == 0)):
                self._flip_above(rank >> 6)
            before |= (old >> (rank & 63) & 1) << index
            chosen &= chosen - 1
        return before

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
        answer: cython.p_int = answers
        index: cython.Py_ssize_t
        for index in range(count):
            event: cython.size_t = cython.cast(cython.uint, events[nodes[index]])
            op: cython.size_t = event & 3
            rank: cython.size_t = event >> 2
            old: Word = leaves[rank >> 6]
            new: Word = (old | INSERTS[op] << (rank & 63)) & ~(DELETES[op] << (rank & 63))
            leaves[rank >> 6] = new
            if unlikely(not old & new) and old != new:
                self._flip_above(rank >> 6)
            rest: Word = new >> (rank & 63) | SILENT[op]
            answer[0] = rank + lowest_bit(rest) if rest else self._least_after(rank >> 6)
            answer += 1 - SILENT[op]
        return answer - answers

    def active(self) -> Any:
        return to_mask(np.asarray(self.words), self.universe)

    def counters(self) -> dict[str, int]:
        return {"bytes": self.words.nbytes}

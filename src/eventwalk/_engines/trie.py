"""A 64-ary bit trie over ranks: O(log_64 U) a step and U / 63 words, on any graph.

Level 0 has a bit for each rank. Each level above has a bit for each non-empty word below it. The
rank `universe` is always present, so every search ends on a bit.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.engine import Engine
from cython.cimports.eventwalk._engines.trie import apply_event
from cython.cimports.eventwalk._kernel import Word, bit, lowest_bit, unlikely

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
                self.flip_above(rank >> 6)
            before |= (old >> (rank & 63) & 1) << index
            chosen &= chosen - 1
        return before

    def successor(self, rank: cython.int) -> cython.int:
        rest: Word = self.levels[0][rank >> 6] >> (rank & 63)
        return rank + lowest_bit(rest) if rest else self.least_after(rank >> 6)

    def flip_above(self, index: cython.int) -> cython.void:
        """Word `index` of level 0 has just become empty, or has just ceased to be."""
        level: cython.int
        for level in range(1, self.height):
            old: Word = self.levels[level][index >> 6]
            self.levels[level][index >> 6] = old ^ bit(index & 63)
            if old & ~bit(index & 63):
                break
            index >>= 6

    def least_after(self, index: cython.int) -> cython.int:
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
        asked: Word = apply_event(self, self.levels[0], self.events[node], cython.address(answer))
        # NO_QUERY has every bit set.
        return answer | asked - 1

    def run(
        self, nodes: cython.p_const_int, count: cython.Py_ssize_t, answers: cython.p_int
    ) -> cython.Py_ssize_t:
        events: cython.p_const_int = cython.address(self.events[0])
        leaves: cython.pointer[Word] = self.levels[0]
        answer: cython.p_int = answers
        index: cython.Py_ssize_t
        for index in range(count):
            answer += apply_event(self, leaves, events[nodes[index]], answer)
        return answer - answers

    def active(self) -> Any:
        return to_mask(np.asarray(self.words), self.universe)

    def counters(self) -> dict[str, int]:
        return {"bytes": self.words.nbytes}

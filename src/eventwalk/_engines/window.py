"""The paper's random-walk idea, shrunk to one machine word.

A random walk on a cycle needs about w² steps to get w nodes away. So take a window around the
walker with at most 63 inserts and deletes in it, and keep their items in one word. No other item
can change while the walker is inside, so each query's successor among the others is found once,
when the window opens. A step is then a few instructions with no branch.

The other items live in a bit trie, which also takes over while a walk keeps leaving its windows.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.engine import Engine
from cython.cimports.eventwalk._engines.trie import Trie
from cython.cimports.eventwalk._kernel import (
    DELETE,
    INSERT,
    QUERY,
    Ints,
    MutableBytes,
    Word,
    bit,
    lowest_bit,
    unlikely,
)

# Bit 63 stands for "no successor in the window".
BITS = cython.declare(cython.int, 63)
# Slots are numbered in a byte, and slot 0 means outside.
SLOTS = cython.declare(cython.int, 255)
# Opening a window costs about as much as it then saves in this many steps.
BREAK_EVEN = cython.declare(cython.int, 500)
# Credit for a few unlucky windows in a row; with none left, the trie serves for a stretch that
# makes the next trial cost under 1% of it.
MOST_CREDIT = cython.declare(cython.int, 4000)
STRETCH = cython.declare(cython.int, 1 << 16)


@cython.final
@cython.cclass
class Window(Engine):
    others: Trie
    nodes: Ints
    places: Ints
    slot_of: MutableBytes
    word: Word
    width: cython.int
    bits: cython.int
    credit: cython.Py_ssize_t
    trie_steps_left: cython.Py_ssize_t
    openings: cython.longlong
    # By bit.
    rank_at: cython.int[64]
    # By slot.
    members: cython.int[256]
    keep: Word[256]
    add: Word[256]
    candidates: Word[256]
    beyond: cython.int[256]
    asks: cython.Py_ssize_t[256]

    def __init__(self, events: Any, active: Any, ring: Any) -> None:
        super().__init__(events, len(active))
        self.others = Trie(events, active)
        self.nodes, self.places = ring.nodes, ring.places
        self.slot_of = np.zeros(len(events), np.uint8)
        self.word, self.width, self.bits = 0, 0, 0
        self.credit, self.trie_steps_left, self.openings = MOST_CREDIT, 0, 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def step(self, node: cython.int) -> cython.int:
        # One step at a time, the call costs more than a window could save.
        self._close()
        return self.others.step(node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def run(
        self, nodes: cython.p_const_int, count: cython.Py_ssize_t, answers: cython.p_int
    ) -> cython.Py_ssize_t:
        done: cython.Py_ssize_t = 0
        queries: cython.Py_ssize_t = 0
        steps: cython.Py_ssize_t
        while done < count:
            if self.trie_steps_left:
                steps = min(self.trie_steps_left, count - done)
                queries += self.others.run(nodes + done, steps, answers + queries)
                self.trie_steps_left -= steps
            else:
                if not self.width:
                    self._open(nodes[done])
                steps = self._stay(nodes + done, count - done, answers, cython.address(queries))
                self.credit = min(self.credit + steps, MOST_CREDIT)
                if done + steps < count:
                    self._close()
                    self.credit -= BREAK_EVEN
                    if self.credit < 0:
                        self.credit, self.trie_steps_left = BREAK_EVEN, STRETCH
            done += steps
        return queries

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _stay(
        self,
        nodes: cython.p_const_int,
        count: cython.Py_ssize_t,
        answers: cython.p_int,
        queries: cython.p_Py_ssize_t,
    ) -> cython.Py_ssize_t:
        """Take steps for as long as they stay in the window, and give their number."""
        slot_of: cython.p_uchar = cython.address(self.slot_of[0])
        word: Word = self.word
        asked: cython.Py_ssize_t = queries[0]
        index: cython.Py_ssize_t = 0
        while index < count:
            slot: cython.Py_ssize_t = slot_of[nodes[index]]
            if unlikely(slot == 0):
                break
            word = word & self.keep[slot] | self.add[slot]
            within: cython.int = self.rank_at[lowest_bit(word & self.candidates[slot])]
            answers[asked] = min(within, self.beyond[slot])
            asked += self.asks[slot]
            index += 1
        self.word, queries[0] = word, asked
        return index

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _open(self, centre: cython.int) -> cython.void:
        ranks = cython.declare(cython.int[64])
        slot: cython.int
        index: cython.int
        for index in range(64):
            ranks[index] = self.universe
            self.rank_at[index] = self.universe
        self._gather(centre, ranks)
        self.word = bit(BITS)
        for slot in range(1, self.width + 1):
            op: cython.int = self.events[self.members[slot]] & 3
            rank: cython.int = self.events[self.members[slot]] >> 2
            # Counting the smaller ranks sorts without a branch, and gives a repeated item one bit.
            below: cython.int = 0
            for index in range(64):
                below += ranks[index] < rank
            self.add[slot] = cython.cast(Word, op == INSERT) << below
            self.keep[slot] = ~(cython.cast(Word, op == DELETE) << below)
            self.candidates[slot] = ~cython.cast(Word, 0) << below
            self.asks[slot] = op == QUERY
            self.rank_at[below if self.add[slot] | ~self.keep[slot] else BITS] = rank
        self.rank_at[BITS] = self.universe
        for index in range(self.bits):
            rank = self.rank_at[index]
            if rank != self.universe:
                self.word |= (self.others.levels[0][rank >> 6] >> (rank & 63) & 1) << index
                self.others.assign(rank, False)
        for slot in range(1, self.width + 1):
            self.beyond[slot] = self.others.successor(self.events[self.members[slot]] >> 2)
        self.openings += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _gather(self, centre: cython.int, ranks: cython.p_int) -> cython.void:
        """Give slots to nodes on alternate sides, and list the ranks that they update."""
        size: cython.int = self.nodes.shape[0]
        width: cython.int = 0
        bits: cython.int = 0
        while width < min(size, SLOTS) and bits < BITS:
            place: cython.int = self.places[centre] + (width + 1 >> 1) * (1 if width & 1 else -1)
            place += size * ((place < 0) - (place >= size))
            node: cython.int = self.nodes[place]
            width += 1
            self.members[width], self.slot_of[node] = node, width
            ranks[bits] = self.events[node] >> 2
            bits += (self.events[node] & 3 == INSERT) | (self.events[node] & 3 == DELETE)
        ranks[bits] = self.universe
        self.width, self.bits = width, bits

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _close(self) -> cython.void:
        """Hand the window's active items back to the trie."""
        index: cython.int
        for index in range(1, self.width + 1):
            self.slot_of[self.members[index]] = 0
        word: Word = self.word & ~bit(BITS)
        while word:
            self.others.assign(self.rank_at[lowest_bit(word)], True)
            word &= word - 1
        self.word, self.width = 0, 0

    def active(self) -> Any:
        self._close()
        return self.others.active()

    def counters(self) -> dict[str, int]:
        held = self.others.words.nbytes + self.slot_of.nbytes + self.__sizeof__()
        return {"bytes": held, "windows": self.openings}

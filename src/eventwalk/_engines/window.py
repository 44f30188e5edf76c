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
from cython.cimports.eventwalk._engines.frame import (
    BITS,
    BLOCK,
    FRAMES,
    MOST_NODES,
    MOST_QUERIES,
    NO_EVENT_SLOT,
    SPACING,
    Frame,
    Note,
)
from cython.cimports.eventwalk._engines.trie import Trie
from cython.cimports.eventwalk._kernel import (
    DELETE,
    INSERT,
    NONE,
    QUERY,
    Ints,
    MutableBytes,
    Word,
    bit,
    lowest_bit,
    unlikely,
)

# Opening a window costs about as much as it then saves in this many steps.
BREAK_EVEN = cython.declare(cython.int, 300)
# Credit for a few unlucky windows in a row; with none left, the trie serves for a stretch that
# makes the next trial cost under 1% of it.
MOST_CREDIT = cython.declare(cython.int, 4000)
STRETCH = cython.declare(cython.int, 1 << 16)


@cython.final
@cython.cclass
class Window(Engine):
    others = cython.declare(Trie, visibility="readonly")
    nodes: Ints
    places: Ints
    slot_of: MutableBytes
    memory: MutableBytes
    frames: cython.pointer[Frame]
    frame: cython.pointer[Frame]  # of the open window, or NULL
    word: Word
    beyond: cython.int[128]  # by slot: the successor among the other items
    credit: cython.Py_ssize_t
    trie_steps_left: cython.Py_ssize_t
    openings: cython.longlong

    def __init__(self, events: Any, active: Any, ring: Any) -> None:
        super().__init__(events, len(active))
        self.others = Trie(events, active)
        self.nodes, self.places = ring.nodes, ring.places
        self.slot_of = np.zeros(len(events), np.uint8)
        frames = min(FRAMES, len(events) // SPACING + 1)
        self.memory = np.empty(frames * cython.sizeof(Frame), np.uint8)
        self.frames = cython.cast(cython.pointer[Frame], cython.address(self.memory[0]))
        for index in range(frames):
            self.frames[index].centre = -1
        self.frame, self.word = cython.NULL, 0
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
                if not self.frame:
                    self._open(nodes[done])
                most: cython.Py_ssize_t = min(count - done, BLOCK)
                steps = self._stay(nodes + done, most, answers, cython.address(queries))
                self.credit = min(self.credit + steps, MOST_CREDIT)
                if steps < most:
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
        """Take up to BLOCK steps, for as long as they stay in the window, and give their number."""
        frame: cython.pointer[Frame] = self.frame
        slot_of: cython.p_uchar = cython.address(self.slot_of[0])
        word: Word = self.word
        notes = cython.declare(Note[BLOCK])
        note: cython.pointer[Note] = notes
        done: cython.Py_ssize_t = 0
        # First only move the word along, so that the other steps do not pay for the answers.
        # Every step writes a note, and a query keeps it.
        while done < count:
            slot: cython.size_t = slot_of[nodes[done]]
            if unlikely(not slot):
                break
            word = word & frame.keep[slot] | frame.add[slot]
            note.word, note.slot = word, slot
            note += slot & 1
            done += 1
        answers += queries[0]
        index: cython.Py_ssize_t
        for index in range(note - notes):
            slot = notes[index].slot
            within: cython.uint = lowest_bit(notes[index].word & frame.candidates[slot])
            answers[index] = min(frame.rank_at[within], self.beyond[slot])
        self.word = word
        queries[0] += note - notes
        return done

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _open(self, node: cython.int) -> cython.void:
        """Take the window's items out of the trie and into the word."""
        block: cython.int = self.places[node] // SPACING
        centre: cython.int = min(block * SPACING + SPACING // 2, self.nodes.shape[0] - 1)
        frame: cython.pointer[Frame] = self.frames + block % FRAMES
        index: cython.int
        if frame.centre != centre:
            self._gather(frame, centre)
            self._assign_bits(frame)
        slot_of: cython.p_uchar = cython.address(self.slot_of[0])
        for index in range(frame.width):
            slot_of[frame.members[index]] = frame.slots[index]
        self.word = self.others.exchange(frame.rank_at, frame.used, False) | bit(BITS)
        for index in range(frame.queries):
            self.beyond[2 * index + 1] = self.others.successor(frame.event[2 * index + 1] >> 2)
        self.frame = frame
        self.openings += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _close(self) -> cython.void:
        """Hand the window's active items back to the trie."""
        frame: cython.pointer[Frame] = self.frame
        slot_of: cython.p_uchar = cython.address(self.slot_of[0])
        index: cython.int
        if not frame:
            return
        for index in range(frame.width):
            slot_of[frame.members[index]] = 0
        self.others.exchange(frame.rank_at, self.word & frame.used, True)
        self.frame = cython.NULL

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _gather(self, frame: cython.pointer[Frame], centre: cython.int) -> cython.void:
        """Give slots to nodes on alternate sides, until the bits or the slots run out."""
        size: cython.int = self.nodes.shape[0]
        width: cython.int = 0
        updates: cython.int = 0
        queries: cython.int = 0
        while width < min(size, MOST_NODES) and updates < BITS and queries < MOST_QUERIES:
            place: cython.int = centre + (width + 1 >> 1) * (1 if width & 1 else -1)
            place += size * ((place < 0) - (place >= size))
            event: cython.int = self.events[self.nodes[place]]
            slot: cython.int = 2 * queries + 1 if event & 3 == QUERY else 2 * updates + 2
            slot = NO_EVENT_SLOT if event & 3 == NONE else slot
            frame.members[width], frame.slots[width] = self.nodes[place], slot
            frame.event[slot] = event
            queries += event & 3 == QUERY
            updates += (event & 3 == INSERT) | (event & 3 == DELETE)
            width += 1
        frame.centre, frame.width, frame.queries, frame.updates = centre, width, queries, updates

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _assign_bits(self, frame: cython.pointer[Frame]) -> cython.void:
        ranks = cython.declare(cython.int[64])
        slot: cython.int
        index: cython.int
        for index in range(64):
            ranks[index] = self.universe
        for index in range(frame.updates):
            ranks[index] = frame.event[2 * index + 2] >> 2
        frame.used, frame.rank_at[BITS] = 0, self.universe
        for index in range(frame.width):
            slot = frame.slots[index]
            op: cython.int = frame.event[slot] & 3
            below: cython.int = _count_below(ranks, frame.event[slot] >> 2)
            frame.add[slot] = cython.cast(Word, op == INSERT) << below
            frame.keep[slot] = ~(cython.cast(Word, op == DELETE) << below)
            frame.candidates[slot] = ~cython.cast(Word, 0) << below
            if op in (INSERT, DELETE):
                frame.rank_at[below] = frame.event[slot] >> 2
                frame.used |= bit(below)

    def active(self) -> Any:
        self._close()
        return self.others.active()

    def counters(self) -> dict[str, int]:
        held = self.others.words.nbytes + self.slot_of.nbytes + self.memory.nbytes
        return {"bytes": held, "windows": self.openings}


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _count_below(ranks: cython.p_const_int, rank: cython.int) -> cython.int:
    """Counting the smaller of 64 ranks sorts without a branch, and gives equal items one bit."""
    below: cython.int = 0
    index: cython.int
    for index in range(64):
        below += ranks[index] < rank
    return below

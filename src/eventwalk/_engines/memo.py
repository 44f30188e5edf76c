"""The random-walk idea at its plainest: most steps change nothing.

On a long cycle a random walk treads the same few nodes again and again, and only about one step in
n / log n changes the active set. Until one does, an update that was applied need not be applied
again, and a query's answer stands. So a step is one look-up. A change forgets all that was noted,
which costs no more than noting it did. Where changes are frequent, the window takes over.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.engine import NO_QUERY, Engine
from cython.cimports.eventwalk._engines.skim import skim
from cython.cimports.eventwalk._engines.trie import Trie
from cython.cimports.eventwalk._kernel import MutableInts, Word, unlikely

# A note is 0 for none, twice the answer and one for a query, or else this.
IDLE = cython.declare(cython.const[cython.int], 2)
MOST_NOTES = cython.declare(cython.const[cython.int], 4096)
# A step without a note costs about what this many with one save.
BREAK_EVEN = cython.declare(cython.const[cython.int], 30)
# With no credit left, the window serves for a stretch beside which the next trial costs little.
MOST_CREDIT = cython.declare(cython.const[cython.int], 100_000)
FRESH_CREDIT = cython.declare(cython.const[cython.int], 8_000)
STRETCH = cython.declare(cython.const[cython.int], 1 << 19)
# Between two tries to skim.
SINGLE_STEPS = cython.declare(cython.const[cython.int], 256)


@cython.final
@cython.cclass
class Memo(Engine):
    window: Engine
    trie: Trie  # the window's, which holds all the items after a single step
    notes: MutableInts  # by node, with room on both sides for `skim`
    noted: MutableInts
    note_count: cython.int
    credit: cython.Py_ssize_t
    stretch_left: cython.Py_ssize_t

    def __init__(self, events: Any, window: Any) -> None:
        self.window, self.trie = window, window.others
        super().__init__(events, self.trie.universe)
        self.notes = np.zeros(len(events) + 16, np.int32)[8 : 8 + len(events)]
        self.noted = np.empty(min(len(events), MOST_NOTES), np.int32)
        self.note_count, self.credit, self.stretch_left = 0, MOST_CREDIT, 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def run(
        self, nodes: cython.p_const_int, count: cython.Py_ssize_t, answers: cython.p_int
    ) -> cython.Py_ssize_t:
        notes: cython.p_int = cython.address(self.notes[0])
        queries: cython.Py_ssize_t = 0
        done: cython.Py_ssize_t = 0
        while done < count:
            first: cython.Py_ssize_t = done
            if self.stretch_left:
                done = min(count, first + self.stretch_left)
                queries += self.window.run(nodes + first, done - first, answers + queries)
                self.stretch_left -= done - first
                continue
            skimmed: cython.Py_ssize_t = queries
            done += skim(notes, nodes + done, count - done, answers, cython.address(skimmed))
            queries = skimmed
            end: cython.Py_ssize_t = min(count, done + SINGLE_STEPS)
            while done < end:
                note: cython.size_t = cython.cast(cython.uint, notes[nodes[done]])
                if unlikely(not note):
                    break
                answers[queries] = note >> 1
                queries += note & 1
                done += 1
            self.credit = min(self.credit + done - first, MOST_CREDIT)
            if done < end and self.credit < 0:
                self._forget()
                self.credit, self.stretch_left = FRESH_CREDIT, STRETCH
            elif done < end:
                self._note(nodes[done])
                self.credit -= BREAK_EVEN
        return queries

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _note(self, node: cython.int) -> cython.void:
        leaf: cython.pointer[Word] = self.trie.levels[0] + (self.events[node] >> 8)
        before: Word = leaf[0]
        answer: cython.int = self.window.step(node)
        if leaf[0] != before or self.note_count == self.noted.shape[0]:
            self._forget()
        self.notes[node] = IDLE if answer == NO_QUERY else 2 * answer + 1
        self.noted[self.note_count] = node
        self.note_count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _forget(self) -> cython.void:
        while self.note_count:
            self.note_count -= 1
            self.notes[self.noted[self.note_count]] = 0

    def active(self) -> Any:
        return self.window.active()

    def counters(self) -> dict[str, int]:
        counters = self.window.counters()
        return counters | {"bytes": counters["bytes"] + self.notes.nbytes + self.noted.nbytes}

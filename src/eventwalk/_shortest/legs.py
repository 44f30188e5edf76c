"""Shortest ways between two stops of a reversed walk, and the blue nodes near a stop.

One more node, the last, follows every entry. It stands for the source, where all walks end. There
is no table of distances, so memory is linear. Side 0 looks along the reversed walk, and 1 back.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Long, Word, high_product, random_word
from cython.cimports.eventwalk._shortest.swap import Swap, moved

NEIGHBORS = cython.declare(cython.int, 8)
# The time at which every node is open.
ALWAYS = cython.declare(cython.int, -1)
MOST_PAIRS = 1 << 20


@cython.cclass
class Legs:
    """A node is open once the stop `gate[node]` is past, by `place` as `swap` would change it."""

    def __init__(self, question: Any, blue: Any, gate: Any, place: Any) -> None:
        graph, entries = question.graph, question.entries
        onward, back = graph.reversed_arcs, graph.arcs
        degrees = np.concatenate([[0], onward.degrees, [0], back.degrees, [len(entries)]])
        degrees[entries + 1] += 1
        self.starts = degrees.cumsum()
        extended = np.insert(onward.heads, onward.starts[entries + 1], len(graph))
        self.heads = np.concatenate([extended, back.heads, entries])
        self.size, self.directed = len(graph) + 1, graph.directed
        self.blue, self.gate, self.place = blue.view(np.uint8), gate, place
        self.queue, self.parent, self.found = np.zeros((3, 2 * self.size), np.int32)
        self.nearest = np.empty(2 * (len(graph) + 1) * int(NEIGHBORS), np.int32)
        self.stamp = np.zeros(self.size, np.int64)
        slots = min(128 * int(blue.sum()) + 1, MOST_PAIRS)
        self.pairs, self.known = np.full(slots, -1, np.int64), np.zeros(slots, np.int32)
        self.swap = Swap(0, 0, 0, False, False)
        self.meeting, self.radius = [0, 0], [0, 0]
        self.searches = self.work = 0

    def is_open(self, node: cython.int, time: cython.int) -> cython.bint:
        return moved(cython.address(self.swap), self.place[self.gate[node]]) < time

    def search(
        self, one: cython.int, other: cython.int, most: cython.int, time: cython.int
    ) -> cython.int:
        """The fewest steps between two different nodes, by open ones; or else `most` + 1.

        It grows from whichever end has fewer arcs to try, so it crosses a hub without listing it.
        """
        done = cython.declare(Long[2], [0, self.size])
        filled = cython.declare(Long[2], [1, self.size + 1])
        arcs = cython.declare(Long[2])
        side: cython.int
        arc: Long
        self.searches += 2
        for side in range(2):
            node: cython.int = other if side else one
            row: Long = side * cython.cast(Long, self.size) + node
            self.queue[done[side]], self.stamp[node] = node, self.searches + side
            self.radius[side], arcs[side] = 0, self.starts[row + 1] - self.starts[row]
        while self.radius[0] + self.radius[1] < most and arcs[0] and arcs[1]:
            side = arcs[1] < arcs[0]
            rows: Long = side * cython.cast(Long, self.size)
            layer: Long = filled[side]
            self.work += arcs[side]
            arcs[side] = 0
            while done[side] < layer:
                node = self.queue[done[side]]
                done[side] += 1
                for arc in range(self.starts[rows + node], self.starts[rows + node + 1]):
                    head: cython.int = self.heads[arc]
                    if self.stamp[head] == self.searches + 1 - side:
                        self.meeting[side], self.meeting[1 - side] = node, head
                        return self.radius[0] + self.radius[1] + 1
                    if self.stamp[head] < self.searches and (
                        time == ALWAYS or self.is_open(head, time)
                    ):
                        self.stamp[head], self.parent[head] = self.searches + side, node
                        self.queue[filled[side]] = head
                        filled[side] += 1
                        arcs[side] += self.starts[rows + head + 1] - self.starts[rows + head]
            self.radius[side] += 1
        return most + 1

    def trace(self, inner: cython.p_int) -> cython.void:
        """Write the nodes strictly between the ends of the last search."""
        side: cython.int
        step: cython.int
        for side in range(2):
            node: cython.int = self.meeting[side]
            for step in range(self.radius[side]):
                inner[self.radius[0] + (step if side else -1 - step)] = node
                node = self.parent[node]

    def distance(self, one: cython.int, other: cython.int, most: cython.int) -> cython.int:
        """As `search`, with all nodes open. Recent answers are kept, and -d means at least d."""
        pair: Long = cython.cast(Long, one) << 32 | other
        state: Word = pair
        slot: Long = high_product(random_word(cython.address(state)), self.pairs.shape[0])
        if self.pairs[slot] != pair or 0 < -self.known[slot] <= most:
            steps: cython.int = self.search(one, other, most, ALWAYS)
            self.pairs[slot], self.known[slot] = pair, steps if steps <= most else -steps
        return min(abs(self.known[slot]), most + 1)

    def near(self, node: cython.int, side: cython.int, word: Word) -> cython.int:
        """One of the nearest blue nodes, the nearer the likelier; or -1."""
        if not self.directed:
            side = node == self.size - 1
        row: Long = side * cython.cast(Long, self.size) + node
        if not self.found[row]:
            self._survey(node, side, word)
        if self.found[row] < 0:
            return -1
        count: Word = self.found[row]
        choice: Long = min(high_product(word, count), high_product(word << 16, count))
        return self.nearest[row * NEIGHBORS + choice]

    def _survey(self, node: cython.int, side: cython.int, word: Word) -> cython.void:
        rows: Long = side * cython.cast(Long, self.size)
        row: Long = rows + node
        done: cython.int = 0
        filled: cython.int = 1
        count: cython.int = 0
        index: Long
        self.searches += 2
        self.queue[0], self.stamp[node] = node, self.searches
        while done < filled and count < NEIGHBORS:
            first: Long = self.starts[rows + self.queue[done]]
            degree: Long = self.starts[rows + self.queue[done] + 1] - first
            done += 1
            # Beginning at a random arc spreads the choice among equals.
            turn: Long = high_product(random_word(cython.address(word)), degree)
            for index in range(turn, turn + degree):
                head: cython.int = self.heads[first + (index if index < degree else index - degree)]
                self.work += 1
                if self.stamp[head] < self.searches:
                    self.stamp[head], self.queue[filled] = self.searches, head
                    filled += 1
                    if self.blue[head]:
                        self.nearest[row * NEIGHBORS + count] = head
                        count += 1
                        if count == NEIGHBORS:
                            break
        self.found[row] = count if count else -1

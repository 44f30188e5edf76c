"""A reversed walk as an order of stops, which stays certifying under every change.

A stop is the blue node at which an item is met: forwards, its last visit. The leg that leads to a
stop may cross a red node only if that node's item has an earlier stop. The walk's two ends are
stops too. An item that is constrained but not required may be parked, in a place past the end.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Ints, Long, MutableBytes, MutableInts
from cython.cimports.eventwalk._shortest.legs import Legs
from cython.cimports.eventwalk._shortest.swap import Swap, flipped, inverse, moved

from eventwalk._deciding import FREE

# The columns of a place's row. A leg's inner nodes lie in `pool` from OFFSET on, perhaps BACKWARDS.
STOP = cython.declare(cython.int, 0)
STEPS = cython.declare(cython.int, 1)
OFFSET = cython.declare(cython.int, 2)
BACKWARDS = cython.declare(cython.int, 3)
# A change whose legs take more work than this to mend is given up, so that the clock is heard.
MOST_WORK = cython.declare(Long, 2 * 10**7)
SPARE_POOL = 1 << 18


@cython.cclass
class Itinerary:
    """Stops are numbered by rank. Then come the beginning and the end."""

    def __init__(self, question: Any) -> None:
        updates, ranks = question.graph.events.updates, len(question.wanted)
        constrained = np.append(question.wanted != FREE, False)
        constrained[updates[question.at]] = False
        blue = np.append(question.blue & constrained[updates], False)
        red = np.append(~question.blue & constrained[updates], False)
        updates = np.append(updates, np.int32(-1))
        self.keys = np.flatnonzero(blue).astype(np.int32)
        self.gate = gate = np.where(red, updates, np.int32(ranks))
        self.stop_of = np.where(blue, updates, np.int32(ranks))
        self.required = np.append(question.required, [True, True]).view(np.uint8)
        node, place = np.zeros((2, ranks + 2), np.int32)
        node[ranks:] = question.at, len(question.graph)
        self.node, self.place = node, place
        self.rows, self.spare, self.changes = np.zeros((3, ranks + 3, 4), np.int32)
        self.legs, self.directed = Legs(question, blue, gate, place), question.graph.directed
        self.end = self.room = self.changed = 0

    def load(self, reversed_walk: Any) -> None:
        """Take up a walk. It stops for an item that is not required only if it needs to."""
        walk: Ints = reversed_walk
        beginning: cython.int = self.place.shape[0] - 2
        needed: MutableBytes = np.array(self.required)
        index: cython.int
        for index in range(walk.shape[0]):
            needed[self.gate[walk[index]]] = True
        self.used = self.steps = walk.shape[0]
        pool = np.empty(self.used + self.gate.shape[0] + SPARE_POOL, np.int32)
        pool[: self.used] = reversed_walk
        self.pool, self.cramped = pool, False
        rows, place = np.asarray(self.rows), np.asarray(self.place)
        rows[:], place[:] = 0, len(rows)
        self.rows[0, STOP], self.place[beginning], self.end = beginning, 0, 0
        behind: cython.int = 0
        for index in range(1, self.steps + 1):
            stop: cython.int = self.stop_of[walk[index]] if index < self.steps else beginning + 1
            if needed[stop] and self.place[stop] > self.end:
                self.end += 1
                self.place[stop], self.rows[self.end, STOP] = self.end, stop
                self.rows[self.end, STEPS], self.rows[self.end, OFFSET] = index - behind, behind + 1
                behind = index
                if index < self.steps:
                    self.node[stop] = walk[index]
        parked: cython.int = self.end
        for index in range(self.keys.shape[0]):
            stop = self.stop_of[self.keys[index]]
            if self.place[stop] > parked:
                parked += 1
                self.place[stop], self.rows[parked, STOP] = parked, stop

    def walk(self) -> Any:
        """The reversed walk, up to its entry."""
        result = np.empty(self.steps, np.int32)
        nodes: MutableInts = result
        filled: cython.int = 0
        place: cython.int
        step: cython.int
        for place in range(1, self.end + 1):
            nodes[filled] = self.node_at(place - 1)
            steps: cython.int = self.rows[place, STEPS]
            for step in range(1, steps):
                index: cython.int = steps - step if self.rows[place, BACKWARDS] else step
                nodes[filled + step] = self.pool[self.rows[place, OFFSET] + index - 1]
            filled += steps
        return result

    def stop_at(self, place: cython.int) -> cython.int:
        return self.rows[place, STOP]

    def node_at(self, place: cython.int) -> cython.int:
        return self.node[self.rows[place, STOP]]

    def steps_to(self, place: cython.int) -> cython.int:
        return self.rows[place, STEPS]

    def attempt(self, swap: Swap, allowance: cython.int) -> cython.bint:
        """Make the change, if the walk can follow it in at most `allowance` more steps."""
        undo: Swap = inverse(cython.address(swap))
        joints = cython.declare(cython.int[3], [swap.low, swap.high + 1, undo.middle])
        least = cython.declare(cython.int[3], [0, 0, 0])
        end: cython.int = moved(cython.address(swap), self.end)
        index: cython.int
        self.room = allowance + self.rows[swap.low, STEPS] + self.rows[swap.high + 1, STEPS]
        if swap.middle <= swap.high:
            self.room += self.rows[swap.middle, STEPS]
        for index in range(2 + (swap.middle <= swap.high)):
            least[index] = joints[index] <= end
            self.room -= least[index]
        # Most changes are too long even if no node were red, and that is quick to see.
        for index in range(3):
            if least[index] and self.room >= 0:
                one: cython.int = self.node_at(moved(cython.address(undo), joints[index] - 1))
                other: cython.int = self.node_at(moved(cython.address(undo), joints[index]))
                least[index] = self.legs.distance(one, other, self.room + 1)
                self.room -= least[index] - 1
        if self.room < 0:
            return False
        used: cython.int = self.used
        self.legs.swap, self.changed = swap, 0
        fits: cython.bint = True
        for index in range(3):
            if fits and least[index]:
                fits = self._reroute(cython.address(undo), joints[index], least[index])
        if not fits or not self._mend(cython.address(swap), cython.address(undo)):
            self.used = used
            return False
        self.steps, self.end = self.steps + allowance - self.room, end
        self._commit(cython.address(undo))
        return True

    def _reroute(
        self, undo: cython.pointer[Swap], place: cython.int, budgeted: cython.int
    ) -> cython.bint:
        """Find a new leg to what will be at this place. Steps over those budgeted use up room."""
        one: cython.int = self.node_at(moved(undo, place - 1))
        other: cython.int = self.node_at(moved(undo, place))
        steps: cython.int = self.legs.search(one, other, budgeted + self.room, place)
        self.room -= steps - budgeted
        if self.room < 0:
            return False
        if self.used + steps > self.pool.shape[0]:
            self.cramped = True
            return False
        self.legs.trace(cython.address(self.pool[self.used]))
        self.changes[self.changed, STOP], self.changes[self.changed, STEPS] = place, steps
        self.changes[self.changed, OFFSET] = self.used
        self.used, self.changed = self.used + steps - 1, self.changed + 1
        return True

    def _mend(self, swap: cython.pointer[Swap], undo: cython.pointer[Swap]) -> cython.bint:
        """Reroute the legs within the two parts that would cross a red node too soon."""
        place: cython.int
        index: cython.int
        until: Long = self.legs.work + MOST_WORK
        for place in range(swap.low + 1, min(swap.high, self.end) + 1):
            steps: cython.int = self.rows[place, STEPS]
            self.legs.work += steps
            broken: cython.bint = self.directed and flipped(swap, place)
            if place == swap.middle or (steps == 1 and not broken):
                continue
            time: cython.int = moved(swap, place) + flipped(swap, place)
            for index in range(self.rows[place, OFFSET], self.rows[place, OFFSET] + steps - 1):
                broken = broken or not self.legs.is_open(self.pool[index], time)
            if broken and (self.legs.work > until or not self._reroute(undo, time, steps)):
                return False
        return True

    def _commit(self, undo: cython.pointer[Swap]) -> cython.void:
        place: cython.int
        column: cython.int
        self.legs.work += undo.high - undo.low
        for place in range(undo.low, undo.high + 2):
            for column in range(4):
                self.spare[place, column] = self.rows[place, column]
        for place in range(undo.low, undo.high + 1):
            old: cython.int = moved(undo, place)
            turned: cython.int = flipped(undo, place)
            self.rows[place, STOP] = self.spare[old, STOP]
            self.rows[place, STEPS] = self.spare[old + turned, STEPS] if place <= self.end else 0
            self.rows[place, OFFSET] = self.spare[old + turned, OFFSET]
            self.rows[place, BACKWARDS] = self.spare[old + turned, BACKWARDS] ^ turned
            self.place[self.rows[place, STOP]] = place
        index: cython.int
        for index in range(self.changed):
            place = self.changes[index, STOP]
            for column in range(STEPS, 4):
                self.rows[place, column] = self.changes[index, column]

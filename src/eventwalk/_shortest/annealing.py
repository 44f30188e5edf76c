"""Simulated annealing on the order of last visits. Each change brings two near stops together.

The changes are 2-opt, which at a free end is Pósa's rotation; Or-opt, which moves up to three
stops; Or-3opt, which moves any stretch whose other end fits too; meeting an item at another of its
blue nodes; and taking up or parking an item that is not required.
"""

from typing import Any

import cython
from cython.cimports.eventwalk._kernel import Long, Word, high_product, random_word
from cython.cimports.eventwalk._shortest.itinerary import Itinerary
from cython.cimports.eventwalk._shortest.swap import Swap
from cython.cimports.libc.math import log

# A change costs as much as it spans, so longer ones than this are tried less often.
SPAN = cython.declare(cython.int, 2000)
# The work of proposing a change, in arcs searched.
PROPOSAL = cython.declare(cython.int, 10)


@cython.final
@cython.cclass
class Annealer:
    plan: Itinerary
    state: Word
    cursor: cython.int
    allowance: cython.int

    def __init__(self, itinerary: Any) -> None:
        self.plan = itinerary

    def run(self, work: Long, temperature: cython.double, goal: cython.int) -> int:
        """Do about this much work, or stop at `goal` steps. Gives the work done.

        The temperature is in lengths of an average leg.
        """
        began: Long = self.plan.legs.work
        while self.plan.legs.work < began + work and self.plan.steps > goal:
            if self.plan.cramped:
                self.plan.load(self.plan.walk())
            self.cursor = self.cursor + 1 if self.cursor < self.plan.end else 0
            chance: cython.double = (self._below(1 << 30) + 1.0) / (1 << 30)
            excess: cython.double = -log(chance) * temperature * self.plan.steps / self.plan.end
            self.allowance = cython.cast(cython.int, min(excess, self.plan.gate.shape[0]))
            self.plan.legs.work += PROPOSAL
            self._propose(self.cursor)
        return self.plan.legs.work - began

    @cython.cfunc
    @cython.exceptval(check=False)
    def _propose(self, place: cython.int) -> cython.void:
        """Try to change the leg after this place (side 0), or the one before it."""
        kind: cython.int = self._below(32)
        side: cython.int = place == self.plan.end or (place > 0 and self._below(2))
        gap: cython.int = place + 1 - side
        if kind == 0:
            self._straighten(gap)
            return
        if kind < 4 and not self.plan.required[self.plan.stop_at(place)]:
            self._move(place, place, self.plan.end + 1, False)
            return
        node: cython.int = self._near(place, side)
        if node < 0:
            return
        stop: cython.int = self.plan.stop_of[node]
        other: cython.int = self.plan.place[stop]
        if other > self.plan.end or (node != self.plan.node[stop] and self._below(2)):
            node, self.plan.node[stop] = self.plan.node[stop], node
            if not self._move(other, other, gap, False):
                self.plan.node[stop] = node
        elif gap - 1 <= other <= gap:
            return
        elif kind < 12:
            low: cython.int = min(place, other) + 1 - side
            self._move(low, max(place, other) - side, low, True)
        else:
            far: cython.int = other + self._below(5) - 2
            if kind >= 20:
                node = self._near(place + 1 - 2 * side, 1 - side)
                far = self.plan.place[self.plan.stop_of[node]] if node >= 0 else other
            if 0 < far < self.plan.end:
                flip: cython.bint = far > other if side else far < other
                self._move(min(other, far), max(other, far), gap, flip)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _straighten(self, place: cython.int) -> cython.void:
        """A leg's detour may have become needless, as other stops moved."""
        steps: cython.int = self.plan.steps_to(place)
        one: cython.int = self.plan.node_at(place - 1)
        if self.plan.end > 1 and (
            self.plan.legs.distance(one, self.plan.node_at(place), steps - 1) < steps
        ):
            place = min(place, self.plan.end - 1)
            self._move(place, place, place, False)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _move(
        self, first: cython.int, last: cython.int, gap: cython.int, flip: cython.bint
    ) -> cython.bint:
        """Try the stops from `first` to `last` just before the place `gap`."""
        swap: Swap
        if gap < first:
            swap = Swap(gap, first, last, False, flip)
        elif gap == first or gap > last:
            swap = Swap(first, last + 1, max(gap - 1, last), flip, False)
        else:
            return False
        if swap.high - swap.low > SPAN and self._below(swap.high - swap.low) > SPAN:
            return False
        return self.plan.attempt(swap, self.allowance)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _near(self, place: cython.int, side: cython.int) -> cython.int:
        word: Word = random_word(cython.address(self.state))
        # Now and then any blue node, since a cluster's nodes are near to none outside it.
        if not word & 31 and self.plan.keys.shape[0]:
            return self.plan.keys[self._below(self.plan.keys.shape[0])]
        return self.plan.legs.near(self.plan.node_at(place), side, word)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _below(self, count: cython.int) -> cython.int:
        return high_product(random_word(cython.address(self.state)), count)

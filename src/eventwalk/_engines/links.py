"""The adversarial theorem: successor search on a cycle in constant time a step, on any walk.

The active set is a sorted linked list, and it cuts the nodes into gaps: nodes with one successor.
Each gap points to its nearest node clockwise and counterclockwise from the walker. So the node that
the walker enters is always the target of its own gap's pointer, and its successor is known at once.
At most six range queries put the pointers right again.

The range lemma needs distinct heights, but items repeat. So nodes are ranked by (item, query <
delete < insert, place), and an active item is represented by the height of the node that inserted
it. A gap runs from above one representative up to the next, and is named by that upper end; the
last gap is named n.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.engine import FAR, LEFT, NO_QUERY, RIGHT, Engine
from cython.cimports.eventwalk._engines.ranges import RangeSearch
from cython.cimports.eventwalk._kernel import DELETE, INSERT, QUERY, Long, Word, Words

from eventwalk._engines.bitmaps import to_words
from eventwalk._engines.ranges import table_bytes
from eventwalk._progress import progress


def links_bytes(size: int, depth: int) -> int:
    """What Links allocates."""
    return table_bytes(size, depth) + 24 * (size + 1) + 8 * size


def height_order(events: Any) -> Any:
    """The places of packed events, from the lowest height to the highest."""
    # Flipping the op's bits orders query < delete < insert; no event counts as a query.
    return np.argsort(np.where(events & 3, events ^ 3, 0), kind="stable")


@cython.cclass
class Gaps:
    """The linked list and its pointers, for the nodes of one RangeSearch."""

    def __init__(self, capacity: int, universe: int) -> None:
        self.universe, self.size, self.place = universe, 0, 0
        self.phase, self.cursor, self.lowest = 0, 0, 0
        tables = [np.empty((capacity + 1) * length, np.int32) for length in (1, 1, 1, 1, 2)]
        self.item, self.above, self.below, self.gap_of, self.pointers = tables
        self.nbytes = sum([table.nbytes for table in tables])

    def step(self, direction: cython.int) -> cython.int:
        """Move one place, and apply the event there."""
        # The node left behind is now the nearest of its gap in the other direction.
        self.pointers[2 * self.gap_of[self.place] + (1 - direction)] = self.place
        self.place += 1 if direction == RIGHT else -1
        self.place += self.size * ((self.place < 0) - (self.place == self.size))

        y: cython.int = self.ranges.heights[self.place]
        gap: cython.int = self.gap_of[self.place]
        op: cython.int = self.events[self.place] & 3
        rank: cython.int = self.item[y]
        low: cython.int = self.below[gap]
        if op == INSERT and self.item[gap] != rank and (low < 0 or self.item[low] != rank):
            self._split(y, gap)
            return NO_QUERY
        ahead = min(self._downwards(y, low, direction), self._upwards(y, gap, direction))
        self._point(gap, direction, ahead)
        if op == DELETE and self.item[gap] == rank:
            self._merge(gap)
        return self.item[gap] if op == QUERY else NO_QUERY

    def _downwards(self, y: cython.int, low: cython.int, direction: cython.int) -> cython.int:
        """How far it is to the nearest node with a height in (low, y]."""
        if low < 0:
            return min(self.ranges.beyond(y, y, False, direction), self.size)
        return min(self.ranges.between(y, low, direction), self.size)

    def _upwards(self, y: cython.int, high: cython.int, direction: cython.int) -> cython.int:
        """How far it is to the nearest node with a height in (y, high]."""
        if high == self.size:
            return self.ranges.beyond(y, y, True, direction)
        if high == y:
            return FAR
        # Strips are open, so the representative on the border is compared by hand.
        border = self.ranges.distance(self.place, self.ranges.places[high], direction)
        return min(self.ranges.between(y, high, direction), border)

    def _point(self, gap: cython.int, direction: cython.int, distance: cython.int) -> cython.void:
        """Set a pointer both ways. Only the last gap can be empty, and then it points to -1."""
        target: cython.int = -1
        if distance <= self.size:
            target = self.place + distance if direction == RIGHT else self.place - distance
            target += self.size * ((target < 0) - (target >= self.size))
            self.gap_of[target] = gap
        self.pointers[2 * gap + direction] = target

    def _split(self, y: cython.int, high: cython.int) -> cython.void:
        direction: cython.int
        low: cython.int = self.below[high]
        self.below[y], self.above[y], self.below[high] = low, high, y
        if low >= 0:
            self.above[low] = y
        for direction in range(2):
            self._point(y, direction, self._downwards(y, low, direction))
            self._point(high, direction, self._upwards(y, high, direction))
        self.gap_of[self.place] = y

    def _merge(self, gap: cython.int) -> cython.void:
        """Join the walker's gap to the one above, keeping the nearer pointer in each direction."""
        direction: cython.int
        low: cython.int = self.below[gap]
        high: cython.int = self.above[gap]
        self.below[high] = low
        if low >= 0:
            self.above[low] = high
        for direction in range(2):
            nearest = self.ranges.distance(
                self.place, self.pointers[2 * gap + direction], direction
            )
            rival: cython.int = self.pointers[2 * high + direction]
            if rival >= 0:
                nearest = min(nearest, self.ranges.distance(self.place, rival, direction))
            self._point(high, direction, nearest)
        self.gap_of[self.place] = high

    def reset(
        self,
        ranges: RangeSearch,
        events: cython.p_const_int,
        active: cython.pointer[cython.const[Word]],
        place: cython.int,
    ) -> cython.void:
        """Start to set up for a walker at `place`. `active` is a bitmap over ranks."""
        with cython.gil:
            self.ranges = ranges
        self.events, self.initial, self.place = events, active, place
        self.size = self.lowest = ranges.size
        self.item[self.size], self.below[self.size] = self.universe, -1
        self.pointers[2 * self.size + RIGHT] = self.pointers[2 * self.size + LEFT] = -1
        self.phase = self.cursor = 0

    def ready(self) -> cython.bint:
        return self.phase == 2

    def advance(self, budget: Long) -> Long:
        """Go on setting up, in 2n units of work. Gives the work done."""
        work: Long = 0
        while work < budget and not self.ready():
            work += 1
            if self.phase == 0:
                # Downwards by height: an item's highest insert or delete represents it at first.
                y: cython.int = self.size - 1 - self.cursor
                place: cython.int = self.ranges.places[y]
                op: cython.int = self.events[place] & 3
                rank: cython.int = self.events[place] >> 2
                self.item[y] = rank
                active: cython.bint = self.initial[rank >> 6] >> (rank & 63) & 1
                if active and op in (INSERT, DELETE) and self.item[y + 1] != rank:
                    self.above[y], self.below[y], self.below[self.lowest] = self.lowest, -1, y
                    self.lowest = y
                self.gap_of[place] = self.lowest
            else:
                # From the farthest node to the nearest, so that the nearest is written last.
                place = (self.place + self.cursor) % self.size
                self.pointers[2 * self.gap_of[place] + LEFT] = place
                place = (self.place + self.size - self.cursor) % self.size
                self.pointers[2 * self.gap_of[place] + RIGHT] = place
            self.cursor += 1
            if self.cursor == self.size:
                self.cursor, self.phase = 0, self.phase + 1
        return work


@cython.cclass
class Links(Engine):
    def __init__(self, events: Any, active: Any, ring: Any, start: int, depth: int) -> None:
        super().__init__(events, len(active))
        size, in_order = len(events), events[ring.nodes]
        heights = np.empty(size, np.int32)
        heights[height_order(in_order)] = np.arange(size)
        self.places, self.heights, self.in_order, self.worst = ring.places, heights, in_order, 0

        self.turns = 0
        ranges: RangeSearch = RangeSearch(size, depth)
        with progress("building the tables", 2 * size * depth * (ranges.fanout + 1)) as advanced:
            ranges.build(heights, advanced)
        bitmap: Words = to_words(active)
        self.gaps = Gaps(size, self.universe)
        packed: cython.p_const_int = cython.address(self.in_order[0])
        self.gaps.reset(ranges, packed, cython.address(bitmap[0]), ring.places[start])
        self.gaps.advance(2 * size)

    def step(self, node: cython.int) -> cython.int:
        before: Long = self.gaps.ranges.lookups
        clockwise: cython.bint = (
            self.gaps.ranges.distance(self.gaps.place, self.places[node], RIGHT) == 1
        )
        # The tables outgrow the cache, and a walk that presses on would wait for each new row.
        ahead: cython.int = self.gaps.place + (8 if clockwise else -8)
        self.turns = self.turns << 1 | clockwise
        if self.turns in (0, 255) and 0 <= ahead < self.gaps.size:
            self.gaps.ranges.expect(ahead)
        answer: cython.int = self.gaps.step(RIGHT if clockwise else LEFT)
        self.worst = max(self.worst, self.gaps.ranges.lookups - before)
        return answer

    def active(self) -> Any:
        mask = np.zeros(self.universe, bool)
        y: cython.int = self.gaps.below[self.gaps.size]
        while y >= 0:
            mask[self.gaps.item[y]] = True
            y = self.gaps.below[y]
        return mask

    def counters(self) -> dict[str, int]:
        held = self.gaps.ranges.nbytes + self.gaps.nbytes
        return {
            "bytes": held + self.heights.nbytes + self.in_order.nbytes,
            "lookups": self.gaps.ranges.lookups,
            "worst_lookups": self.worst,
        }

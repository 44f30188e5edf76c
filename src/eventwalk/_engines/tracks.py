"""The random-walk theorem: successor search on a cycle in expected constant time and linear space.

The cycle is cut into √n paths, and the adversarial structure is set up only for the path that the
walker is on, with ε = 1/3. That takes O(n) work on entering a path. A second track has its paths
shifted by half a length, and a random walk needs Θ(n) steps from a border of one track to a border
of the other. So one track answers while the other rebuilds, a bounded amount each step. If a walk
outruns a rebuild, the rebuild is finished there and then, and the answers stay right.

While the walker is on a path, only that path's items change. So where the paper replaces a foreign
item by its neighbor in the path, we merge once to find each node's successor among the foreign
items, and answer with the lesser of that and the successor in the path. A path is then a small
cycle whose closing edge is never used.
"""

import math
from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.engine import LEFT, NO_QUERY, RIGHT, Engine
from cython.cimports.eventwalk._engines.links import Gaps
from cython.cimports.eventwalk._engines.ranges import RangeSearch
from cython.cimports.eventwalk._kernel import (
    DELETE,
    INSERT,
    QUERY,
    Ints,
    Long,
    MutableBytes,
    MutableInts,
    MutableWords,
    Word,
    leading_zeros,
)

from eventwalk._engines.bitmaps import to_mask, to_words
from eventwalk._engines.links import height_order

# Units of rebuilding for each track in each step. It must be over 1, so that a track catches up
# with the steps it missed.
BUDGET = 32
UNLIMITED = cython.declare(Long, 1 << 62)

# The stages of a rebuild.
RANGES = cython.declare(cython.int, 0)
MERGING = cython.declare(cython.int, 1)
LINKING = cython.declare(cython.int, 2)
CATCHING_UP = cython.declare(cython.int, 3)
READY = cython.declare(cython.int, 4)

# The order in which a track builds range structures: for its own path, then ever farther ahead.
AHEAD = cython.declare(cython.int[5], [0, 1, -1, 2, -2])


@cython.final
@cython.cclass
class Shelf:
    """Range structures for the five paths around the walker. A sixth spares a dithering walk."""

    structures: list  # type: ignore[type-arg]
    pointers: cython.p_void[6]
    path_in: cython.int[6]
    borders: Ints
    heights: Ints
    paths: cython.int
    centre: cython.int
    built: cython.int

    def __init__(self, borders: Any, heights: Any) -> None:
        self.borders, self.heights, self.paths = borders, heights, len(borders) - 1
        self.structures = [RangeSearch(int(np.diff(borders).max()), 3) for _ in range(6)]
        self.centre, self.built = 0, 0
        for slot in range(6):
            self.pointers[slot] = cython.cast(cython.p_void, self.structures[slot])
            self.path_in[slot] = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def structure(self, path: cython.int) -> cython.p_void:
        """The path's structure, which is begun now if need be, in place of the farthest one."""
        slot: cython.int
        farthest: cython.int = 0
        for slot in range(6):
            if self.path_in[slot] == path:
                return self.pointers[slot]
            if self._remoteness(slot) > self._remoteness(farthest):
                farthest = slot
        self.path_in[farthest] = path
        cython.cast(RangeSearch, self.pointers[farthest]).reset(
            cython.address(self.heights[self.borders[path]]),
            self.borders[path + 1] - self.borders[path],
        )
        return self.pointers[farthest]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _remoteness(self, slot: cython.int) -> cython.int:
        apart: cython.int = (self.path_in[slot] + self.paths - self.centre) % self.paths
        return self.paths if self.path_in[slot] < 0 else min(apart, self.paths - apart)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def advance(self, budget: Long, wanted: cython.int) -> Long:
        """Build on, until the first `wanted` paths in the order AHEAD are done."""
        work: Long = 0
        while work < budget and self.built < wanted:
            ranges = self.structure((self.centre + AHEAD[self.built] + 2 * self.paths) % self.paths)
            work += cython.cast(RangeSearch, ranges).advance(budget - work)
            self.built += cython.cast(RangeSearch, ranges).ready()
        return work


@cython.final
@cython.cclass
class Track:
    """One division of the cycle into paths. Its places count from the start of its first path."""

    shelf: Shelf
    gaps: Gaps
    events: Ints
    active: MutableWords
    foreign: MutableInts  # by place in the path: the successor among items that it cannot change
    missed: MutableBytes  # directions of the steps taken since linking began
    place: cython.int
    first: cython.int
    end: cython.int
    stage: cython.int
    logged: cython.int
    replayed: cython.int
    # The merge runs downwards: it has passed the heights above `y` and the ranks from `scanned`.
    y: cython.int
    scanned: cython.int
    least: cython.int
    lookups: Long

    def __init__(self, events: Any, active: Any, universe: int, paths: int, place: int) -> None:
        size = len(events)
        borders = (np.arange(paths + 1) * size // paths).astype(np.int32)
        heights = np.empty(size, np.int32)
        for path in range(paths):
            first, end = borders[path], borders[path + 1]
            heights[first + height_order(events[first:end])] = np.arange(end - first)
        longest = int(np.diff(borders).max())
        self.shelf, self.gaps = Shelf(borders, heights), Gaps(longest, universe)
        self.events, self.active, self.place = events, active, place
        self.foreign = np.empty(longest, np.int32)
        self.missed = np.empty(4 * longest + 4, np.uint8)
        self.first = self.end = self.stage = self.logged = self.replayed = 0
        self.y = self.scanned = self.least = self.lookups = 0
        self._enter(np.searchsorted(borders, place, "right") - 1)
        self.advance(UNLIMITED, 5)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def step(self, direction: cython.int) -> cython.void:
        self.place += 1 if direction == RIGHT else -1
        if not self.first <= self.place < self.end:
            size: cython.int = self.events.shape[0]
            paths: cython.int = self.shelf.paths
            self.place = (self.place + size) % size
            self._enter((self.shelf.centre + (1 if direction == RIGHT else paths - 1)) % paths)
        elif self.stage == READY:
            self._follow(direction)
        elif self.stage >= LINKING:
            self.missed[self.logged] = direction
            self.logged += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def busy(self) -> cython.bint:
        return self.stage != READY or self.shelf.built < 5

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def successor(self) -> cython.int:
        """Of the walker's own node, when READY."""
        place: cython.int = self.gaps.place
        return min(self.gaps.item[self.gaps.gap_of[place]], self.foreign[place])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _follow(self, direction: cython.int) -> cython.void:
        self.lookups -= self.gaps.ranges.lookups
        self.gaps.step(direction)
        self.lookups += self.gaps.ranges.lookups

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _enter(self, path: cython.int) -> cython.void:
        self.shelf.centre, self.shelf.built = path, 0
        self.first, self.end = self.shelf.borders[path], self.shelf.borders[path + 1]
        self.stage, self.y = RANGES, self.end - self.first - 1
        self.scanned = self.least = self.gaps.universe

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def advance(self, budget: Long, structures: cython.int) -> Long:
        """Rebuild for the walker's path, and then build ahead. Gives the work done."""
        work: Long = 0
        if self.stage == RANGES:
            work += self.shelf.advance(budget, 1)
            self.stage += self.shelf.built > 0
        if self.stage == MERGING:
            work += self._merge(budget - work)
        if self.stage == LINKING:
            # Linking reads an active set that is still changing. But each item that changes
            # does so in a missed step, and catching up then has the last word.
            work += self.gaps.advance(budget - work)
            self.stage += self.gaps.ready()
        if self.stage == CATCHING_UP:
            while work < budget and self.replayed < self.logged:
                self._follow(self.missed[self.replayed])
                self.replayed += 1
                work += 1
            self.stage += self.replayed == self.logged
        return work + self.shelf.advance(budget - work, structures)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _merge(self, budget: Long) -> Long:
        """Merge the path's items with the active set, a word at a time, to fill in `foreign`."""
        ranges: cython.p_void = self.shelf.structure(self.shelf.centre)
        work: Long = 0
        while work < budget and self.y >= 0:
            work += 1
            place: cython.int = cython.cast(RangeSearch, ranges).places[self.y]
            op: cython.int = self.events[self.first + place] & 3
            rank: cython.int = self.events[self.first + place] >> 2
            # An item's inserts and deletes come before its queries, so the scan can skip it.
            own: cython.bint = op in (INSERT, DELETE)
            if self.scanned > rank + own:
                low: cython.int = max(rank + own, self.scanned - 1 & ~63)
                word: Word = self.active[low >> 6] >> (low & 63) << 64 - (self.scanned - low)
                if word:
                    self.least = self.scanned - 1 - leading_zeros(word & -word)
                self.scanned = low
            else:
                self.scanned = min(self.scanned, rank)
                self.foreign[place] = self.least
                self.y -= 1
        if self.y < 0:
            self.gaps.reset(
                cython.cast(RangeSearch, ranges),
                cython.address(self.events[self.first]),
                cython.address(self.active[0]),
                self.place - self.first,
            )
            self.stage, self.logged, self.replayed = LINKING, 0, 0
        return work

    def nbytes(self) -> int:
        arrays = [self.events, self.foreign, self.missed, self.shelf.borders, self.shelf.heights]
        return sum([part.nbytes for part in [*arrays, *self.shelf.structures, self.gaps]])


@cython.final
@cython.cclass
class Tracks(Engine):
    one: Track
    other: Track
    places: Ints
    bitmap: MutableWords
    budget: Long
    rebuild_work: Long
    worst_work: Long
    forced: Long

    def __init__(
        self, events: Any, active: Any, ring: Any, start: int, budget: int = BUDGET
    ) -> None:
        super().__init__(events, len(active))
        size, in_order, place = len(events), events[ring.nodes], int(ring.places[start])
        paths = max(2, math.isqrt(size))
        shift = size // paths // 2
        self.places, self.bitmap, self.budget = ring.places, to_words(active), max(budget, 2)
        self.one = Track(in_order, self.bitmap, self.universe, paths, place)
        self.other = Track(
            np.roll(in_order, shift), self.bitmap, self.universe, paths, (place + shift) % size
        )
        self.rebuild_work = self.worst_work = self.forced = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def step(self, node: cython.int) -> cython.int:
        op: cython.int = self.events[node] & 3
        rank: cython.int = self.events[node] >> 2
        self.bitmap[rank >> 6] |= cython.cast(Word, op == INSERT) << (rank & 63)
        self.bitmap[rank >> 6] &= ~(cython.cast(Word, op == DELETE) << (rank & 63))

        moved: cython.int = self.places[node] - self.one.place
        direction: cython.int = RIGHT if moved in (1, 1 - self.places.shape[0]) else LEFT
        self.one.step(direction)
        self.other.step(direction)

        if self.one.busy() or self.other.busy():
            work: Long = self.one.advance(self.budget, 5) + self.other.advance(self.budget, 5)
            self.worst_work = max(self.worst_work, work)
            if self.one.stage != READY and self.other.stage != READY:
                self.forced += 1
                if self.one.stage >= self.other.stage:
                    work += self.one.advance(UNLIMITED, 1)
                else:
                    work += self.other.advance(UNLIMITED, 1)
            self.rebuild_work += work
        if op != QUERY:
            return NO_QUERY
        return self.one.successor() if self.one.stage == READY else self.other.successor()

    def active(self) -> Any:
        return to_mask(np.asarray(self.bitmap), self.universe)

    def counters(self) -> dict[str, int]:
        return {
            "bytes": self.one.nbytes() + self.other.nbytes() + self.bitmap.nbytes,
            "lookups": self.one.lookups + self.other.lookups,
            "rebuild_work": self.rebuild_work,
            "worst_dovetailed_work": self.worst_work,
            "forced_rebuilds": self.forced,
        }

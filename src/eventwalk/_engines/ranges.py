"""The range-search lemma: O(s) table look-ups a query, in O(s n^(1 + 1/s)) space.

Points stand at the places 0..n-1 of a cycle, and their heights are a permutation of 0..n-1. Two
points cut the plane into three open strips. A query asks for the nearest point in one strip, to the
right or to the left of the first point, wrapping round. Here a point is named by its height y, and
an answer is a distance along the cycle, or FAR.

The heights are cut into b = n^(1/s) groups, each group is a block that is cut likewise, and so on
for s levels. In its block at each level, a point has
- a Ylink to each group: the group's nearest point on the left, which can stand in for it there;
- an inner Zlink to each border of a group: the nearest point between its height and that border;
- an outer Zlink to each border: the nearest point on the far side of that border. The paper leaves
  the top and bottom strips to the reader, and these links are what they need.

The tables are in order of place, so a walker's look-ups stay close together in memory. They can be
built a little at a time, as the random-walk theorem requires.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.engine import FAR, LEFT, RIGHT
from cython.cimports.eventwalk._kernel import Ints, Long, allow_interrupt, prefetch


def fanout(size: int, depth: int) -> int:
    """The least b with b^depth >= size."""
    groups = max(1, int(size ** (1.0 / depth)) - 1)
    while groups**depth < size:
        groups += 1
    return groups


def table_bytes(size: int, depth: int) -> int:
    """What a RangeSearch allocates."""
    groups = fanout(size, depth)
    per_point = 4 * (groups + 1) * depth + groups * (depth - 1) + depth + 2
    return 4 * (size * per_point + groups)


@cython.cclass
class RangeSearch:
    def __init__(self, capacity: int, depth: int) -> None:
        """Room for up to `capacity` points, in 1 to 30 levels."""
        groups = fanout(capacity, depth)
        self.size, self.depth, self.fanout = 0, depth, groups
        self.level, self.phase, self.cursor, self.lookups = -1, 0, 0, 0
        self.group_size = [min(groups ** max(depth - 1 - k, 0), capacity) for k in range(32)]
        lengths = [1, depth, 1, groups * (depth - 1), 4 * (groups + 1) * depth]
        tables = [np.empty(capacity * length, np.int32) for length in lengths]
        self.places, self.by_place, self.filled, self.ylinks, self.zlinks = tables
        self.latest = np.empty(groups, np.int32)
        self.nbytes = sum([table.nbytes for table in tables]) + self.latest.nbytes

    def build(self, heights: Ints, advanced: Any) -> None:
        """Build at once, reporting the work done. The caller keeps `heights` alive."""
        self.reset(cython.address(heights[0]), heights.shape[0])
        while not self.ready():
            advanced(self.advance(1 << 22))
            allow_interrupt()

    def query(self, i: int, j: int, strip: int, direction: int) -> int | None:
        """The lemma in its own terms: places in and out, and strips 1 to 3 from the top."""
        y, other = self.heights[i], self.heights[j]
        if strip == 2:
            found = self.between(y, other, direction)
        else:
            border = max(y, other) if strip == 1 else min(y, other)
            found = self.beyond(y, border, strip == 1, direction)
        if found >= self.size:
            return None
        return (i + found if direction == RIGHT else i + self.size - found) % self.size

    def expect(self, place: cython.int) -> cython.void:
        """Ask the cache for a point's links at the last levels, which narrow strips use."""
        level: cython.int
        index: cython.int
        for level in range(max(0, self.depth - 2), self.depth):
            # Sixteen links fill a cache line. The bound keeps this constant time.
            for index in range(0, min(2 * self.fanout + 2, 80), 16):
                prefetch(self._row(level, place, RIGHT) + index)
                prefetch(self._row(level, place, LEFT) + index)
                if level < self.depth - 1 and index < self.fanout:
                    prefetch(self._proxies(level, place) + index)

    def between(self, y: cython.int, other: cython.int, direction: cython.int) -> cython.int:
        """From point y to the nearest point whose height is strictly between y and `other`."""
        level: cython.int
        origin: cython.int = self.places[y]
        for level in range(self.depth):
            step: cython.int = self.group_size[level]
            if y // step == other // step:
                continue
            # One Zlink covers the strip up to the group of `other`; the rest lies in that group.
            group: cython.int = other // step % self.fanout
            self.lookups += 1
            near: cython.int = self._row(level, origin, direction)[group + (other < y)]
            if step == 1:
                return near
            self.lookups += 1
            proxy: cython.int = self._proxies(level, origin)[group]
            return min(near, self._one_side(level + 1, origin, proxy, other, other < y, direction))
        return FAR

    def beyond(
        self, y: cython.int, other: cython.int, above: cython.bint, direction: cython.int
    ) -> cython.int:
        """From point y to the nearest point above `other`, or below it. y is not such a point."""
        return self._one_side(0, self.places[y], self.places[y], other, above, direction)

    def _one_side(
        self,
        level: cython.int,
        origin: cython.int,
        proxy: cython.int,
        other: cython.int,
        above: cython.bint,
        direction: cython.int,
    ) -> cython.int:
        """The same within the block of `other`, whose nearest place left of `origin` is `proxy`."""
        best: cython.int = FAR
        while level < self.depth:
            own: cython.int = self.heights[proxy] // self.group_size[level] % self.fanout
            group: cython.int = other // self.group_size[level] % self.fanout
            row: cython.p_int = self._row(level, proxy, direction)
            behind: cython.int = origin - proxy
            behind += self.size * (behind < 0)
            shift: cython.int = -behind if direction == RIGHT else behind
            if own > group if above else own < group:
                # The proxy is in the strip, which runs from the border past it to the block's end.
                self.lookups += 2
                best = min(best, min(row[group + above], row[self.fanout * above]) + shift)
                best = min(best, self.distance(origin, proxy, direction))
            else:
                self.lookups += 1
                best = min(best, row[self.fanout + 1 + group + above] + shift)
            if own != group and self.group_size[level] > 1:
                self.lookups += 1
                proxy = self._proxies(level, proxy)[group]
            if self.group_size[level] == 1:
                break
            level += 1
        return best if best < self.size else FAR

    def distance(self, origin: cython.int, place: cython.int, direction: cython.int) -> cython.int:
        """From 1 to n: a place is a full round away from itself."""
        difference: cython.int = place - origin if direction == RIGHT else origin - place
        return difference + self.size * (difference <= 0)

    def _row(self, level: cython.int, place: cython.int, direction: cython.int) -> cython.p_int:
        """The b + 1 inner Zlinks of a point, and then its b + 1 outer ones."""
        row: Long = (cython.cast(Long, level) * 2 + direction) * self.size + place
        return cython.address(self.zlinks[row * 2 * (self.fanout + 1)])

    def _proxies(self, level: cython.int, place: cython.int) -> cython.p_int:
        """The b Ylinks of a point, as places."""
        row: Long = cython.cast(Long, level) * self.size + place
        return cython.address(self.ylinks[row * self.fanout])

    def reset(self, heights: cython.p_const_int, size: cython.int) -> cython.void:
        """Start to build for new points."""
        self.heights, self.size = heights, size
        self.level, self.phase, self.cursor = self.depth - 1, 0, 0

    def ready(self) -> cython.bint:
        return self.level < 0

    def advance(self, budget: Long) -> Long:
        """Build on, from the last level up. Gives the work done: under budget + 2b."""
        work: Long = 0
        while work < budget and not self.ready():
            if self.phase == 0:
                self.places[self.heights[self.cursor]] = self.cursor
                self.filled[self.cursor] = self.cursor
                work += 1
            elif self.phase == 1:
                work += self._list()
            else:
                work += self._link(RIGHT if self.phase == 2 else LEFT)
            self.cursor += 1
            if self.cursor == self.size:
                self.cursor, self.phase = 0, (self.phase + 1) % 4
                self.level -= self.phase == 0
        return work

    def _list(self) -> cython.int:
        """Add one point to the list of its block's points, which is in order of place."""
        y: cython.int = self.heights[self.cursor]
        block: cython.int = y - y % (cython.cast(Long, self.group_size[self.level]) * self.fanout)
        self.by_place[cython.cast(Long, self.level) * self.size + self.filled[block]] = self.cursor
        self.filled[block] += 1
        return 1

    def _link(self, direction: cython.int) -> cython.int:
        """Fill one point's row. The sweep runs against the direction, so it knows the answers."""
        level: cython.int = self.level
        groups: cython.int = self.fanout
        step: cython.int = self.group_size[level]
        index: cython.int = self.size - 1 - self.cursor if direction == RIGHT else self.cursor
        offset: Long = cython.cast(Long, level) * self.size
        block: cython.int = index - index % (cython.cast(Long, step) * groups)
        group: cython.int
        work: cython.int = groups

        # latest[k] is the place of group k that the sweep saw last. A new block starts from the
        # points that the sweep will see last, which wraps the links round.
        last: cython.int = min(block + cython.cast(Long, step) * groups, self.size) - 1
        if index == (last if direction == RIGHT else block):
            work += groups
            for group in range(groups):
                start: Long = block + cython.cast(Long, group) * step
                end: Long = start if direction == RIGHT else min(start + step, self.size) - 1
                if start >= self.size:
                    self.latest[group] = -1
                elif step == 1:
                    self.latest[group] = self.places[end]
                else:
                    self.latest[group] = self.by_place[offset + self.size + end]

        place: cython.int = self.by_place[offset + index]
        own: cython.int = (self.heights[place] - block) // step
        inner: cython.p_int = self._row(level, place, direction)
        outer: cython.p_int = inner + groups + 1
        # The level below knows the nearest points of the point's own group, below and above it.
        inner[own] = FAR if step == 1 else self._row(level + 1, place, direction)[0]
        inner[own + 1] = FAR if step == 1 else self._row(level + 1, place, direction)[groups]
        for group in range(own + 1, groups):
            outer[group] = FAR
            if self.latest[group] >= 0:
                outer[group] = self.distance(place, self.latest[group], direction)
            inner[group + 1] = min(inner[group], outer[group])
        for group in range(own - 1, -1, -1):
            outer[group + 1] = self.distance(place, self.latest[group], direction)
            inner[group] = min(inner[group + 1], outer[group + 1])
        outer[0] = outer[groups] = FAR
        for group in range(groups - 1, own, -1):
            outer[group] = min(outer[group], outer[group + 1])
        for group in range(1, own + 1):
            outer[group] = min(outer[group], outer[group - 1])

        self.latest[own] = place
        if direction == LEFT and step > 1:
            for group in range(groups):
                self._proxies(level, place)[group] = self.latest[group]
        return work

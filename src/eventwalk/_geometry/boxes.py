"""A fixed tree of boxes over all the segments, which finds the few that a ray may hit first.

The arithmetic is floating point, and every comparison allows for its rounding error. So the true
first hit is always among the candidates, and exact arithmetic need only choose between them.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._geometry.rounding import ABSOLUTE, RELATIVE, View
from cython.cimports.eventwalk._kernel import Ints, MutableBytes, MutableDoubles, MutableInts
from cython.cimports.libc.math import INFINITY, fabs

from eventwalk._geometry.pieces import arrange, cut

LEAF = cython.declare(cython.int, 8)
# Up to here no product overflows.
LARGEST = 1e150


@cython.final
@cython.cclass
class BoxTree:
    """A slot stands for a piece, but holds the whole segment."""

    segments: cython.double[:, ::1]  # by slot
    boxes: cython.double[:, ::1]
    numbers: Ints  # by slot
    first_piece: Ints  # by number
    slots: Ints  # by piece
    active: MutableBytes
    population: MutableInts  # active pieces under each node
    leaves: cython.int
    ray: cython.double[4]
    bound: cython.double  # the first hit is no farther along than this
    found: MutableInts
    earliest: MutableDoubles
    count: cython.int

    def __init__(self, segments: Any) -> None:
        """There must be a segment, and no coordinate past LARGEST."""
        owners, boxes = cut(segments)
        pieces, self.boxes = arrange(boxes, LEAF)
        size, numbers = len(pieces), np.resize(owners, len(pieces))[pieces]
        self.segments, self.numbers = segments[numbers], numbers.astype(np.int32)
        self.first_piece = np.searchsorted(owners, np.arange(len(segments) + 1)).astype(np.int32)
        self.slots, self.leaves = np.argsort(pieces).astype(np.int32), size // LEAF
        self.active, self.population = np.zeros(size, np.uint8), np.zeros(2 * self.leaves, np.int32)
        self.found, self.earliest = np.empty(size, np.int32), np.empty(size)

    def assign(self, number: cython.int, active: cython.bint) -> None:
        piece: cython.int
        for piece in range(self.first_piece[number], self.first_piece[number + 1]):
            slot: cython.int = self.slots[piece]
            change: cython.int = active - self.active[slot]
            node: cython.int = self.leaves + slot // LEAF
            self.active[slot] = active
            while node:
                self.population[node] += change
                node >>= 1

    def candidates(
        self, x: cython.double, y: cython.double, dx: cython.double, dy: cython.double
    ) -> tuple[set[int], bool]:
        """The segments that may be hit first, and whether one of them is certainly hit."""
        self.ray[0], self.ray[1], self.ray[2], self.ray[3] = x, y, dx, dy
        self.bound, self.count = INFINITY, 0
        self._descend(1, self._entry(1))
        near = set()
        for index in range(self.count):
            if self.earliest[index] <= self.bound:
                near.add(self.found[index])
        return near, self.bound < INFINITY

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _view(self, x: cython.double, y: cython.double) -> View:
        dx, dy = self.ray[2], self.ray[3]
        x, y = x - self.ray[0], y - self.ray[1]
        return View(
            dx * x + dy * y,
            RELATIVE * (fabs(dx * x) + fabs(dy * y)) + ABSOLUTE,
            dx * y - dy * x,
            RELATIVE * (fabs(dx * y) + fabs(dy * x)) + ABSOLUTE,
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def _entry(self, node: cython.int) -> cython.double:
        """At least how far along the ray the box is, or infinity if nothing in it can be hit."""
        if not self.population[node]:
            return INFINITY
        box: cython.p_double = cython.address(self.boxes[node, 0])
        east: cython.int = 2 * (self.ray[2] > 0)
        north: cython.int = 2 * (self.ray[3] > 0)
        leftmost: View = self._view(box[2 - north], box[1 + east])
        rightmost: View = self._view(box[north], box[3 - east])
        farthest: View = self._view(box[east], box[1 + north])
        if (
            leftmost.side < -leftmost.side_error
            or rightmost.side > rightmost.side_error
            or farthest.along < -farthest.along_error
        ):
            return INFINITY
        nearest: View = self._view(box[2 - east], box[3 - north])
        return nearest.along - nearest.along_error

    @cython.cfunc
    @cython.exceptval(check=False)
    def _descend(self, node: cython.int, entry: cython.double) -> cython.void:
        slot: cython.int
        if entry == INFINITY or entry > self.bound:
            return
        if node >= self.leaves:
            for slot in range((node - self.leaves) * LEAF, (node - self.leaves + 1) * LEAF):
                if self.active[slot]:
                    self._test(slot)
            return
        one, other = self._entry(2 * node), self._entry(2 * node + 1)
        self._descend(2 * node + (other < one), min(one, other))
        self._descend(2 * node + (other >= one), max(one, other))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _test(self, slot: cython.int) -> cython.void:
        a: View = self._view(self.segments[slot, 0], self.segments[slot, 1])
        b: View = self._view(self.segments[slot, 2], self.segments[slot, 3])
        decided: cython.bint = fabs(a.side) > a.side_error and fabs(b.side) > b.side_error
        if decided and (a.side > 0) == (b.side > 0):
            return
        error: cython.double = a.along_error + b.along_error
        low: cython.double = min(a.along, b.along) - error
        high: cython.double = max(a.along, b.along) + error
        if decided:
            # The segment crosses the ray's line, at this share of the way from a to b.
            span: cython.double = fabs(a.side) + fabs(b.side)
            crossing: cython.double = a.along + fabs(a.side) / span * (b.along - a.along)
            error += fabs(b.along - a.along) * ((a.side_error + b.side_error) / span + RELATIVE)
            low, high = crossing - 2 * error, crossing + 2 * error
            if low > 0:
                self.bound = min(self.bound, high)
        if high >= 0 and low <= self.bound:
            self.found[self.count], self.earliest[self.count] = self.numbers[slot], low
            self.count += 1

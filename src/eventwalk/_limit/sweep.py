"""The potentials that all items need, in one pass over the factors of the grounded Laplacian.

With that matrix as L D U, its inverse is the sum of x yᵀ / d over k, where x = U⁻¹e_k and
y = L⁻ᵀe_k. Both are zero outside the subtree of k in the elimination tree. So we back-substitute 32
columns at a time, a connected block of the tree, over its subtree only, and add to the sums of the
items there. Each term is taken between two nodes of an item, so that no large sums are
subtracted.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Doubles, Ints, Long, Longs, MutableDoubles, prefetch
from cython.cimports.eventwalk._limit import lanes

LANES = lanes.EW_LANES


@cython.final
@cython.cclass
class Sweeper:
    """Nodes are given by their places in the order of elimination, and the ground as -1.

    Group g has the nodes ``places[members[g]:members[g + 1]]``, of which the first is its pole. Its
    sums begin at ``offsets[g]``, and are laid out as `Groups` says.
    """

    starts: Ints
    later: Ints
    upper: Doubles
    lower: Doubles
    pivots: Doubles
    slots: Longs
    symmetric: cython.bint
    view: Doubles
    firsts: Ints
    group_at: Ints
    places: Ints
    members: Longs
    offsets: Longs
    sums: MutableDoubles
    # The block in hand: its rows from `first` to `end`, and x as the viewpoint sees it.
    x: MutableDoubles
    y: MutableDoubles
    first: cython.int
    end: cython.int
    seen: MutableDoubles
    scales: MutableDoubles
    zeros: Doubles

    def __init__(self, factors: Any, view: Any, groups: tuple[Any, Any, Any]) -> None:
        plan, size = factors.elimination, len(view)
        self.starts, self.later, self.firsts, self.slots = (
            plan.starts,
            plan.later,
            plan.firsts,
            plan.slots,
        )
        self.upper, self.lower, self.pivots = factors.upper, factors.lower, factors.pivots
        self.symmetric, self.view = factors.upper is factors.lower, view
        self.places, self.members, self.offsets = places, members, offsets = groups
        group_at = np.full(size + 1, -1, np.int32)
        group_at[places] = np.repeat(np.arange(len(members) - 1), np.diff(members))
        self.group_at, self.sums = group_at, np.zeros(offsets[len(offsets) - 1])
        self.seen, self.scales, self.zeros = np.zeros((3, LANES))
        self.x = _aligned(size * LANES)
        self.y = self.x if self.symmetric else _aligned(size * LANES)

    def sweep(self, roots: Ints) -> None:
        index: cython.Py_ssize_t
        with cython.nogil:
            for index in range(roots.shape[0]):
                self._block(roots[index])

    def result(self) -> Any:
        return np.asarray(self.sums)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _block(self, root: cython.int) -> cython.void:
        place: cython.int
        self.first, self.end = self.firsts[root], root + 1
        # U comes last, as it is x that is seen from the viewpoint.
        if not self.symmetric:
            self._substitute(cython.address(self.lower[0]), cython.address(self.y[0]))
        self._substitute(cython.address(self.upper[0]), cython.address(self.x[0]))
        for place in range(self.first, self.end):
            if self.slots[place] // lanes.EW_LANES == root:
                self.scales[self.slots[place] % lanes.EW_LANES] = 1 / self.pivots[place]
        for place in range(self.first, self.end):
            if place + 24 < self.end:
                self._fetch(place)
            if self.group_at[place] >= 0:
                self._add(self.group_at[place], place)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _fetch(self, place: cython.int) -> cython.void:
        """A group lies anywhere in memory, three pointers away. So ask for each ahead of time."""
        group: cython.int = max(self.group_at[place + 24], 0)
        prefetch(cython.address(self.members[group]))
        prefetch(cython.address(self.offsets[group]))
        group = max(self.group_at[place + 16], 0)
        prefetch(cython.address(self.places[self.members[group]]))
        prefetch(cython.address(self.sums[self.offsets[group]]))
        low: Long = self.members[max(self.group_at[place + 8], 0)]
        if self.places[low] == place + 8:
            row: cython.p_const_double = self._row(cython.address(self.x[0]), self.places[low + 1])
            for low in range(0, lanes.EW_LANES, 8):
                prefetch(row + low)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _substitute(self, values: cython.p_const_double, rows: cython.p_double) -> cython.void:
        lanes.substitute(
            cython.address(self.starts[0]),
            cython.address(self.later[0]),
            values,
            cython.address(self.view[0]),
            cython.address(self.slots[0]),
            self.first,
            self.end,
            rows,
            cython.address(self.seen[0]),
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, group: cython.int, place: cython.int) -> cython.void:
        """The terms of the dipole to `place`; or if the pole is within reach, those of all."""
        low: Long = self.members[group]
        size: Long = self.members[group + 1] - low
        pole: cython.int = self.places[low]
        if self.first <= pole < self.end and place != pole:
            return
        x: cython.p_const_double = cython.address(self.x[0])
        y: cython.p_const_double = cython.address(self.y[0])
        dipole: Long
        member: Long
        for dipole in range(1, size):
            if place != pole and place != self.places[low + dipole]:
                continue
            for member in range(size):
                at: cython.int = self.places[low + member]
                if member == 0 or place == pole or self.first <= at < self.end:
                    self.sums[self.offsets[group] + (dipole - 1) * size + member] += lanes.product(
                        self._row(x, at) if member else cython.address(self.seen[0]),
                        self._row(x, pole),
                        self._row(y, self.places[low + dipole]),
                        self._row(y, pole),
                        cython.address(self.scales[0]),
                    )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _row(self, rows: cython.p_const_double, place: cython.int) -> cython.p_const_double:
        if self.first <= place < self.end:
            return rows + cython.cast(Long, place - self.first) * lanes.EW_LANES
        return cython.address(self.zeros[0])


def _aligned(size: int) -> Any:
    """On a cache line, as a vector that straddles two takes twice as long to load."""
    room = np.empty(size + 8)
    return room[-room.ctypes.data % 64 // 8 :][:size]

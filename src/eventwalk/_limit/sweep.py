"""The potentials that all items need, in one pass over the factors of the grounded Laplacian.

With that matrix as L D U, its inverse is the sum of x yᵀ / d over k, where x = U⁻¹e_k and
y = L⁻ᵀe_k. Both are zero outside the subtree of k in the elimination tree. So we back-substitute 32
neighboring columns at a time, over their subtrees only, and add to the sums of the items there.
Each term is taken between two nodes of an item, so that no large sums are subtracted.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Doubles, Ints, Long, Longs, MutableDoubles
from cython.cimports.eventwalk._limit import lanes

LANES = lanes.EW_LANES


@cython.final
@cython.cclass
class Triangle:
    """The entries above a unit diagonal, negated, by rows and in order."""

    starts: Ints
    columns: Ints
    values: Doubles

    def __init__(self, matrix: Any) -> None:
        self.starts, self.values = np.asarray(matrix.indptr, np.int32), matrix.data
        self.columns = np.asarray(matrix.indices, np.int32)


@cython.final
@cython.cclass
class Sweeper:
    """Nodes are given by their places in the order of elimination, and the ground as -1.

    Group g has the nodes ``places[members[g]:members[g + 1]]``, of which the first is its pole. Its
    sums begin at ``offsets[g]``, and are laid out as `Groups` says.
    """

    upper: Triangle
    lower: Triangle
    symmetric: cython.bint
    scales: Doubles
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
    zeros: Doubles

    def __init__(
        self,
        triangles: tuple[Any, Any],
        pivots: Any,
        firsts: Any,
        view: Any,
        groups: tuple[Any, Any, Any],
    ) -> None:
        size = len(pivots)
        self.upper, self.lower = triangles
        self.symmetric = self.upper is self.lower
        self.scales, self.firsts, self.view = np.append(1 / pivots, [0.0] * LANES), firsts, view
        self.places, self.members, self.offsets = places, members, offsets = groups
        group_at = np.full(size + 1, -1, np.int32)
        group_at[places] = np.repeat(np.arange(len(members) - 1), np.diff(members))
        self.group_at, self.sums = group_at, np.zeros(offsets[len(offsets) - 1])
        self.seen, self.zeros = np.zeros(LANES), np.zeros(LANES)
        self.x = _aligned(size * LANES)
        self.y = self.x if self.symmetric else _aligned(size * LANES)

    def sweep(self, blocks: Ints) -> None:
        index: cython.Py_ssize_t
        with cython.nogil:
            for index in range(blocks.shape[0]):
                self._block(blocks[index] * lanes.EW_LANES)

    def result(self) -> Any:
        return np.asarray(self.sums)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _block(self, begin: cython.int) -> cython.void:
        place: cython.int
        self.first, self.end = begin, min(begin + lanes.EW_LANES, self.firsts.shape[0])
        for place in range(begin, self.end):
            self.first = min(self.first, self.firsts[place])
        # The upper triangle comes last, as it is x that is seen from the viewpoint.
        if not self.symmetric:
            self._substitute(self.lower, begin, cython.address(self.y[0]))
        self._substitute(self.upper, begin, cython.address(self.x[0]))
        for place in range(self.first, self.end):
            if self.group_at[place] >= 0:
                self._add(self.group_at[place], place, cython.address(self.scales[begin]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _substitute(
        self, triangle: Triangle, begin: cython.int, rows: cython.p_double
    ) -> cython.void:
        lanes.substitute(
            cython.address(triangle.starts[0]),
            cython.address(triangle.columns[0]),
            cython.address(triangle.values[0]),
            cython.address(self.view[0]),
            self.first,
            begin,
            self.end,
            rows,
            cython.address(self.seen[0]),
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(
        self, group: cython.int, place: cython.int, scales: cython.p_const_double
    ) -> cython.void:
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
                        scales,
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

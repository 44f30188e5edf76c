"""Factors (I - L) D (I - U) of a grounded Laplacian, in which nothing is ever subtracted.

After Grassmann, Taksar and Heyman, a pivot is the sum of what leaves its node, and not a diagonal
less what was eliminated. So every entry is accurate, however long a path or uneven the weights.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    Doubles,
    Ints,
    Long,
    MutableDoubles,
    MutableInts,
    allow_interrupt,
)
from cython.cimports.eventwalk._limit import lanes

from eventwalk._limit.ordering import permuted
from eventwalk._progress import progress


class Factors:
    """Row k of U and column k of L have their entries at ``later[starts[k]:starts[k + 1]]``.

    A node that is not inner keeps its place, with a pivot of 1 and no other entry.
    """

    def __init__(self, matrix: Any, inner: Any, elimination: Any, symmetric: bool) -> None:
        from scipy.sparse import triu

        self.elimination, self.inner = elimination, inner
        order = elimination.order
        leaks, kept = np.where(inner, -(matrix @ ~inner), 1)[order], inner[order]
        arcs = permuted(matrix, order).tocoo()
        arcs.data = -arcs.data * (kept[arcs.row] & kept[arcs.col])
        leaving = triu(arcs, 1, "csr")
        entering = leaving if symmetric else triu(arcs.T, 1, "csr")
        self.pivots, self.upper = np.empty(len(order)), np.empty(len(elimination.later))
        self.lower = self.upper if symmetric else np.empty_like(self.upper)
        _factorise(self, leaving, entering, leaks, symmetric)

    def solve(self, given: Any, trans: str = "N") -> Any:
        if given.ndim > 1:
            return np.column_stack([self.solve(column, trans) for column in given.T])
        plan, whole = self.elimination, np.zeros(len(self.inner))
        whole[self.inner] = given
        first, second = (self.upper, self.lower) if trans == "T" else (self.lower, self.upper)
        ordered = whole[plan.order]
        _solve(plan.starts, plan.later, first, self.pivots, second, ordered)
        whole[plan.order] = ordered
        return whole[self.inner]


@cython.cfunc
def _factorise(
    factors: Any, leaving: Any, entering: Any, leaks: MutableDoubles, symmetric: cython.bint
) -> cython.int:
    """Left-looking. The columns that bear on node k are the paths up from its earlier neighbors."""
    plan, size = factors.elimination, leaks.shape[0]
    starts: Ints = plan.starts
    later: Ints = plan.later
    neighbors: Ints = plan.pattern.indices
    neighbor_starts: Ints = plan.pattern.indptr
    upper: MutableDoubles = factors.upper
    lower: MutableDoubles = factors.lower
    pivots: MutableDoubles = factors.pivots
    out_starts: Ints = leaving.indptr.astype(np.int32)
    out_heads: Ints = leaving.indices.astype(np.int32)
    out_weights: Doubles = leaving.data
    in_starts: Ints = entering.indptr.astype(np.int32)
    in_tails: Ints = entering.indices.astype(np.int32)
    in_weights: Doubles = entering.data
    row: MutableDoubles = np.zeros(size)
    column: MutableDoubles = np.zeros(size)
    # Columns with the same entries from k on are summed here, and then scattered once.
    row_sum: MutableDoubles = np.zeros(size)
    column_sum: MutableDoubles = np.zeros(size)
    cursors: MutableInts = plan.starts.copy()
    last_row: MutableInts = np.arange(size, dtype=np.int32)
    work: Long = 0
    done: cython.int = 0
    k: cython.int
    arc: cython.int
    at: cython.int
    with progress("factorising", size) as advanced:
        for k in range(size):
            for arc in range(out_starts[k], out_starts[k + 1]):
                row[out_heads[arc]] = out_weights[arc]
            for arc in range(in_starts[k], in_starts[k + 1]):
                column[in_tails[arc]] = in_weights[arc]
            for arc in range(neighbor_starts[k], neighbor_starts[k + 1]):
                j: cython.int = neighbors[arc]
                while j < k and last_row[j] != k:
                    own: cython.int = cursors[j]
                    rest: cython.int = starts[j + 1] - own - 1
                    last_row[j], cursors[j] = k, own + 1
                    leaks[k] += lower[own] * leaks[j]
                    lanes.add_multiple(
                        cython.address(row_sum[0]),
                        cython.address(upper[own + 1]),
                        lower[own] * pivots[j],
                        rest,
                    )
                    if not symmetric:
                        lanes.add_multiple(
                            cython.address(column_sum[0]),
                            cython.address(lower[own + 1]),
                            upper[own] * pivots[j],
                            rest,
                        )
                    work += rest
                    j = later[starts[j]]
                    if j == k or last_row[j] == k or starts[j + 1] - cursors[j] - 1 != rest:
                        for at in range(rest):
                            row[later[own + 1 + at]] += row_sum[at]
                            column[later[own + 1 + at]] += column_sum[at]
                            row_sum[at] = column_sum[at] = 0
            pivots[k] = leaks[k]
            for at in range(starts[k], starts[k + 1]):
                pivots[k] += row[later[at]]
            for at in range(starts[k], starts[k + 1]):
                lower[at] = _share(column[later[at]], pivots[k])
                upper[at] = _share(row[later[at]], pivots[k])
                row[later[at]] = column[later[at]] = 0
            if work > 10**7 or k & 0x3FFF == 0:
                allow_interrupt()
                advanced(k + 1 - done)
                done, work = k + 1, 0
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _share(part: cython.double, whole: cython.double) -> cython.double:
    """Subnormal numbers are slow, and too small to matter."""
    return part / whole if part > 1e-290 else 0


@cython.cfunc
def _solve(
    starts: Ints, later: Ints, lower: Doubles, pivots: Doubles, upper: Doubles, x: MutableDoubles
) -> cython.int:
    k: cython.int
    at: cython.int
    for k in range(x.shape[0]):
        if x[k]:
            for at in range(starts[k], starts[k + 1]):
                x[later[at]] += lower[at] * x[k]
    for k in range(x.shape[0] - 1, -1, -1):
        total: cython.double = x[k] / pivots[k]
        for at in range(starts[k], starts[k + 1]):
            total += upper[at] * x[later[at]]
        x[k] = total
    return 0

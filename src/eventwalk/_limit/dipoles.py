"""The potentials between each item's nodes, by a sweep for all of them or by a solve for each."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._limit.sweep import Sweeper
from eventwalk._model.arrays import Array, inverse
from eventwalk._progress import progress

# Solving for several dipoles at once saves Python's overhead; too many fall out of the cache.
BATCH = 16
# Entries that are swept between two looks at Ctrl-C. A sweep of many such rounds takes two threads.
ROUND = 2 * 10**7
UNEVEN_BLOCKS = 1000


@dataclass(frozen=True)
class Groups:
    """Group g has the nodes ``nodes[members[g]:members[g + 1]]``, and the first is its pole.

    Each other node makes a dipole with the pole. A group of k nodes gets k - 1 rows of k sums: the
    dipole's potential at the viewpoint and then at the other nodes, each less that at the pole.
    """

    nodes: Array
    members: Array

    @cached_property
    def sizes(self) -> Array:
        return np.diff(self.members)

    @cached_property
    def offsets(self) -> Array:
        return np.append(0, (self.sizes * (self.sizes - 1)).cumsum())

    @property
    def dipoles(self) -> int:
        return len(self.nodes) - len(self.sizes)


def by_solves(solver: Any, inner: Array, viewpoint: Array, groups: Groups) -> Array:
    row_of, sums = np.where(inner, inner.cumsum() - 1, -1), []
    rows = np.split(row_of[groups.nodes], groups.members[1:-1])
    dipoles = [(own, end) for own in rows for end in own[1:]]
    with progress("solving", len(dipoles)) as advanced:
        for start in range(0, len(dipoles), BATCH):
            batch = dipoles[start : start + BATCH]
            # The ground has the last row, which is left out of the solve and then set to 0.
            potentials = np.zeros((len(inner), len(batch)), order="F")
            for potential, (own, end) in zip(potentials.T, batch):
                potential[end], potential[own[0]] = 1, -1
            potentials[:-1], potentials[-1] = solver.solve(potentials[:-1]), 0
            seen = viewpoint[inner] @ potentials[:-1]
            for potential, view, (own, _) in zip(potentials.T, seen, batch):
                sums.append(np.append(view, potential[own[1:]]) - potential[own[0]])
            advanced(len(batch))
    return np.concatenate(sums)


def by_sweep(factors: Any, viewpoint: Array, groups: Groups) -> Array:
    order, (roots, work) = factors.elimination.order, factors.elimination.blocks
    place_of = inverse(order)
    place_of[~factors.inner] = -1
    layout = place_of[groups.nodes], groups.members, groups.offsets
    view, shares = (viewpoint * factors.inner)[order], _shares(work)
    sweepers = [Sweeper(factors, view, layout) for _ in shares]
    with progress("solving", int(work[np.concatenate(shares[0])].sum())) as advanced:
        pool = ThreadPoolExecutor(1)
        try:
            aside = [pool.submit(sweepers[1].sweep, roots[b]) for each in shares[1:] for b in each]
            for blocks in shares[0]:
                sweepers[0].sweep(roots[blocks])
                advanced(int(work[blocks].sum()))
            for future in aside:
                future.result()
        finally:
            pool.shutdown(cancel_futures=True)
    return np.sum([each.result() for each in sweepers], axis=0)


def _shares(work: Array) -> list[list[Array]]:
    """For each thread, its blocks in rounds. No machine changes them, or the rounding."""
    shares = [np.argsort(work, kind="stable")]
    if work.sum() > 4 * ROUND:
        # Blocks of like size take turns. The largest differ much, so each joins the lighter share.
        by_work, loads = shares[0], [0, 0]
        sides = np.arange(len(work)) % 2
        for place in range(len(work))[: -1 - UNEVEN_BLOCKS : -1]:
            sides[place] = side = int(loads[1] < loads[0])
            loads[side] += int(work[by_work[place]])
        shares = [by_work[sides == side] for side in (0, 1)]
    return [
        np.split(blocks, np.flatnonzero(np.diff(work[blocks].cumsum() // ROUND)) + 1)
        for blocks in shares
    ]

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
    # Blocks of like size go side by side, so that two threads finish together.
    by_work = np.argsort(work, kind="stable")
    rounds = np.split(by_work, np.flatnonzero(np.diff(work[by_work].cumsum() // ROUND))[1::2] & ~1)
    view = (viewpoint * factors.inner)[order]
    # The shares do not depend on the machine, so neither does the rounding.
    shares = 2 if len(rounds) > 2 else 1
    sweepers = [Sweeper(factors, view, layout) for _ in range(shares)]
    with progress("solving", int(work.sum())) as advanced, ThreadPoolExecutor(1) as pool:
        for blocks in rounds:
            aside = [pool.submit(each.sweep, roots[blocks[1::2]]) for each in sweepers[1:]]
            sweepers[0].sweep(roots[blocks[::shares]])
            for share in aside:
                share.result()
            advanced(int(work[blocks].sum()))
    return np.sum([each.result() for each in sweepers], axis=0)

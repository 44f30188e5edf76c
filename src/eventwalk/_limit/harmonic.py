"""The chance that an item is active, as a harmonic function of the reversed chain.

Looking back from node v, an item is active if an insert of it comes before any delete. That chance
h(v) is 1 at the inserts, 0 at the deletes, and elsewhere the average over the reversed chain's next
step. So Lh is zero except at the item's own nodes, where it sums to zero: h is a constant plus a
combination of dipoles, L⁻¹(e_t − e_0) for the item's nodes t. One factorisation of L serves every
item, and an item with one insert and one delete costs one solve.
"""

from collections.abc import Iterator

import numpy as np

from eventwalk._deciding import FREE
from eventwalk._limit.equilibrium import Equilibrium, grounded, laplacian
from eventwalk._model.arrays import Array
from eventwalk._model.ops import INSERT
from eventwalk._progress import progress

# A factorisation costs about as much as this many solves, so an item with more nodes gets its own.
MOST_DIPOLES = 48
# Solving for several dipoles at once saves Python's overhead; too many fall out of the cache.
BATCH = 16


class Harmonics:
    def __init__(self, equilibrium: Equilibrium, viewpoint: Array) -> None:
        """`viewpoint` is the distribution of the node that we look back from."""
        self.events, self.share = equilibrium.graph.events, equilibrium.share
        self.laplacian, self.viewpoint = laplacian(equilibrium.backwards), viewpoint

    def probabilities(self) -> Array:
        """By rank."""
        result = self.events.inserted.astype(float)
        with progress("items", int(self.events.two_sided.sum())) as advanced:
            for rank, probability in self._two_sided():
                result[rank] = probability
                advanced(1)
        return result.clip(0, 1)

    def combination(self, wanted: Array) -> float:
        """The chance that all the constrained items are as wanted: a solve for each subset of them.

        The first node of these items that the reversed chain meets must be blue, and from there the
        same must hold for the other items.
        """
        updates, ranks = self.events.updates, np.flatnonzero(wanted != FREE)
        chance = [np.ones(len(updates))]
        with progress("subsets", (1 << len(ranks)) - 1) as advanced:
            for subset in range(1, 1 << len(ranks)):
                values, boundary = np.zeros(len(updates)), np.zeros(len(updates), bool)
                for bit, rank in enumerate(ranks):
                    if subset >> bit & 1:
                        boundary |= updates == rank
                        blue = (updates == rank) & (self.events.ops == wanted[rank])
                        values[blue] = chance[subset ^ 1 << bit][blue]
                chance.append(self._extended(values, boundary))
                advanced(1)
        return float(np.clip(self.viewpoint @ chance[-1], 0, 1))

    def _extended(self, values: Array, boundary: Array) -> Array:
        """The harmonic function with these values on the boundary. They are 0 elsewhere."""
        if not boundary.all():
            pull = -(self.laplacian @ values)[~boundary]
            values[~boundary] = grounded(self.laplacian, ~boundary).solve(pull)
        return values

    def _two_sided(self) -> Iterator[tuple[int, float]]:
        updates = self.events.updates
        nodes = np.flatnonzero(self.events.updating(self.events.two_sided))
        # Each item's most visited node comes first, to be the pole that its dipoles share.
        nodes = nodes[np.lexsort((-self.share[nodes], updates[nodes]))]
        groups = np.split(nodes, np.flatnonzero(np.diff(updates[nodes])) + 1) if len(nodes) else []
        for group in groups:
            if len(group) > MOST_DIPOLES:
                boundary = updates == updates[group[0]]
                values = (boundary & (self.events.ops == INSERT)).astype(float)
                yield updates[group[0]], float(self.viewpoint @ self._extended(values, boundary))
        yield from self._by_dipoles([group for group in groups if len(group) <= MOST_DIPOLES])

    def _by_dipoles(self, groups: list[Array]) -> Iterator[tuple[int, float]]:
        if not groups:
            return
        inner = np.arange(len(self.share)) != self.laplacian.diagonal().argmax()
        factors, row_of = grounded(self.laplacian, inner), np.where(inner, inner.cumsum() - 1, -1)
        for start in range(0, len(groups), BATCH):
            batch = groups[start : start + BATCH]
            poles = np.concatenate([np.full(len(group) - 1, group[0]) for group in batch])
            others = np.concatenate([group[1:] for group in batch])
            # The ground has the last row, which is left out of the solve and then set to 0.
            potential = np.zeros((len(inner), len(poles)), order="F")
            columns = np.arange(len(poles))
            potential[row_of[others], columns], potential[row_of[poles], columns] = 1, -1
            potential[:-1], potential[-1] = factors.solve(potential[:-1]), 0
            seen = self.viewpoint[inner] @ potential[:-1]
            for group in batch:
                own, columns = np.split(columns, [len(group) - 1])
                at_nodes = potential[np.ix_(row_of[group], own)]
                values = (self.events.ops[group] == INSERT).astype(float)
                rises = at_nodes[1:] - at_nodes[0]
                scale = rises.diagonal()
                charges = np.linalg.solve(rises / scale, values[1:] - values[0]) / scale
                yield self.events.updates[group[0]], values[0] + charges @ (seen[own] - at_nodes[0])

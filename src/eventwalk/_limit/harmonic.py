"""The chance that an item is active, as a harmonic function of the reversed chain.

Looking back from node v, an item is active if an insert of it comes before any delete. That chance
h(v) is 1 at the inserts, 0 at the deletes, and elsewhere the average over the reversed chain's next
step. So Lh is zero except at the item's own nodes, where it sums to zero: h is a constant plus a
combination of dipoles, L⁻¹(e_t − e_0) for the item's nodes t. One factorisation of L serves every
item, and of the dipoles only the values at the item's nodes and at the viewpoint are needed.
"""

from functools import partial

import numpy as np

from eventwalk._deciding import FREE
from eventwalk._limit.dipoles import Groups, by_solves, by_sweep
from eventwalk._limit.equilibrium import Equilibrium
from eventwalk._limit.solving import Method, Work
from eventwalk._model.arrays import Array
from eventwalk._model.ops import INSERT
from eventwalk._progress import progress

# An item with more nodes gets a matrix of its own; and so do the largest, past this many sums.
MOST_DIPOLES, MOST_SUMS = 128, 10**8


class Harmonics:
    def __init__(self, equilibrium: Equilibrium, viewpoint: Array) -> None:
        """`viewpoint` is the distribution of the node that we look back from."""
        self.events, self.share = equilibrium.graph.events, equilibrium.share
        self.laplacian, self.viewpoint = equilibrium.laplacian, viewpoint

    def probabilities(self) -> Array:
        """By rank."""
        events = self.events
        sizes = np.bincount(events.updates + 1, minlength=len(events.items) + 1)[1:]
        sizes *= events.two_sided
        if not sizes.any():
            return events.inserted.astype(float)
        ascending = np.sort(sizes)
        most = min([MOST_DIPOLES, *ascending[(ascending**2).cumsum() > MOST_SUMS][:1].clip(3) - 1])
        work = Work(int((sizes > most).sum()), int((sizes[sizes <= most] - 1).clip(0).sum()))
        return self.laplacian.do(work, partial(self._probabilities, sizes, most)).clip(0, 1)

    def _probabilities(self, sizes: Array, most: int, method: Method) -> Array:
        events, result = self.events, self.events.inserted.astype(float)
        # By iteration, a matrix of its own costs an item only two solves.
        most = min(most, 3) if method.most_products else most
        with progress("solving", len(large := np.flatnonzero(sizes > most)), "items") as advanced:
            for rank in large:
                boundary = events.updates == rank
                values = (boundary & (events.ops == INSERT)).astype(float)
                result[rank] = self.viewpoint @ self._extended(method, values, boundary)
                advanced(1)
        if (groups := self._groups((sizes > 0) & (sizes <= most))).dipoles:
            self._fill_in(result, groups, self._potentials(method, groups))
        return result

    def combination(self, wanted: Array) -> float:
        """The chance that all the constrained items are as wanted: a solve for each subset of them.

        The first node of these items that the reversed chain meets must be blue, and from there the
        same must hold for the other items.
        """
        work = Work((1 << int((wanted != FREE).sum())) - 1)
        chance = self.laplacian.do(work, partial(self._combination, wanted))
        return float(np.clip(self.viewpoint @ chance, 0, 1))

    def _combination(self, wanted: Array, method: Method) -> Array:
        updates, ranks = self.events.updates, np.flatnonzero(wanted != FREE)
        chance = [np.ones(len(updates))]
        with progress("solving for the combination", (1 << len(ranks)) - 1) as advanced:
            for subset in range(1, 1 << len(ranks)):
                values, boundary = np.zeros(len(updates)), np.zeros(len(updates), bool)
                for bit, rank in enumerate(ranks):
                    if subset >> bit & 1:
                        boundary |= updates == rank
                        blue = (updates == rank) & (self.events.ops == wanted[rank])
                        values[blue] = chance[subset ^ 1 << bit][blue]
                chance.append(self._extended(method, values, boundary))
                advanced(1)
        return chance[-1]

    def _extended(self, method: Method, values: Array, boundary: Array) -> Array:
        """The harmonic function with these values on the boundary. They are 0 elsewhere."""
        if not boundary.all():
            pull = -(self.laplacian.matrix @ values)[~boundary]
            values[~boundary] = method.grounded(self.laplacian.matrix, ~boundary).solve(pull)
        return values

    def _groups(self, items: Array) -> Groups:
        updates, nodes = self.events.updates, np.flatnonzero(self.events.updating(items))
        # Each item's most visited node comes first, to be the pole that its dipoles share.
        nodes = nodes[np.lexsort((-self.share[nodes], updates[nodes]))]
        return Groups(nodes, np.flatnonzero(np.diff(updates[nodes], prepend=-1, append=-2)))

    def _potentials(self, method: Method, groups: Groups) -> Array:
        inner = self.laplacian.inner
        solver = method.grounded(self.laplacian.matrix, inner)
        if method.sweep:
            return by_sweep(solver, self.viewpoint, groups)
        return by_solves(solver, inner, self.viewpoint, groups)

    def _fill_in(self, result: Array, groups: Groups, sums: Array) -> None:
        """Charge the dipoles so that h is 1 at the inserts and 0 at the deletes."""
        for size in np.unique(groups.sizes).tolist():
            alike = np.flatnonzero(groups.sizes == size)
            for some in np.array_split(alike, len(alike) * size**2 // 10**6 + 1):
                nodes = groups.nodes[groups.members[some, None] + np.arange(size)]
                own = sums[groups.offsets[some, None] + np.arange(size * (size - 1))]
                own = own.reshape(-1, size - 1, size)
                own /= own[:, :, 1:].diagonal(0, 1, 2)[:, :, None]
                values = (self.events.ops[nodes] == INSERT).astype(float)
                rises = (values[:, 1:] - values[:, :1])[:, :, None]
                charges = np.linalg.solve(own[:, :, 1:].swapaxes(1, 2), rises)[:, :, 0]
                chances = values[:, 0] + (charges * own[:, :, 0]).sum(axis=1)
                result[self.events.updates[nodes[:, 0]]] = chances

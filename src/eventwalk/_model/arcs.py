"""Adjacency in compressed sparse rows. An undirected edge is two arcs, and a loop is one."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._model.arrays import Array, frozen

MAX_ARCS = 2**31 - 1


@dataclass(frozen=True, eq=False)
class Arcs:
    """The arcs from node v are ``heads[starts[v]:starts[v + 1]]``, distinct and ascending."""

    starts: Array  # int32
    heads: Array  # int32
    weights: Array | None  # float64

    @classmethod
    def of(
        cls, size: int, tails: Array, heads: Array, weights: Array | None, two_way: Any = False
    ) -> "Arcs":
        """Merge parallel edges, adding their weights. `two_way` is one flag, or one an edge."""
        back = two_way & (tails != heads)
        tails, heads = tails.astype(np.int64), heads.astype(np.int64)
        keys = np.concatenate([tails << 32 | heads, heads[back] << 32 | tails[back]])
        if len(keys) > MAX_ARCS:
            raise EventGraphError(f"{len(keys):,} arcs are past the limit of {MAX_ARCS:,}")
        if weights is None:
            keys.sort()
        else:
            keys, weights = _in_order(keys, np.concatenate([weights, weights[back]]))
        fresh = np.flatnonzero(np.diff(keys, prepend=-1))
        keys = keys[fresh]
        if weights is not None:
            with np.errstate(over="ignore"):
                weights = frozen(np.add.reduceat(weights, fresh)) if len(fresh) else None
        starts = np.concatenate([[0], np.bincount(keys >> 32, minlength=size).cumsum()])
        return cls(frozen(starts, np.int32), frozen(keys & 0xFFFFFFFF, np.int32), weights)

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def degrees(self) -> Array:
        return np.diff(self.starts)

    @property
    def tails(self) -> Array:
        return np.repeat(np.arange(self.size, dtype=np.int32), self.degrees)

    def of_node(self, node: int) -> Array:
        return self.heads[self.starts[node] : self.starts[node + 1]]

    def transposed(self) -> "Arcs":
        return Arcs.of(self.size, self.heads, self.tails, self.weights)

    def positive(self) -> "Arcs":
        """The arcs that a random walk can take."""
        if self.weights is None or self.weights.all():
            return self
        kept = self.weights > 0
        return Arcs.of(self.size, self.tails[kept], self.heads[kept], self.weights[kept])

    def probabilities(self) -> Array:
        """The chance that a random step from its tail takes each arc. Weights must be positive."""
        tails = self.tails
        if self.weights is None:
            return 1 / self.degrees[tails]
        # Scaling each node's weights first keeps their sum finite.
        heaviest = np.zeros(self.size)
        np.maximum.at(heaviest, tails, self.weights)
        scaled = self.weights / heaviest[tails]
        return scaled / np.bincount(tails, scaled)[tails]

    def among(self, nodes: Array) -> "Arcs":
        """The arcs between these nodes, which are numbered afresh."""
        number = np.full(self.size, -1)
        number[nodes] = np.arange(len(nodes))
        tails, heads = number[self.tails], number[self.heads]
        kept = (tails >= 0) & (heads >= 0)
        weights = None if self.weights is None else self.weights[kept]
        return Arcs.of(len(nodes), tails[kept], heads[kept], weights)

    def same_pairs(self, other: "Arcs") -> bool:
        return np.array_equal(self.starts, other.starts) and np.array_equal(self.heads, other.heads)

    def same_weights(self, other: "Arcs") -> bool:
        if self.weights is None or other.weights is None:
            return self.weights is other.weights
        return np.array_equal(self.weights, other.weights)

    @cached_property
    def uniform(self) -> bool:
        """Whether a random step is a uniform choice among all the neighbors."""
        return self.weights is None or bool(0 < self.weights.min() == self.weights.max())

    def matrix(self, values: Array | None = None) -> Any:
        """A SciPy sparse array with one value for each arc, or else ones."""
        from scipy.sparse import csr_array

        data = np.ones(len(self.heads)) if values is None else values
        return csr_array((data, self.heads.copy(), self.starts.copy()), (self.size, self.size))


def _in_order(keys: Array, weights: Array) -> tuple[Array, Array]:
    """Adding in order of size gives both arcs of an edge the same sum, to the last bit."""
    order = np.argsort(keys)
    keys, weights = keys[order], weights[order]
    before = np.flatnonzero(keys[1:] == keys[:-1])
    tied = np.zeros(len(keys), bool)
    tied[before] = tied[before + 1] = True
    weights[tied] = weights[tied][np.lexsort((weights[tied], keys[tied]))]
    return keys, weights

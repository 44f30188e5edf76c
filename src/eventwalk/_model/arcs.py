"""Adjacency in compressed sparse rows. An undirected edge is two arcs, and a loop is one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._model.arc_loops import counted_rows, is_mirrored, transpose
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
        starts, heads, counts = counted_rows(size, keys)
        if weights is not None and len(heads) < len(keys):
            with np.errstate(over="ignore"):
                weights = np.add.reduceat(weights, counts.cumsum() - counts)
        return cls.of_rows(starts, heads, weights)

    @classmethod
    def of_rows(cls, starts: Array, heads: Array, weights: Array | None) -> "Arcs":
        """From arrays that the caller owns. Without arcs there are no weights."""
        weights = None if weights is None or not len(heads) else frozen(weights, np.float64)
        return cls(frozen(starts, np.int32), frozen(heads, np.int32), weights)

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

    @cached_property
    def transposed(self) -> "Arcs":
        return Arcs.of_rows(*transpose(self.starts, self.heads, self.weights))

    def mirrored(self, *, weighed: bool = True) -> bool:
        """Whether each arc has a reverse, and one of its own weight."""
        return is_mirrored(self.starts, self.heads, self.weights if weighed else None)

    def positive(self) -> "Arcs":
        """The arcs that a random walk can take."""
        if self.weights is None or self.weights.all():
            return self
        kept = self.weights > 0
        return Arcs.of(self.size, self.tails[kept], self.heads[kept], self.weights[kept])

    def probabilities(self, nodes: slice = slice(None)) -> Array:
        """The chance that a random step from its tail takes each arc. Weights must be positive."""
        first, end, _ = nodes.indices(self.size)
        degrees = np.diff(self.starts[first : end + 1])
        tails = np.repeat(np.arange(len(degrees)), degrees)
        if self.weights is None:
            return 1 / degrees[tails]
        # Scaling each node's weights first keeps their sum finite.
        weights = self.weights[self.starts[first] : self.starts[end]]
        heaviest = np.zeros(len(degrees))
        np.maximum.at(heaviest, tails, weights)
        scaled = weights / heaviest[tails]
        return scaled / np.bincount(tails, scaled)[tails]

    def node_slices(self, arcs: int = 1 << 16) -> Iterator[slice]:
        """All the nodes, in runs that have about so many arcs."""
        cuts = self.starts.searchsorted(np.arange(arcs, len(self.heads), arcs, dtype=np.int32))
        return (slice(*ends) for ends in pairwise(sorted({0, *cuts.tolist(), self.size})))

    def among(self, nodes: Array) -> "Arcs":
        """The arcs between these nodes, which are numbered afresh."""
        number = np.full(self.size, -1)
        number[nodes] = np.arange(len(nodes))
        tails, heads = number[self.tails], number[self.heads]
        kept = (tails >= 0) & (heads >= 0)
        weights = None if self.weights is None else self.weights[kept]
        return Arcs.of(len(nodes), tails[kept], heads[kept], weights)

    def same_as(self, other: "Arcs") -> bool:
        if (self.weights is None) != (other.weights is None):
            return False
        return (
            np.array_equal(self.starts, other.starts)
            and np.array_equal(self.heads, other.heads)
            and (self.weights is None or bool((self.weights == other.weights).all()))
        )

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

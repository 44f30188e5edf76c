"""An order of elimination that keeps a Laplacian's factors sparse, and its tree shallow."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from eventwalk._child import run_child
from eventwalk._errors import EventGraphError
from eventwalk._limit.elimination import (
    column_counts,
    elimination_tree,
    filled_in,
    postorder,
    slots_in_blocks,
)
from eventwalk._limit.sweep import LANES
from eventwalk._model.arrays import Array, inverse
from eventwalk._progress import progress

# Fewer nodes than this are quick in any order. From the second on, METIS takes a while.
FEW_NODES, CHILD_FROM = 100, 50_000
# In a sweep, a row costs as much as this many entries.
ROW_COST = 30


@dataclass(frozen=True)
class Elimination:
    """All but `order` goes by places in it."""

    order: Array  # the nodes, as a postorder of the elimination tree
    pattern: Any  # which are joined
    parents: Array
    firsts: Array  # where each subtree begins
    starts: Array  # where each one's entries of a factor begin

    @cached_property
    def later(self) -> Array:
        return filled_in(self.pattern.indptr, self.pattern.indices, self.parents, self.starts)

    @cached_property
    def slots(self) -> Array:
        """The nodes with the largest subtrees share blocks, as a block costs its root's subtree."""
        from_the_top = np.argsort(self.firsts - np.arange(len(self.firsts)))
        return slots_in_blocks(self.parents, from_the_top, LANES)

    @cached_property
    def blocks(self) -> tuple[Array, Array]:
        """The root of each, and the entries of a factor and rows that its sweep goes over."""
        roots = np.flatnonzero(self.slots % LANES == 0).astype(np.int32)
        before = self.starts + ROW_COST * np.arange(len(self.starts))
        return roots, before[roots + 1] - before[self.firsts[roots]]


def pattern_of(matrix: Any) -> Any:
    """Which pairs of distinct nodes are joined, in either direction."""
    from scipy.sparse import tril, triu

    lower = (tril(matrix, -1) != 0) + (triu(matrix, 1) != 0).T
    return (lower + lower.T).tocsr()


def elimination_of(pattern: Any, most_entries: float) -> Elimination | None:
    """None if a factor would have more entries."""
    peeled, core, joined = _peeled(pattern)
    order = np.concatenate([*peeled, core[_dissected(joined)]])
    ordered = permuted(pattern, order)
    parents = elimination_tree(ordered.indptr, ordered.indices)
    counts = column_counts(ordered.indptr, ordered.indices, parents, int(most_entries))
    if counts is None:
        return None
    places, firsts = postorder(parents)
    by_place = inverse(places)
    return Elimination(
        order[by_place],
        permuted(ordered, by_place),
        places[parents[by_place]],
        firsts[by_place],
        np.append(0, counts[by_place].cumsum()).astype(np.int32),
    )


def permuted(matrix: Any, order: Array) -> Any:
    """Its rows and its columns, both in this order."""
    result = matrix[order]
    result.indptr, result.indices = result.indptr.astype(np.int32), inverse(order)[result.indices]
    result.has_sorted_indices = False
    return result


def _peeled(pattern: Any) -> tuple[list[Array], Array, Any]:
    """Rounds of nodes with one or two neighbors, the nodes left, and how those are then joined.

    No two in a round are neighbors, so a tree or a cycle goes in O(log n) rounds.
    """
    from scipy.sparse import csr_array

    rounds, nodes, chance = [], np.arange(pattern.shape[0]), np.random.default_rng(0)
    while (size := len(nodes)) > FEW_NODES:
        starts, heads, degrees = pattern.indptr, pattern.indices, np.diff(pattern.indptr)
        thin = np.flatnonzero(degrees <= 2)
        if len(thin) * 10 < size:
            break
        urge, ones, others = (
            degrees + chance.random(size),
            heads[starts[thin]],
            heads[starts[thin + 1] - 1],
        )
        chosen = (urge[thin] < urge[ones]) & (urge[thin] < urge[others])
        stays = np.ones(size, bool)
        stays[thin[chosen]] = False
        if stays.sum() < 3:
            break
        number, bridged = stays.cumsum() - 1, chosen & (ones != others)
        rounds.append(nodes[~stays])
        nodes, ends = nodes[stays], (number[ones[bridged]], number[others[bridged]])
        bridges = csr_array((np.ones(len(ends[0]), bool), ends), (len(nodes), len(nodes)))
        pattern = pattern[stays][:, stays] + bridges + bridges.T
    return rounds, nodes, pattern


def _dissected(pattern: Any) -> Array:
    starts, heads, size = pattern.indptr, pattern.indices, pattern.shape[0]
    if size <= FEW_NODES:
        return np.argsort(np.diff(starts), kind="stable")
    if size < CHILD_FROM:
        from eventwalk._limit.metis_child import dissected

        return dissected(starts, heads)
    data = np.concatenate([[size], starts, heads], dtype=np.int32).tobytes()
    with progress("ordering the nodes"):
        done = run_child("METIS", Path(__file__).with_name("metis_child.py"), data)
    if done.returncode and b"emory" in done.stderr:
        raise MemoryError("the order of elimination does not fit")
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise EventGraphError(f"METIS could not order the nodes: {reason or 'it was ended'}")
    return np.frombuffer(done.stdout[-4 * size :], np.int32)

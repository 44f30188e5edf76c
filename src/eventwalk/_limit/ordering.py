"""An order of elimination that keeps a Laplacian's factors sparse, and its tree shallow."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from eventwalk._child import run_child
from eventwalk._errors import EventGraphError
from eventwalk._limit.elimination import column_counts, elimination_tree, postorder
from eventwalk._model.arrays import Array
from eventwalk._progress import progress

# Fewer nodes than this are quick in any order. From the second on, METIS takes a while.
FEW_NODES, CHILD_FROM = 100, 50_000


@dataclass(frozen=True)
class Elimination:
    order: Array  # the nodes, as a postorder of the elimination tree
    firsts: Array  # for each place in the order, where its subtree begins
    counts: Array  # and the entries in its column of a factor

    def among(self, inner: Array) -> "Elimination":
        """For the nodes under a mask, numbered afresh. The counts are then upper bounds."""
        kept = inner[self.order]
        before = (kept.cumsum() - kept).astype(np.int32)
        order = (inner.cumsum() - 1)[self.order[kept]]
        return Elimination(order, before[self.firsts[kept]], self.counts[kept])


def pattern_of(matrix: Any) -> Any:
    """Which pairs of distinct nodes are joined, in either direction."""
    from scipy.sparse import tril, triu

    lower = (tril(matrix, -1) != 0) + (triu(matrix, 1) != 0).T
    return (lower + lower.T).tocsr()


def elimination_of(pattern: Any, most_entries: float) -> Elimination | None:
    """None if a factor would have more entries."""
    peeled, core, joined = _peeled(pattern)
    order = np.concatenate([*peeled, core[_dissected(joined)]])
    permuted = pattern[order][:, order]
    starts, heads = permuted.indptr.astype(np.int32), permuted.indices.astype(np.int32)
    parents = elimination_tree(starts, heads)
    if (counts := column_counts(starts, heads, parents, int(most_entries))) is None:
        return None
    places, firsts = postorder(parents)
    by_place = np.empty_like(places)
    by_place[places] = np.arange(len(places))
    return Elimination(order[by_place], firsts[by_place], counts[by_place])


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
    with progress("orders of elimination"):
        done = run_child("METIS", Path(__file__).with_name("metis_child.py"), data)
    if done.returncode and b"emory" in done.stderr:
        raise MemoryError("the order of elimination does not fit")
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise EventGraphError(f"METIS could not order the nodes: {reason or 'it was ended'}")
    return np.frombuffer(done.stdout[-4 * size :], np.int32)

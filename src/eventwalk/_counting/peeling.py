"""Merging the nodes of an undirected graph that have the same sets, in O(m log m).

Call a node idle if it has no event, a query, or an update of a one-sided item: it blocks nothing.
Neighbors that are both idle, or have the same event, reach each other whatever the set. An idle
node has just the sets of its neighbors. So it merges with its only neighbor, or with an idle node
between the same two, and an edge between those two opens no new way.
"""

import numpy as np

from eventwalk._model.arc_loops import components
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.names import Names


def blocking_events(graph: Graph) -> Array:
    """The packed events, with 0 for an idle node."""
    return graph.events.packed * graph.events.updating(graph.events.two_sided)


def peel(graph: Graph) -> tuple[Graph, Array]:
    """A smaller graph, and for each node the one there that has its sets."""
    events, arcs = blocking_events(graph), graph.arcs
    tails, heads = arcs.tails, arcs.heads
    alike = events[tails] == events[heads]
    owner, kept = np.arange(len(graph), dtype=np.int32), np.arange(len(graph))
    if alike.any():
        starts = np.append(0, alike.cumsum(dtype=np.int32))[arcs.starts].astype(np.int32)
        owner = components(starts, heads[alike])
        kept = np.empty(owner.max() + 1, np.int32)
        kept[owner] = np.arange(len(graph))
        arcs = Arcs.of(len(kept), owner[tails[~alike]], owner[heads[~alike]], None)
    twin, arcs = _twins(arcs, events[kept] == 0)
    if len(left := np.flatnonzero(twin == np.arange(len(twin)))) < len(twin):
        arcs, kept = arcs.among(left), kept[left]
        owner = np.searchsorted(left, twin).astype(np.int32)[owner]
    if arcs is graph.arcs:
        return graph, owner
    those = Events(graph.events.ops[kept], graph.events.ranks[kept], graph.events.items)
    return Graph(Names(len(kept)), those, arcs, symmetric=True), owner


def _twins(arcs: Arcs, idle: Array) -> tuple[Array, Arcs]:
    """Whom each node merges with, and the arcs without those that an idle node bypasses."""
    twin, degrees = np.arange(arcs.size), arcs.degrees
    leaves, between = (np.flatnonzero(idle & (degrees == degree)) for degree in (1, 2))
    twin[leaves] = arcs.heads[arcs.starts[leaves]]
    if not len(between):
        return twin, arcs
    one, other = (arcs.heads[arcs.starts[between] + side].astype(np.int64) for side in (0, 1))
    pairs, firsts, groups = np.unique(one << 32 | other, return_index=True, return_inverse=True)
    twin[between] = between[firsts][groups]
    tails, heads = arcs.tails, arcs.heads
    edges = np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads)
    needed = pairs[np.searchsorted(pairs, edges).clip(max=len(pairs) - 1)] != edges
    return twin, arcs if needed.all() else Arcs.of(arcs.size, tails[needed], heads[needed], None)

"""Held and Karp's lower bound, in O(edges log edges) a round, with no table of distances.

The terminals are the walk's two ends and the required items, each a set of nodes. In the order of
meeting they form a path, which is a spanning tree. So no walk is shorter than the lightest tree,
where two terminals are as far apart as their nearest nodes, whatever the arcs' directions. A price
on each terminal, paid by every edge at it, adds the same to all paths but not to all trees, and
subgradient ascent seeks the prices that make the lightest tree heaviest.

As Mehlhorn showed, that tree needs only the edges between the terminals' Voronoi cells.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Bytes, Ints, Long, Longs, MutableInts, MutableLongs

from eventwalk._progress import Deadline

# Prices are whole numbers, in this fraction of a step, so that no rounding can spoil the bound.
STEP = cython.declare(Long, 1 << 10)
# The price of the two ends, which makes them leaves.
DEAR = 1 << 50
# The stride is halved after so many rounds without gain, until it is below the least.
PATIENCE, LEAST_STRIDE = 15, 1e-3


class TreeBound:
    """For reversed walks from one of `firsts` to one of `lasts`, within the mask `allowed`."""

    def __init__(self, question: Any, firsts: Any, lasts: Any, allowed: Any) -> None:
        self.graph, self.allowed = question.graph, allowed.view(np.uint8)
        events = self.graph.events
        keys = np.flatnonzero(question.blue & events.updating(question.required) & allowed)
        groups = np.zeros(len(firsts), int), np.ones(len(lasts), int)
        terminals = [*groups, question.required.cumsum()[events.updates[keys]] + 1]
        nodes = np.concatenate([firsts, lasts, keys]).astype(np.int32)
        self.nodes = nodes[allowed[nodes]]
        self.terminals = np.concatenate(terminals).astype(np.int32)[allowed[nodes]]
        tails, heads = self.graph.arcs.tails, self.graph.arcs.heads
        kept = allowed[tails] & allowed[heads] & ((tails < heads) | self.graph.directed)
        self.tails, self.heads = tails[kept], heads[kept]
        self.prices, self.direction = np.zeros((2, int(question.required.sum()) + 2))
        self.prices[:2] = DEAR
        self.heaviest, self.stride, self.idle = 0, 0.5, 0
        # The work of a round, in arcs searched.
        self.cost = 20_000 + 10 * len(self.tails) + 5 * len(allowed)

    @property
    def steps(self) -> int:
        """No walk has fewer, counting the one from the source to its entry."""
        return (self.heaviest + STEP - 1) // STEP + 1

    def ascend(self, known: int, work: float, deadline: Deadline) -> None:
        """Raise the bound towards the steps of a known walk."""
        while (
            self.stride > LEAST_STRIDE and self.steps < known and min(work, deadline.remaining) > 0
        ):
            work -= self.cost
            prices = self.prices.round().astype(np.int64)
            weight, excess = self._lightest_tree(prices)
            self.idle = 0 if weight > self.heaviest else self.idle + 1
            self.heaviest = max(self.heaviest, weight)
            if self.idle == PATIENCE:
                self.stride, self.idle = self.stride / 2, 0
            if not excess.any():
                self.stride = 0
                return
            # Some of the last direction damps the zigzag among trees of equal weight.
            self.direction = (excess + self.direction) / 2
            gap = (known - 1) * STEP - weight
            self.prices += self.stride * gap / np.square(excess).sum() * self.direction

    def _lightest_tree(self, prices: Any) -> tuple[int, Any]:
        """Its weight less what a path pays, and by how much each degree exceeds a path's."""
        owner = np.full(len(self.allowed), -1, np.int32)
        reach = np.zeros(len(self.allowed), np.int64)
        offers = prices[self.terminals]
        order = np.argsort(offers)
        seeds = self.nodes[order], self.terminals[order], offers[order]
        _grow_cells(self.graph, self.allowed, *seeds, owner, reach)
        border = np.flatnonzero(owner[self.tails] != owner[self.heads])
        tails, heads = self.tails[border], self.heads[border]
        # A dear terminal may not even own its own nodes.
        ones = np.concatenate([owner[tails], self.terminals])
        others = np.concatenate([owner[heads], owner[self.nodes]])
        weights = np.concatenate([reach[tails] + reach[heads] + STEP, offers + reach[self.nodes]])
        tree = _kruskal(np.argsort(weights), ones, others, len(prices))
        excess = np.bincount(np.append(ones[tree], others[tree]), minlength=len(prices)) - 2
        excess[:2] += 1
        length = weights[tree] - prices[ones[tree]] - prices[others[tree]]
        return int(length.sum()) + int((prices * excess).sum()), excess


def _grow_cells(
    graph: Any,
    allowed: Bytes,
    nodes: Ints,
    terminals: Ints,
    offers: Longs,
    owner: MutableInts,
    reach: MutableLongs,
) -> None:
    """Give each node to the terminal whose price and distance are least. `offers` ascend.

    All steps are equal, so merging the offers with a plain queue does Dijkstra's work.
    """
    starts: Ints = graph.arcs.starts
    heads: Ints = graph.arcs.heads
    back_starts: Ints = graph.reversed_arcs.starts
    back_heads: Ints = graph.reversed_arcs.heads
    sides: cython.int = 1 + graph.directed
    queue: MutableInts = np.empty(owner.shape[0], np.int32)
    seed: cython.Py_ssize_t = 0
    done: cython.int = 0
    filled: cython.int = 0
    side: cython.int
    arc: cython.int
    while seed < nodes.shape[0] or done < filled:
        if done == filled or (seed < nodes.shape[0] and offers[seed] <= reach[queue[done]]):
            node: cython.int = nodes[seed]
            if owner[node] < 0 or offers[seed] < reach[node]:
                owner[node], reach[node] = terminals[seed], offers[seed]
            seed += 1
        else:
            node = queue[done]
            done += 1
        for side in range(sides):
            first: cython.int = back_starts[node] if side else starts[node]
            for arc in range(first, back_starts[node + 1] if side else starts[node + 1]):
                head: cython.int = back_heads[arc] if side else heads[arc]
                if owner[head] < 0 and allowed[head]:
                    owner[head], reach[head], queue[filled] = owner[node], reach[node] + STEP, head
                    filled += 1


def _kruskal(order: Longs, ones: Ints, others: Ints, size: cython.int) -> Any:
    """The edges that join two components, when taken in this order."""
    leader: MutableInts = np.arange(size, dtype=np.int32)
    tree: MutableLongs = np.empty(size, np.int64)
    count: cython.int = 0
    index: cython.Py_ssize_t
    for index in range(order.shape[0]):
        one: cython.int = _leader_of(cython.address(leader[0]), ones[order[index]])
        other: cython.int = _leader_of(cython.address(leader[0]), others[order[index]])
        if one != other:
            leader[one], tree[count] = other, order[index]
            count += 1
    return np.asarray(tree)[:count]


@cython.cfunc
@cython.exceptval(check=False)
def _leader_of(leader: cython.p_int, member: cython.int) -> cython.int:
    while leader[member] != member:
        leader[member] = leader[leader[member]]
        member = leader[member]
    return member

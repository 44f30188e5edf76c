"""The directed postman problem: the fewest steps that take every move.

Each move is taken once, and a cheapest flow adds what evens out the states. That flow is found by
the primal-dual method: shortest paths set prices, and a maximum flow uses the arcs left free.
"""

import math

import numpy as np

from eventwalk._covering.network import Network, Solution
from eventwalk._model.arrays import Array
from eventwalk._progress import progress


def postman(network: Network, single: bool) -> Solution:
    """All moves must be within reach of state 0."""
    size, moves = network.size, len(network.tails)
    # One more state stands for the end of a walk. From it, another walk may begin.
    end, restarts = size, 0 if single else 1
    surplus = np.bincount(np.append(network.heads, 0), minlength=size + 1)
    surplus -= np.bincount(np.append(network.tails, end), minlength=size + 1)
    pairs = network.tails.astype(np.int64) * size + network.heads
    useful = np.unique(pairs, return_index=True)[1]
    useful = useful[network.tails[useful] != network.heads[useful]]
    tails = np.concatenate([network.tails[useful], np.arange(size), np.full(restarts, end)])
    heads = np.concatenate([network.heads[useful], np.full(size, end), np.full(restarts, 0)])
    # A step costs more than all the walks that could be needed.
    costs = np.repeat([moves + 1, 0, 1], [len(useful), size, restarts])
    if (flow := _cheapest_flow(tails, heads, costs, surplus)) is None:
        return Solution(None, math.inf)
    counts = np.ones(moves, np.int64)
    counts[useful] += flow[: len(useful)]
    return Solution(network.walks(counts, flow[len(useful) :][:size]), int(counts.sum()))


def _cheapest_flow(tails: Array, heads: Array, costs: Array, surplus: Array) -> Array | None:
    """The arcs are distinct and have no capacities, and every cycle costs something."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra, maximum_flow

    size, total = len(surplus), int(surplus.clip(0).sum())
    flow, prices, states = np.zeros(len(tails), np.int64), np.zeros(size), np.arange(size)
    source, sink = size, size + 1

    def matrix(*groups: tuple[Array, Array, Array]) -> csr_array:
        """Of two entries for one place, the first counts."""
        rows, columns, values = map(np.concatenate, zip(*groups))
        first = np.unique(rows * (size + 2) + columns, return_index=True)[1]
        places = rows[first].astype(np.int32), columns[first].astype(np.int32)
        return csr_array((values[first], places), (size + 2, size + 2))

    with progress("pairing the odd nodes", total) as advanced:
        while surplus.any():
            used, net = flow > 0, costs + prices[tails] - prices[heads]
            residual = matrix((heads[used], tails[used], 0 * net[used]), (tails, heads, net))
            distance = dijkstra(residual, indices=states[surplus > 0], min_only=True)[:size]
            if np.isinf(distance[surplus < 0]).any():
                return None
            prices += np.minimum(distance, distance[surplus < 0].max())
            free = np.flatnonzero(costs + prices[tails] == prices[heads])
            capacities = matrix(
                (heads[used], tails[used], flow[used]),
                (tails[free], heads[free], np.full(len(free), total)),
                (np.full(size, source), states, surplus.clip(0)),
                (states, np.full(size, sink), -surplus.clip(None, 0)),
            )
            found = maximum_flow(capacities.astype(np.int32), source, sink)
            added = np.ravel(found.flow[tails[free], heads[free]])
            flow[free] += added
            surplus = surplus + np.bincount(heads[free], added, size).astype(np.int64)
            surplus -= np.bincount(tails[free], added, size).astype(np.int64)
            advanced(int(found.flow_value))
    return flow

"""Shortest covers of few goals, by a breadth-first search over a state and the goals met so far.

Counters make the flows' bound weak, since a flow may loop at values that no walk has reached.
"""

import math
from typing import Any

import numpy as np

from eventwalk._covering.network import Network, Plan, Solution
from eventwalk._model.arrays import Array
from eventwalk._progress import Deadline

# Of a state and a set of goals: a byte each if possible, and more if reached.
MAX_POSSIBLE, MAX_REACHED = 2**27, 2**21


def exhaustive_cover(
    network: Network, goals: Any, single: bool, to_beat: float, deadline: Deadline
) -> Solution | None:
    """As `exact_cover`, or None if this method gives up."""
    size, count = network.size, goals.shape[0]
    if size << count > MAX_POSSIBLE:
        return None
    gains = goals.T.astype(np.int64) @ (1 << np.arange(count))
    by_tail = np.argsort(network.tails, kind="stable")
    starts = np.searchsorted(network.tails[by_tail], np.arange(size + 1))
    seen = np.zeros(size << count, bool)
    states, met, reached = np.zeros(1, np.int64), np.zeros(1, np.int64), 0
    layers: list[tuple[Array, Array]] = []
    while len(states) and len(layers) + 1 < to_beat:
        if reached > MAX_REACHED or deadline.remaining <= 0:
            return None
        # Origins past the layer's length stand for a restart.
        tails = states if single else np.append(states, 0 * states)
        degrees = np.diff(starts)[tails]
        origins = np.repeat(np.arange(len(tails)), degrees)
        moves = by_tail[np.arange(len(origins)) + (starts[tails + 1] - degrees.cumsum())[origins]]
        pairs = (met[origins % len(met)] | gains[moves]) * size + network.heads[moves]
        fresh = np.flatnonzero(~seen[pairs])
        pairs, first = np.unique(pairs[fresh], return_index=True)
        seen[pairs], reached = True, reached + len(origins)
        layers.append((origins[fresh[first]], moves[fresh[first]]))
        met, states = np.divmod(pairs, size)
        if len(met) and met[-1] == (1 << count) - 1:
            return Solution(_retraced(layers), len(layers))
    return Solution(None, to_beat if len(states) else math.inf)


def _retraced(layers: list[tuple[Array, Array]]) -> Plan:
    plan: Plan = [[]]
    at = -1
    for depth in reversed(range(len(layers))):
        origins, moves = layers[depth]
        plan[0].insert(0, int(moves[at]))
        restarted, at = divmod(int(origins[at]), len(layers[depth - 1][0]) if depth else 1)
        if restarted:
            plan.insert(0, [])
    return [walk for walk in plan if walk]

"""Shortest covers as flows: how often to take each move, so that walks from state 0 can do so.

With guards, any of a transition's moves will do, so the flow must be whole by decree, and may fall
apart. Then we add cuts that forbid that, and solve again.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from eventwalk._covering.network import Network, Solution
from eventwalk._model.arrays import Array
from eventwalk._progress import Deadline, interruptible, progress

_INFEASIBLE = 2


def exact_cover(
    network: Network, goals: Any, single: bool, to_beat: float, deadline: Deadline
) -> Solution:
    """The fewest steps that take a move from each row of `goals`, if they are under `to_beat`."""
    from scipy.sparse import csr_array, vstack

    rows, bound, size = goals, 0.0, len(network.tails)
    with progress("shortening the cover") as advanced:
        while deadline.remaining > 0:
            found, least = _solve(network, rows, single, deadline)
            bound = max(bound, least)
            if found is None or bound >= to_beat:
                break
            counts, reached = found[:size], _reached(network, found[:size] > 0)
            counts = counts * reached[network.tails]
            if not len(missed := np.flatnonzero(goals @ counts == 0)):
                return Solution(network.walks(counts, found[size:-1]), bound)
            wanted = goals[missed[:50]].toarray() > 0
            cuts = np.unique([*_cuts(network, found[:size] > 0, reached, wanted)], axis=0)
            rows = vstack([rows, csr_array(cuts.astype(float))], "csr")
            advanced(1)
    return Solution(None, bound)


def _solve(
    network: Network, rows: Any, single: bool, deadline: Deadline
) -> tuple[Array | None, float]:
    """The unknowns are a count for each move, the walks that end at each state, and all walks."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array, hstack

    moves, size = len(network.tails), network.size
    last, each = moves + size, np.arange(moves)
    signs = np.repeat([1, -1, 1, -1], [moves, moves, size, 1])
    states = np.concatenate([network.tails, network.heads, np.arange(size), [0]])
    balance = csr_array((signs, (states, np.concatenate([each, np.arange(last + 1)]))))
    constraints = [LinearConstraint(balance, 0, 0)]
    least, most = np.zeros(last + 1), np.full(last + 1, np.inf)
    least[last], most[last] = 1, 1 if single else np.inf
    constraints.append(LinearConstraint(hstack([rows, csr_array((rows.shape[0], size + 1))]), 1))
    # A step costs more than all the walks that could be needed.
    step = 1 if single else 1 + min(moves, rows.shape[0])
    solve = partial(
        milp,
        np.repeat([step, 0, not single], [moves, size, 1]),
        constraints=constraints,
        integrality=1,
        bounds=Bounds(least, most),
        options={"time_limit": max(deadline.remaining, 0.01), "mip_rel_gap": 0},
    )
    result = interruptible(solve)
    if result.status == _INFEASIBLE:
        return None, math.inf
    proven = result.fun if result.success else max(0, result.mip_dual_bound or 0)
    counts = None if result.x is None else np.rint(result.x).astype(np.int64)
    return counts, math.ceil(min(proven, 2**60) - 1e-4) // step


def _reached(network: Network, used: Array, seeds: Any = 0, backwards: bool = False) -> Array:
    tails, heads = (network.tails[used], network.heads[used])[:: -1 if backwards else 1]
    reached = np.zeros(network.size, bool)
    reached[seeds] = True
    while len(fresh := heads[reached[tails] & ~reached[heads]]):
        reached[fresh] = True
    return reached


def _cuts(network: Network, used: Array, reached: Array, goals: Array) -> Iterator[Array]:
    """Sets of moves that every cover uses, and this flow does not.

    Take any states that include the start. A goal is met by a move from them, or they are left.
    """
    tails, heads = network.tails, network.heads
    for goal in goals:
        # Peel the states away in layers, both outwards from the start and inwards from the goal.
        near, far = reached, _reached(network, used, tails[goal & used], backwards=True)
        while not far[0]:
            yield (cut := ~far[tails] & (far[heads] | goal))
            if not (entering := cut & far[heads]).any():
                break
            far = _reached(network, used, [*np.flatnonzero(far), *tails[entering]], backwards=True)
        for _ in range(3):
            cut = near[tails] & (~near[heads] | goal)
            if (cut & used).any():
                break
            yield cut
            near = _reached(network, used, [*np.flatnonzero(near), *heads[cut]])

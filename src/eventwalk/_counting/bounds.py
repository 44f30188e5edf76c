"""Proven bounds on the number of sets at each node, as logarithms to base 2.

From below: lay any walk out as a path, and each state of that path is one of the graph. And items
that have both ops on the frontier of one growing region combine freely.

From above: take a corridor, a run of nodes of degree at most 2, and the items that occur only
there. Contracting the rest of the graph to one idle node can only add states, and leaves a path or
a cycle. Every other item at most doubles the count.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from eventwalk._counting.budget import Budget, Problem
from eventwalk._counting.chains import bits_on_line
from eventwalk._counting.probes import FreeItems, wander
from eventwalk._model.arc_loops import components, follow
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Ring
from eventwalk._progress import OutOfBudget

WALKS = CORRIDORS = 16
# The work for each place of a line.
PLACE_WORK = 30
# In bits for each node of the graph. Counting a line loses under 1e-13.
ROUNDING = 1e-12


class Bounds(NamedTuple):
    low: int
    high: int
    least_bits: Array  # for each node


def proven_bounds(problem: Problem, ring: Ring | None, budget: Budget) -> Bounds:
    events = problem.events
    low, high = np.zeros(len(events)), len(problem.items) - (events > 0).astype(float)
    with suppress(OutOfBudget):
        (deadline := budget.deadline()).check()
        if ring and len(events) * PLACE_WORK <= budget.work:
            bits = bits_on_line(events[ring.nodes], ring.closed, deadline)
            low[ring.nodes] = high[ring.nodes] = bits
        else:
            if not ring:
                _lower_by_corridors(problem, high, budget.share(1 / 3))
            _raise_by_walks(problem, low, budget.share(1 / 3))
            _raise_by_free_items(problem, low, budget.share(1 / 3))
    slack, starts = ROUNDING * len(events), problem.starts
    least = low[starts].max() if problem.distinct else sum_of_powers(low[starts])
    ceiling = (1 if problem.distinct else len(starts)) << len(problem.items)
    most = min(ceiling, power_of_two(sum_of_powers(high[starts]) + slack))
    return Bounds(power_of_two(least - slack) + 1, most, low)


def power_of_two(bits: float) -> int:
    """Rounded down, for exponents of any size."""
    whole = max(0, math.floor(bits) - 52)
    return int(2.0 ** (bits - whole)) << whole


def sum_of_powers(bits: Array) -> float:
    """log₂ of the sum of 2^bits."""
    return float(bits.max() + np.log2(np.exp2(bits - bits.max()).sum()))


def _raise_by_walks(problem: Problem, low: Array, budget: Budget) -> None:
    arcs, random, work = problem.arcs, np.random.default_rng(0), budget.work
    for _ in range(WALKS):
        if (steps := work // PLACE_WORK) <= 0:
            return
        visited = random.integers(-(2**31), 0, arcs.size, np.int32)
        walk = wander(arcs.starts, arcs.heads, visited, random.choice(problem.starts), steps)
        np.maximum.at(low, walk, bits_on_line(problem.events[walk], False, budget.deadline()))
        work -= PLACE_WORK * len(walk) + int(arcs.degrees[walk].sum()) + arcs.size


def _raise_by_free_items(problem: Problem, low: Array, budget: Budget) -> None:
    """From as many nodes as the budget allows, the most promising first."""
    if not (most := budget.work // problem.size):
        return
    probe, deadline = FreeItems(problem.arcs, problem.events), budget.deadline()
    nodes = np.flatnonzero(np.bincount(problem.starts))
    promise = low[nodes] + problem.arcs.degrees[nodes]
    for node in nodes[np.argsort(-promise)[:most]].tolist():
        low[node] = max(low[node], probe.at(node, deadline))


def _lower_by_corridors(problem: Problem, high: Array, budget: Budget) -> None:
    arcs, events = problem.arcs, problem.events
    if problem.size * PLACE_WORK > budget.work:
        return
    thin = np.flatnonzero(arcs.degrees <= 2)
    inner, corridor = arcs.among(thin), np.full(arcs.size, -1)
    corridor[thin] = components(inner.starts, inner.heads)
    blocking = np.flatnonzero(events)
    ranks, home = events[blocking] >> 2, np.full(problem.ranks, -1)
    home[ranks] = corridor[blocking]
    home[ranks[home[ranks] != corridor[blocking]]] = -1
    local, deadline = np.bincount(home[home >= 0]), budget.deadline()
    for number in np.argsort(-local)[: min(CORRIDORS, np.count_nonzero(local))]:
        nodes = np.flatnonzero(corridor == number)
        line = arcs.among(nodes)
        # A dead end, if there is one, comes last.
        end = np.argmin(3 * line.degrees - arcs.degrees[nodes])
        nodes = nodes[follow(line.starts, line.heads, end)]
        own = events[nodes] * (home[events[nodes] >> 2] == number)
        bits = bits_on_line(np.insert(own, 0, 0), arcs.degrees[nodes[-1]] == 2, deadline)
        high += bits[0] - local[number]
        # A node's own item was already counted as fixed.
        high[nodes] += bits[1:] - bits[0] + (own > 0)

"""Shortening a cover: keep one move for each transition, and join the kept stretches anew.

That is a travelling salesman's problem on the stretches. An assignment gives each a successor, and
Karp's patching merges the cycles that this makes, by the cheapest exchange of two successors.
"""

import itertools
import random

import numpy as np

from eventwalk._covering.distances import distances
from eventwalk._covering.network import Network, Plan
from eventwalk._model.arrays import Array

# More stretches than this are left as they are, and so are more for stretches × moves.
MAX_STRETCHES, MAX_WORK = 4_000, 5 * 10**8
_FAR = 2**28


def rejoined(network: Network, plan: Plan, chance: random.Random) -> Plan:
    from scipy.optimize import linear_sum_assignment

    stretches = _stretches(network, plan, chance)
    if len(stretches) > MAX_STRETCHES or len(stretches) * len(network.tails) > MAX_WORK:
        return plan
    # The start is one more stretch, which any other may end before.
    ends = np.array([0, *network.heads[[each[-1] for each in stretches]]], np.int32)
    openings = np.array([0, *network.tails[[each[0] for each in stretches]]])
    direct = distances(network.arcs.starts, network.arcs.heads, ends, openings, _FAR)
    anew = direct[0] + (_FAR / 2 if len(plan) == 1 else 0.01)
    costs = np.minimum(direct, anew)
    costs[:, 0] = 0
    np.fill_diagonal(costs, _FAR)
    successor = _patched(costs, linear_sum_assignment(costs)[1])
    result: Plan = [[]]
    last = 0
    while following := successor[last]:
        if direct[last, following] > anew[following]:
            result.append([])
            last = 0
        result[-1] += network.searches.route(int(ends[last]), int(openings[following]))
        result[-1] += stretches[following - 1]
        last = following
    return result


def _stretches(network: Network, plan: Plan, chance: random.Random) -> list[list[int]]:
    """Of a transition's steps, one is kept that is next to needed ones, so that gaps are long."""
    moves = np.concatenate([[*walk, -1] for walk in plan])
    rules = np.append(network.rules, -1)[moves]
    needed = (np.bincount(rules + 1)[rules + 1] == 1) & (moves >= 0)
    luck = np.random.default_rng(chance.getrandbits(32)).random(len(moves))
    merit = 1.0 * np.roll(needed, 1) + np.roll(needed, -1) + 1.5 * luck
    order = np.argsort(-merit)
    needed[order[np.unique(rules[order], return_index=True)[1]]] = True
    runs = itertools.groupby(zip(moves.tolist(), needed & (moves >= 0)), lambda step: step[1])
    return [[move for move, _ in run] for kept, run in runs if kept]


def _patched(costs: Array, successor: Array) -> list[int]:
    cycle = np.full(len(successor), -1)
    for first in range(len(successor)):
        at = first
        while cycle[at] < 0:
            cycle[at], at = first, successor[at]
    names, sizes = np.unique(cycle, return_counts=True)
    largest, *others = names[np.argsort(-sizes, kind="stable")]
    for name in others:
        ours, theirs = np.flatnonzero(cycle == largest), np.flatnonzero(cycle == name)
        crossed = costs[np.ix_(ours, successor[theirs])] + costs[np.ix_(theirs, successor[ours])].T
        change = crossed - costs[ours, successor[ours]][:, None] - costs[theirs, successor[theirs]]
        row, column = np.unravel_index(change.argmin(), change.shape)
        pair = [ours[row], theirs[column]]
        successor[pair], cycle[theirs] = successor[pair[::-1]], largest
    return successor.tolist()

"""What a cover is planned on: states, the moves between them, and the transition of each move."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from eventwalk._covering.searches import Searches
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array

# Walks from state 0, each a list of moves.
Plan = list[list[int]]


class Solution(NamedTuple):
    plan: Plan | None
    bound: float  # on the steps. Infinite if there is no plan; 0 if nothing is known


def length(plan: Plan) -> int:
    return sum(map(len, plan))


def cost(plan: Plan) -> tuple[bool, int, int]:
    """One walk is better than several. After that, steps count, and then walks."""
    return len(plan) > 1, length(plan), len(plan)


@dataclass(frozen=True, eq=False)
class Network:
    size: int
    tails: Array
    heads: Array
    rules: Array

    @cached_property
    def leaving(self) -> list[list[tuple[int, int]]]:
        """For each state, the moves out of it with their heads."""
        return self._grouped(self.tails, self.heads)

    @cached_property
    def entering(self) -> list[list[tuple[int, int]]]:
        """For each state, the moves into it with their tails."""
        return self._grouped(self.heads, self.tails)

    def _grouped(self, near: Array, far: Array) -> list[list[tuple[int, int]]]:
        found: list[list[tuple[int, int]]] = [[] for _ in range(self.size)]
        for state, way in zip(near.tolist(), enumerate(far.tolist())):
            found[state].append(way)
        return found

    @cached_property
    def searches(self) -> Searches:
        return Searches(self.size, self.tails, self.heads, self.rules)

    @cached_property
    def arcs(self) -> Arcs:
        return Arcs.of(self.size, self.tails, self.heads, None)

    @cached_property
    def parts(self) -> list[int]:
        """The strong component of each state."""
        from scipy.sparse.csgraph import connected_components

        return connected_components(self.arcs.matrix(), connection="strong")[1].tolist()

    def takers(self) -> Any:
        """A sparse matrix with a row for each transition, which marks its moves."""
        from scipy.sparse import csr_array

        rows = np.unique(self.rules, return_inverse=True)[1]
        return csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))

    def following(self, walks: list[list[int]]) -> Plan | None:
        """The moves of walks that are given as rules. None if a guard is in the way."""
        move_for = dict(zip(zip(self.tails.tolist(), self.rules.tolist()), range(len(self.tails))))
        heads, plan = self.heads.tolist(), []
        for walk in walks:
            state, moves = 0, []
            for rule in walk:
                if (move := move_for.get((state, rule))) is None:
                    return None
                moves.append(move)
                state = heads[move]
            plan.append(moves)
        return plan

    def walks(self, counts: Array, ends: Array) -> Plan:
        """An Euler circuit, by Hierholzer's method, in which the end of a walk leads to state 0."""
        restart, heads = len(counts), [*self.heads.tolist(), 0]
        unused: list[list[int]] = [[restart] * number for number in ends.tolist()]
        tails = self.tails.tolist()
        for move in np.repeat(np.arange(restart), counts)[::-1].tolist():
            unused[tails[move]].append(move)
        stack, circuit = [restart], []
        while stack:
            if ways := unused[heads[stack[-1]]]:
                stack.append(ways.pop())
            else:
                circuit.append(stack.pop())
        circuit = circuit[-2::-1]
        last = len(circuit) - circuit[::-1].index(restart)
        plan: Plan = [circuit[last:]]
        for move in circuit[:last]:
            if move == restart:
                plan.append([])
            else:
                plan[-1].append(move)
        return [walk for walk in plan if walk]

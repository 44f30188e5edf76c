"""What a cover is planned on: states, the moves between them, and the transition of each move."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array

# Walks from state 0, each a list of moves.
Plan = list[list[int]]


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
    def leaving(self) -> list[list[tuple[int, int, int]]]:
        """For each state, its moves with their heads and rules."""
        found: list[list[tuple[int, int, int]]] = [[] for _ in range(self.size)]
        rows = zip(range(len(self.tails)), self.heads.tolist(), self.rules.tolist())
        for tail, row in zip(self.tails.tolist(), rows):
            found[tail].append(row)
        return found

    @cached_property
    def entering(self) -> list[list[tuple[int, int]]]:
        """For each state, the moves into it with their tails."""
        found: list[list[tuple[int, int]]] = [[] for _ in range(self.size)]
        for move, (tail, head) in enumerate(zip(self.tails.tolist(), self.heads.tolist())):
            found[head].append((move, tail))
        return found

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

    def route(self, one: int, other: int) -> list[int]:
        """The moves of a shortest way, which must exist."""
        came_by: dict[int, tuple[int, int]] = {one: (-1, -1)}
        for state in (queue := [one]):
            if other in came_by:
                break
            for move, head, _ in self.leaving[state]:
                if head not in came_by:
                    came_by[head] = move, state
                    queue.append(head)
        return retraced(came_by, other)


def retraced(came_by: dict[int, tuple[int, int]], state: int) -> list[int]:
    moves = []
    while came_by[state][0] >= 0:
        move, state = came_by[state]
        moves.append(move)
    return moves[::-1]

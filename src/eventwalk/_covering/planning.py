"""The fewest steps that take every transition: the methods, from the cheapest up."""

import math
import random
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from eventwalk._covering.combinations import Combination, Combinations, bits_of, require_few
from eventwalk._covering.exhaustive import exhaustive_cover
from eventwalk._covering.flows import exact_cover
from eventwalk._covering.greedy import Greedy
from eventwalk._covering.network import Network, Plan, Solution, cost, length
from eventwalk._covering.postman import postman
from eventwalk._covering.rejoining import rejoined
from eventwalk._covering.weaving import Weaver
from eventwalk._errors import counted, warn, whole_number
from eventwalk._machines import Machine
from eventwalk._progress import Deadline
from eventwalk._unfolding import Stepper, Unfolding, reachable

# The unfolding grows past this only while some transition has not been seen.
AMPLE_STATES = 40_000
# The exact search is tried up to this many moves, and this many transitions.
EXACT_MOVES, EXACT_RULES = 3_000, 200
# Greedy covers are made and shortened until they have about this many steps together.
EFFORT = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Covering:
    """Transitions are given by their rules' numbers."""

    machine: Machine
    walks: list[list[int]]
    lower_bound: int
    unreachable: list[int]
    impossible: list[Combination]
    undecided: str | None  # why something that is neither covered nor listed may be possible

    @property
    def steps(self) -> int:
        return length(self.walks)

    @property
    def optimal(self) -> bool:
        return self.steps == self.lower_bound and not self.undecided

    def __str__(self) -> str:
        size = f"{counted(self.steps, 'step')} in {counted(len(self.walks), 'walk')}"
        if self.optimal:
            return f"{size}, the fewest possible."
        return f"{size}; at least {self.lower_bound:,} are needed."


def find_cover(machine: Machine, strength: int | None, deadline: Deadline) -> Covering:
    strength = 0 if strength is None else whole_number(strength, "strength")
    if strength := min(strength, len(machine.flags)):
        require_few(machine, strength)
    toggles = set(machine.flags) - machine.plain_flags if strength else ()
    unfolding = Unfolding(Stepper(machine, also=toggles)).grow(AMPLE_STATES)
    reached = reachable(machine.skeleton.arcs, machine.start)
    hopeful = {number for number, rule in enumerate(machine.rules) if reached[rule.source]}
    if strength or not hopeful.issubset(unfolding.moves().rules.tolist()):
        unfolding.grow()
    network = _network(unfolding)
    taken = set(network.rules.tolist())
    table = Combinations(unfolding, network, strength) if strength else None
    walks, bound = _Planner(unfolding, network, deadline).best(table) if taken else ([], 0)

    possible, undecided = taken if unfolding.complete else hopeful, None
    if not unfolding.complete and (strength or possible != taken):
        unknown = counted(len(possible - taken), "transition") if possible != taken else ""
        left_out = " and ".join(filter(None, [unknown, "combinations" * bool(strength)]))
        undecided = f"{left_out} may be missing, as {unfolding.why_incomplete()}"
        warn(undecided)
    unreachable = [number for number in range(len(machine.rules)) if number not in possible]
    impossible = table.impossible() if table and unfolding.complete else []
    return Covering(machine, walks, bound, unreachable, impossible, undecided)


def _network(unfolding: Unfolding) -> Network:
    return Network(len(unfolding), *unfolding.moves()[:3])


def _as_rules(network: Network, plan: Plan) -> list[list[int]]:
    return [network.rules[walk].tolist() for walk in plan]


class _Planner:
    def __init__(self, unfolding: Unfolding, network: Network, deadline: Deadline) -> None:
        self.unfolding, self.network, self.deadline = unfolding, network, deadline
        machine, numbers = unfolding.machine, np.unique(network.rules)
        ends = np.array([(machine.rules[n].source, machine.rules[n].target) for n in numbers])
        # The machine without its guards, with the start as node 0.
        ends = np.where(ends == machine.start, 0, np.where(ends == 0, machine.start, ends))
        self.bare = Network(machine.names.size, ends[:, 0], ends[:, 1], numbers)
        self.unguarded = cache(lambda single: postman(self.bare, single))

    def best(self, table: Combinations | None) -> tuple[list[list[int]], int]:
        """Walks, and a bound on all single walks if there is one, or else on all covers."""
        single = self.unguarded(True).bound < math.inf
        tour = self.unguarded(single).plan
        plan = (tour and self.network.following(_as_rules(self.bare, tour))) or self._searched()
        if table:
            plan = Weaver(table).woven_into(plan)
        walks = _as_rules(self.network, plan)
        bound = max(self.unguarded(len(walks) == 1).bound, table.fewest_steps() if table else 0)
        if length(walks) > bound or (single and len(walks) > 1):
            walks, proven = self._exact(walks, table, single)
            bound = max(bound, proven, self.unguarded(len(walks) == 1).bound)
        return walks, int(bound)

    def _searched(self) -> Plan:
        greedy, chance, plans, spent = Greedy(self.network), random.Random(0), list[Plan](), 0
        while not plans or (spent < EFFORT and len(plans) < 10 and self.deadline.remaining > 0):
            plan, idle = greedy.plan(chance), 0
            while idle < 2 and self.deadline.remaining > 0 and (spent < EFFORT or not idle):
                spent += length(plan)
                other = rejoined(self.network, plan, chance)
                gain = length(plan) - length(other)
                idle += gain * 200 <= length(plan)
                plan = min(other, plan, key=cost)
            plans.append(plan)
            if cost(plan)[:2] == (False, self.unguarded(True).bound):
                break
        return min(plans, key=cost)

    def _exact(
        self, walks: list[list[int]], table: Combinations | None, single: bool
    ) -> tuple[list[list[int]], float]:
        machine = self.unfolding.machine
        if len(self.bare.rules) > EXACT_RULES:
            return walks, 0
        # No state matters that lies deeper than the walks are long.
        unfolding = Unfolding(Stepper(machine, also=machine.flags if table else ()))
        while unfolding.horizon < length(walks) and len(unfolding.moves().rules) <= EXACT_MOVES:
            if unfolding.grow(len(unfolding) + 1).stopped:
                return walks, 0
        network = _network(unfolding)
        if len(network.rules) > EXACT_MOVES or len(set(network.rules)) != len(self.bare.rules):
            return walks, 0
        goals, solution = _goals(unfolding, network, table), Solution(None, math.inf)

        def solved(single: bool, to_beat: float) -> Solution:
            problem = network, goals, single, to_beat, self.deadline
            return exhaustive_cover(*problem) or exact_cover(*problem)

        if single:
            solution = solved(True, length(walks) if len(walks) == 1 else math.inf)
        if solution.plan is None and len(walks) > 1:
            solution = solved(False, length(walks))
        if solution.plan is not None:
            walks = min(walks, _as_rules(network, solution.plan), key=cost)
        return walks, min(solution.bound, unfolding.horizon + 1, length(walks))


def _goals(unfolding: Unfolding, network: Network, table: Combinations | None) -> Any:
    """A row for each transition and each combination, which marks the moves that give it."""
    from scipy.sparse import csr_array, vstack

    if table is None:
        return network.takers()
    states_with: dict[tuple[int, int], list[int]] = {}
    for state, (node, values) in enumerate(unfolding.states):
        for bit in bits_of(table.shown_by(dict(zip(unfolding.stepper.kept, values)))):
            states_with.setdefault((node, bit), []).append(state)
    groups = dict.fromkeys(tuple(states) for states in states_with.values() if states[0])
    rows = [csr_array(np.isin(network.heads, states)[None] * 1.0) for states in groups]
    return vstack([network.takers(), *rows], "csr")

"""Covering every transition, against the textbook's postman and the walks that test tools take."""

import functools
import random
from collections import deque
from collections.abc import Iterator

import networkx as nx

import eventwalk as ew
from benchmarks.harness import Contender, Table, race, times
from benchmarks.machines import Move, State, as_machine, random_moves, successors_by

NODES, TRANSITIONS, OTHER_FLAGS = 1_000, 2_000, 60


def tables() -> Iterator[Table]:
    header = ["seconds", "steps", "lower bound", "nearest first", "against networkx"]
    table = Table("cover", ["machine", *header])
    guarded = random_moves(OTHER_FLAGS, NODES, TRANSITIONS, 1)
    plain = [move._replace(needs={}, counter="") for move in guarded]
    for name, moves in {"no guards": plain, "guards and a counter": guarded}.items():
        contenders = {"ours": Contender(lambda m: ew.cover(m).steps, lambda m=moves: as_machine(m))}
        if moves is plain:
            contenders["networkx"] = Contender(by_networkx, lambda: plain)
        seconds, plan = race(contenders), ew.cover(as_machine(moves))
        ratio = times(seconds["networkx"] / seconds["ours"]) if moves is plain else ""
        table.add(name, seconds["ours"], plan.steps, plan.lower_bound, nearest_first(moves), ratio)
    yield table


def by_networkx(moves: list[Move]) -> int:
    """Only the length, by a minimum-cost flow that evens out each node's arcs."""
    arcs = nx.MultiDiGraph([(move.source, move.target, {"weight": 1}) for move in moves])
    demands = {node: arcs.out_degree(node) - arcs.in_degree(node) - (node == 0) for node in arcs}
    arcs.add_edges_from([(node, "end") for node in demands])
    nx.set_node_attributes(arcs, demands | {"end": 1}, "demand")
    return len(moves) + nx.min_cost_flow_cost(arcs)


def nearest_first(moves: list[Move]) -> int:
    """The steps of a walk that always heads for the nearest transition not yet taken."""
    takes = [successors_by([move], 0b111) for move in moves]
    leaving: dict[int, list[int]] = {}
    for number in random.Random(1).sample(range(len(moves)), len(moves)):
        leaving.setdefault(moves[number].source, []).append(number)

    @functools.cache
    def ways(state: State) -> list[tuple[int, State]]:
        return [(number, end) for number in leaving[state[0]] for end in takes[number](state)]

    def leg(state: State) -> tuple[int, State, int] | None:
        seen, queue = {state}, deque([(state, 1)])
        while queue:
            state, length = queue.popleft()
            for number, end in ways(state):
                if number not in taken:
                    return number, end, length
                if end not in seen:
                    seen.add(end)
                    queue.append((end, length + 1))
        return None

    taken, state, steps = set(), (0, 0, 0), 0
    while found := leg(state):
        number, state, length = found
        taken.add(number)
        steps += length
    return steps

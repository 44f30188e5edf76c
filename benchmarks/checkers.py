"""General tools that decide whether a state is in the sink.

A state is there just when it can be reached from its own node with every item the other way round.
So the explicit searches ask that. Every item has one insert and one delete.
"""

from typing import Any

from ortools.sat.python import cp_model

import eventwalk as ew
from benchmarks.explicit import bit_mask, reachable
from benchmarks.promela import violates


def by_networkx(graph: ew.EventGraph, at: int, active: Any) -> bool:
    goal = at, bit_mask(active.tolist())
    source = at, goal[1] ^ bit_mask(graph.items)
    return goal in reachable(graph, source, goal)


def by_spin(graph: ew.EventGraph, at: int, active: Any) -> bool | None:
    wanted = {item: int(item in active) for item in graph.items}
    moves = []
    for node in graph.nodes:
        for onward in graph.neighbors(node):
            op, item = graph.event(onward) or ("", 0)
            effect = f"; x{item} = {int(op == 'insert')}" if op else ""
            moves.append(f":: d_step {{ at == {node} -> at = {onward}{effect} }}")
    goal = " && ".join([f"at == {at}", *(f"x{item} == {bit}" for item, bit in wanted.items())])
    model = [f"short at = {at};", *(f"bit x{item} = {1 - bit};" for item, bit in wanted.items())]
    model += [
        "active proctype walk() { do",
        f":: d_step {{ {goal} -> assert(false) }}",
        *moves,
        "od }",
    ]
    return violates(model, "-O2", "-m20000000 -w26")


def by_cp_sat(graph: ew.EventGraph, at: int, active: Any) -> bool | None:
    """Order the last visits: each node has a later neighbor, and each item's wanted op is later."""
    model, wanted = cp_model.CpModel(), set(active.tolist())
    ago = [model.new_int_var(0, 0 if node == at else len(graph), "") for node in graph.nodes]
    node_of = {graph.event(node): node for node in graph.nodes}
    for item in graph.items:
        insert, delete = ago[node_of["insert", item]], ago[node_of["delete", item]]
        model.add(insert < delete if item in wanted else delete < insert)
    for node in set(graph.nodes) - {at}:
        leaves_by = {onward: model.new_bool_var("") for onward in graph.neighbors(node)}
        model.add_bool_or(leaves_by.values())
        for onward, chosen in leaves_by.items():
            model.add(ago[onward] < ago[node]).only_enforce_if(chosen)
    verdicts = {cp_model.OPTIMAL: True, cp_model.FEASIBLE: True, cp_model.INFEASIBLE: False}
    return verdicts.get(cp_model.CpSolver().solve(model))

"""The decorated graph, spelt out in networkx. Items are small integers, and a set is a bit mask."""

from collections import deque
from collections.abc import Iterable
from typing import Any

import networkx as nx

import eventwalk as ew

State = tuple[int, int]


def bit_mask(items: Iterable[int]) -> int:
    return sum(1 << item for item in items)


def reachable(graph: ew.EventGraph, source: State, goal: State | None = None) -> Any:
    """The states that `source` can reach, breadth first, up to the goal if there is one."""
    events = [graph.event(node) or ("", 0) for node in graph.nodes]
    effects = [((op == "insert") << item, ~((op == "delete") << item)) for op, item in events]
    moves = [[(onward, *effects[onward]) for onward in graph.neighbors(v)] for v in graph.nodes]
    states, queue = nx.DiGraph(), deque([source])
    states.add_node(source)
    while queue and goal not in states:
        state = queue.popleft()
        for onward, add, keep in moves[state[0]]:
            head = onward, state[1] & keep | add
            if head not in states:
                queue.append(head)
            states.add_edge(state, head)
    return states


def sink(graph: ew.EventGraph) -> Any:
    """A walk that meets every item ends in the sink, and a depth-first tour is such a walk."""
    moves = nx.dfs_labeled_edges(graph.to_networkx(), 0)
    tour = [head if kind == "forward" else tail for tail, head, kind in moves if kind != "nontree"]
    node, active = ew.lift(graph, tour[:-1])[-1]
    return reachable(graph, (node, bit_mask(active)))

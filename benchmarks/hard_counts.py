"""Graphs whose states sit in a few nodes or a few branches, and that peeling leaves inexact."""

import itertools
import random
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

import eventwalk as ew
from eventwalk._api.graph import graph_record
from eventwalk._counting.count import budget_for, count_roughly, peeled

Event = tuple[str, Any] | None


def graph(events: Sequence[Event], edges: Sequence[tuple[int, int]]) -> ew.EventGraph:
    ops, items = zip(*(event or ("", "") for event in events))
    return ew.from_arrays(edges, ops, [str(item) for item in items])


def line(size: int, first: int = 0) -> list[tuple[int, int]]:
    return list(itertools.pairwise(range(first, first + size)))


def mirror(items: int, name: str = "m") -> list[Event]:
    """Its middle node has no event, and every set."""
    inserts = [("insert", f"{name}{x}") for x in range(items)]
    return [*inserts, None, *(("delete", x) for _, x in reversed(inserts))]


def doors(items: int) -> list[Event]:
    return [(op, f"d{x}") for x in range(items) for op in ("insert", "delete")]


def shuffled(items: int) -> list[Event]:
    return random.Random(items).sample(doors(items), 2 * items)


def ring(events: Sequence[Event], *more: tuple[int, int], hanging: Sequence[Event] = ()) -> Any:
    """A cycle with more edges, and more nodes after its own."""
    return graph([*events, *hanging], [*line(len(events)), (len(events) - 1, 0), *more])


def with_chord(m: int, others: list[Event]) -> ew.EventGraph:
    first = 2 * m + 1
    return ring(mirror(m) + others, (first + len(others) // 2, first + len(others) // 2 + 5))


def with_pendant(m: int, others: list[Event]) -> ew.EventGraph:
    events = mirror(m) + others
    return ring(events, (len(events) - 3, len(events)), hanging=[("delete", "m0")])


def with_blob(m: int, others: list[Event]) -> ew.EventGraph:
    events = [*mirror(m), *others, None]
    blob = itertools.combinations(range(len(events) - 1, len(events) + 4), 2)
    return ring(events, *blob, hanging=[(op, x) for x in "ab" for op in ("insert", "delete")])


def theta(m: int, others: list[Event]) -> ew.EventGraph:
    return ring(mirror(m) + others, (2 * m + 1, 2 * m + 1 + len(others) // 2))


def ladder(m: int, others: list[Event]) -> ew.EventGraph:
    """Each rail has a mirror, and then half of the other events."""
    half = len(others) // 2
    rails = zip(mirror(m) + others[:half], mirror(m, "n") + others[half:])
    events = list(itertools.chain.from_iterable(rails))
    rungs = [(node, node + 1) for node in range(0, len(events), 2)]
    return graph(events, rungs + [(node, node + 2) for node in range(len(events) - 2)])


def spider(legs: Sequence[Sequence[Event]]) -> ew.EventGraph:
    """Node 0 has no event, and the legs hang from it."""
    events: list[Event] = [None]
    edges = []
    for leg in legs:
        edges += [(0, len(events)), *line(len(leg), len(events))]
        events += leg
    return graph(events, edges)


def formula_legs(clauses: Sequence[Sequence[int]], copies: int) -> list[list[Event]]:
    """The reduction from a monotone formula in docs/counting.md."""
    tokens = {f"c{j}.{k}": clause for j, clause in enumerate(clauses) for k in range(copies)}
    variables = sorted({x for clause in clauses for x in clause})
    legs: list[list[Event]] = [
        [("insert", f"x{x}"), ("delete", c)] for c, clause in tokens.items() for x in clause
    ]
    return [*legs, [("insert", c) for c in tokens] + [("delete", f"x{x}") for x in variables]]


def gate(keys: int, m: int) -> ew.EventGraph:
    """At node 0, just one choice of values for the keys frees m other items."""
    inserts: list[Event] = [("insert", f"k{x}") for x in range(keys)]
    deletes: list[Event] = [("delete", f"k{x}") for x in range(keys)]
    return spider([inserts + mirror(m)[:m], mirror(m)[:m:-1] + deletes, inserts[:1]])


# Each family has a size, and gives a graph and the node at which most is hidden.
FAMILIES: dict[str, Callable[[int], tuple[ew.EventGraph, int]]] = {
    "mirror in a cycle with a chord": lambda m: (with_chord(m, doors(2 * m)), m),
    "…in a random cycle": lambda m: (with_chord(m, shuffled(2 * m)), m),
    "…with a pendant event": lambda m: (with_pendant(m, shuffled(2 * m)), m),
    "…with a blob": lambda m: (with_blob(m, doors(2 * m)), m),
    "…in a theta graph": lambda m: (theta(m, doors(2 * m)), m),
    "…in a ladder": lambda m: (ladder(m // 2, doors(2 * m)), m // 2 * 2),
    "tree of a formula": lambda m: (spider(formula_legs([(0, 1), (1, 2), (3, 4)], m // 2)), 0),
    "tree with a gate": lambda m: (gate(m, 2 * m), 0),
    "random tree": lambda m: (ew.generate("tree", 4 * m, queries=0, seed=m), 0),
}


def inexact_count(
    graph: ew.EventGraph, at: int | None, distinct: bool, time_limit: float, seed: int
) -> ew.Count:
    """What `count` gives once the exact count has failed, so a graph of known truth can serve."""
    record, budget = graph_record(graph), budget_for(time_limit)
    starts = np.arange(len(graph), dtype=np.int32) if at is None else np.array([at], np.int32)
    return count_roughly(*peeled(record, starts, budget), distinct, budget, seed)

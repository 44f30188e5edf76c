"""The paper's constructions, and graphs with seeded events."""

import math
from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from eventwalk._building.assembly import assemble, cycle, line_edges, numbered, path
from eventwalk._errors import EventGraphError, choice, option, whole_number
from eventwalk._memory import require_memory
from eventwalk._model.arrays import Array
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.names import Names
from eventwalk._model.ops import DELETE, INSERT, QUERY
from eventwalk._model.seeds import checked_seed

SEEDED = ("cycle", "path", "tree", "grid", "events")
Family = Literal["cycle", "path", "tree", "grid", "events", "lower-bound", "mirror", "hamiltonian"]
MAX_SIZE = 10**8


def generate(
    family: str = "events",
    size: int | None = None,
    *,
    on: Graph | None = None,
    items: int | None = None,
    queries: int | None = None,
    seed: int | None = None,
) -> Graph:
    choice(family, "family", get_args(Family))
    if family not in SEEDED and not (items is None and queries is None):
        raise EventGraphError(
            f"the events of the family {family} are fixed; drop items and queries"
        )
    random = np.random.default_rng(checked_seed(seed))
    if family in ("events", "hamiltonian"):
        if on is None or size is not None:
            raise EventGraphError(
                f"the family {family} takes a graph to build on ({option('on')}), not a size"
            )
        if family == "hamiltonian":
            return _hamiltonian(on)
        return replace(on, events=_random_events(len(on), items, queries, random))
    if on is not None:
        raise EventGraphError(f"the family {family} takes a size, not a graph to build on")
    if size is None:
        size = 12 if family in ("cycle", "path", "tree") else 4
    least = {"cycle": 3}.get(family, 2)
    size = whole_number(size, "size", least, math.isqrt(MAX_SIZE) if family == "grid" else MAX_SIZE)
    # As measured at the peak: bytes for each unit of size.
    each = {"grid": 226 * size, "lower-bound": 455, "mirror": 455}.get(family, 113)
    require_memory(each * size, f"the family {family} at size {size:,}")
    up = range(1, size + 1) if family not in SEEDED else range(0)
    inserts, deletes = [("insert", x) for x in up], [("delete", x) for x in up]
    if family == "lower-bound":
        return path([*inserts[::-1], deletes[-1], *deletes])
    if family == "mirror":
        return cycle([*inserts, *deletes[::-1]])
    return _seeded(family, size, items, queries, random)


def _seeded(
    family: str, size: int, items: int | None, queries: int | None, random: np.random.Generator
) -> Graph:
    nodes = size * size if family == "grid" else size
    events = _random_events(nodes, items, queries, random)
    if family == "grid":
        cells = np.arange(nodes).reshape(size, size)
        tails = np.concatenate([cells[:, :-1].ravel(), cells[:-1].ravel()])
        heads = np.concatenate([cells[:, 1:].ravel(), cells[1:].ravel()])
        positions = np.column_stack([cells.ravel() % size, -(cells.ravel() // size)])
        return assemble(Names(nodes), events, tails, heads, positions=positions)
    if family == "tree":
        children = np.arange(1, nodes)
        return assemble(Names(nodes), events, random.integers(children), children)
    return assemble(Names(nodes), events, *line_edges(nodes, family == "cycle"))


def _random_events(
    nodes: int, items: int | None, queries: int | None, random: np.random.Generator
) -> Events:
    if items is None:
        spare = nodes - whole_number(0 if queries is None else queries, "queries", 0, nodes)
        items = max(nodes // 3, 1) if queries is None else spare // 2
    items = whole_number(items, "items", 1)
    if 2 * items > nodes:
        raise EventGraphError(f"{items:,} items need {2 * items:,} nodes, but there are {nodes:,}")
    spare = nodes - 2 * items
    queries = spare if queries is None else whole_number(queries, "queries", 0, spare)
    ops = np.repeat([INSERT, DELETE, QUERY, 0], [items, items, queries, spare - queries])
    values: Array = np.concatenate(
        [np.tile(np.arange(items), 2), random.integers(items, size=spare)]
    )
    order = random.permutation(nodes)
    return Events.of(ops[order], values[order] + 1, numbered)


def _hamiltonian(graph: Graph) -> Graph:
    """Nodes 0 and 1 are the paper's v1 and v2. Then come the copy that inserts, and the other."""
    size, arcs = len(graph), graph.arcs
    items = np.arange(1, size + 1)
    ops = np.repeat([INSERT, DELETE, INSERT, DELETE], [1, 1, size, size])
    events = Events.of(ops, np.concatenate([[size + 1, size + 1], items, items]), numbered)
    spokes = np.arange(1, 2 * size + 2)
    tails = np.concatenate([0 * spokes, arcs.tails + 2, arcs.tails + size + 2])
    heads = np.concatenate([spokes, arcs.heads + 2, arcs.heads + size + 2])
    is_spoke = np.arange(len(tails)) < len(spokes)
    return assemble(Names(2 * size + 2), events, tails, heads, two_way=is_spoke)

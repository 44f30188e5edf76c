"""The limit of every item against one solve an item, how it grows, and samples on lines."""

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import splu

import eventwalk as ew
from benchmarks.harness import Contender, Table, race, times
from benchmarks.processes import peak_bytes

SIDE, SOLVED_ITEMS = 1000, 10


def tables() -> Iterator[Table]:
    yield _against_solves()
    yield _growth()
    table = Table("limit-kinds", ["graph", "items", "seconds"])
    for name, graph in {
        "grid of 300 × 300, with weights and four nodes an item": _varied_grid(False),
        "the same grid, directed": _varied_grid(True),
        "random graph of 50,000 nodes and 150,000 edges": _expander(False),
        "the same graph, directed": _expander(True),
    }.items():
        seconds = race({name: Contender(lambda _, graph=graph: len(_chances(graph)))})[name]
        table.add(name, len(graph.items), seconds)
    yield table


def _graph(family: str, size: int) -> ew.EventGraph:
    return ew.generate(family, size, queries=0, seed=1)


def _chances(graph: ew.EventGraph) -> Any:
    return np.array(list(ew.limit(graph).probability.values()))


def _large_grid() -> None:
    _chances(_graph("grid", SIDE))


def _grid_edges(side: int) -> Any:
    nodes = np.arange(side * side).reshape(side, side)
    pairs = [(nodes[:, 1:], nodes[:, :-1]), (nodes[1:], nodes[:-1])]
    return np.concatenate([np.column_stack([one.ravel(), other.ravel()]) for one, other in pairs])


def _against_solves() -> Table:
    graph, edges = _graph("grid", SIDE), _grid_edges(SIDE)
    size, node_of = len(graph), {graph.event(node): node for node in graph.nodes}
    matrix = coo_array((np.ones(len(edges)), edges.T), (size, size))
    matrix = laplacian((matrix + matrix.T).tocsc()).tocsc()
    share = matrix.diagonal() / matrix.diagonal().sum()
    factors = splu(matrix[1:, 1:], "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})

    def solve(item: int) -> float:
        insert, delete, dipole = node_of["insert", item], node_of["delete", item], np.zeros(size)
        dipole[insert], dipole[delete] = 1, -1
        potential = np.append(0, factors.solve(dipole[1:]))
        return (share @ potential - potential[delete]) / (potential[insert] - potential[delete])

    some = graph.items[:SOLVED_ITEMS]
    ours, theirs = race(
        {
            "limit": Contender(lambda _: _chances(graph), units=len(graph.items)),
            "solves": Contender(lambda _: list(map(solve, some)), units=len(some)),
        },
        lambda one, other: np.allclose(one[: len(other)], other, rtol=0, atol=1e-9),
    ).values()
    table = Table("limit", ["`limit`, seconds", "one solve an item", "times as fast", "peak MB"])
    seconds = (each * len(graph.items) for each in (ours, theirs))
    table.add(*seconds, times(theirs / ours), peak_bytes(_large_grid)[1] // 10**6)
    return table


def _growth() -> Table:
    table = Table("limit-growth", ["seconds", "10⁵ nodes", "10⁶ nodes", "growth"])
    samples = functools.partial(ew.sample, samples=10, seed=1)
    for name, family, work in [
        ("`limit` on a cycle", "cycle", ew.limit),
        ("`limit` on a random tree", "tree", ew.limit),
        ("ten samples on a cycle", "cycle", samples),
        ("ten samples on a path", "path", samples),
    ]:
        graphs = {str(size): _graph(family, size) for size in (10**5, 10**6)}
        contenders = {size: Contender(work, lambda g=g: g) for size, g in graphs.items()}
        small, large = race(contenders, lambda *_: True, patience=6).values()
        table.add(name, small, large, times(large / small))
    return table


def _varied_grid(directed: bool) -> ew.EventGraph:
    random, edges = np.random.default_rng(1), _grid_edges(300)
    edges = np.concatenate([edges, edges[:, ::-1]]) if directed else edges
    order, weights = random.permutation(300**2), random.uniform(1, 10, len(edges))
    ops = np.array(["insert", "delete"])[order % 2]
    return ew.from_arrays(edges, ops, order // 4, directed=directed, weights=weights)


def _expander(directed: bool) -> ew.EventGraph:
    nodes = np.arange(50_000)
    chords = np.random.default_rng(1).choice(nodes, (2 * len(nodes), 2))
    edges = np.concatenate([chords, np.column_stack([nodes, np.roll(nodes, 1)])])
    ops = ["insert", "delete"] * 2 + [""] * (len(nodes) - 4)
    return ew.from_arrays(edges, ops, nodes // 2, directed=directed)

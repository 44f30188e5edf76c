"""Counting the sink and weighing it, against the explicit chain and one solve an item."""

import functools
import operator
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse.linalg import spsolve

import eventwalk as ew
from benchmarks import explicit
from benchmarks.harness import Contender, Table, cell, race, times
from benchmarks.processes import ladder, peak_bytes, reach

SOLVED_ITEMS = 200


def tables() -> Iterator[Table]:
    yield _exact_counts()
    yield _against_spsolve()
    counters = {"`count`": _count, "explicit count": lambda graph: len(explicit.sink(graph))}
    weighers = {"`limit`": _limit, "explicit limit": explicit.limit}
    table = Table("chain", ["nodes", *counters, *weighers])
    for family in ("cycle", "tree", "grid"):
        instances = [
            (n, functools.partial(_graph, family, size)) for size, n in ladder(family, 2**20)
        ]
        counted = reach(counters, instances, operator.eq)
        table.add(family, *counted, *reach(weighers, instances, _close))
    yield table


def _graph(family: str, size: int) -> ew.EventGraph:
    return ew.generate(family, size, queries=0, seed=1)


def _count(graph: ew.EventGraph, **options: Any) -> int | None:
    result = ew.count(graph, time_limit=None, **options)
    return result.value if result.exact else None


def _limit(graph: ew.EventGraph) -> Any:
    return np.array(list(ew.limit(graph).probability.values()))


def _close(ours: Any, theirs: Any) -> bool:
    return np.allclose(ours[: len(theirs)], theirs, rtol=0, atol=1e-6)


def _exact_counts() -> Table:
    table, mirror = Table("count", ["exact count", "states", "seconds"]), ew.generate("mirror", 500)
    for name, work in {
        "cycle of 1,000, all nodes": functools.partial(_count, _graph("cycle", 1000)),
        "grid of 8 × 8, a corner": functools.partial(_count, _graph("grid", 8), at=0),
        "grid of 8 × 8, a middle node": functools.partial(_count, _graph("grid", 8), at=27),
        "mirror cycle, m = 500": functools.partial(_count, mirror),
    }.items():
        seconds = race({name: Contender(operator.call, lambda work=work: work)})[name]
        table.add(name, f"{work():.3g}", seconds)
    assert _count(mirror) == 2**502 - 2 * 500 - 4
    return table


def _grid_limit() -> None:
    _limit(_graph("grid", 100))


def _against_spsolve() -> Table:
    graph = _graph("grid", 100)
    laplacian = nx.laplacian_matrix(graph.to_networkx()).astype(float).tocsr()
    share = laplacian.diagonal() / laplacian.diagonal().sum()
    node_of = {graph.event(node): node for node in graph.nodes}

    def solve(item: int) -> float:
        insert, inner = node_of["insert", item], np.ones(len(graph), bool)
        inner[[insert, node_of["delete", item]]] = False
        rows = laplacian[inner]
        chance = spsolve(rows[:, inner].tocsc(), -rows[:, [insert]].toarray())
        return share[insert] + share[inner] @ chance

    ours, theirs = race(
        {
            "limit": Contender(lambda _: _limit(graph), units=len(graph.items)),
            "spsolve": Contender(
                lambda _: list(map(solve, graph.items[:SOLVED_ITEMS])), units=SOLVED_ITEMS
            ),
        },
        _close,
        patience=10,
    ).values()
    table = Table("limit", ["`limit`", "one `spsolve` an item", "times as fast", "peak memory"])
    durations = (f"{cell(each * len(graph.items))} s" for each in (ours, theirs))
    table.add(*durations, times(theirs / ours), f"{peak_bytes(_grid_limit)[1] / 1e6:.0f} MB")
    return table

"""Counting the sink, against listing it."""

import functools
import operator
from collections.abc import Iterator
from typing import Any

import eventwalk as ew
from benchmarks import explicit
from benchmarks.harness import Contender, Table, race
from benchmarks.processes import ladder, reach


def tables() -> Iterator[Table]:
    yield _exact_counts()
    counters = {"`count`": _count, "explicit count": lambda graph: len(explicit.sink(graph))}
    table = Table("chain", ["nodes", *counters])
    for family in ("cycle", "tree", "grid"):
        instances = [
            (n, functools.partial(_graph, family, size)) for size, n in ladder(family, 2**20)
        ]
        table.add(family, *reach(counters, instances, operator.eq))
    yield table


def _graph(family: str, size: int) -> ew.EventGraph:
    return ew.generate(family, size, queries=0, seed=1)


def _count(graph: ew.EventGraph, **options: Any) -> int | None:
    result = ew.count(graph, time_limit=None, **options)
    return result.value if result.exact else None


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

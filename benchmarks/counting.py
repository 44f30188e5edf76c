"""Counting the sink, against listing it; and how well inexact counts keep their promises."""

import functools
import math
import operator
import statistics
import time
from collections.abc import Iterator
from typing import Any

import eventwalk as ew
from benchmarks import explicit, hard_counts
from benchmarks.harness import Contender, Table, race
from benchmarks.processes import ladder, reach

COVERAGE_HEADER = ["covered (estimates)", "all", "at", "distinct", "default", "high / low"]
# The sizes for a time limit of 0 and for the default, as far as an exact count can follow.
SIZES = {"tree of a formula": (10, 10), "random tree": (12, 14), "…in a ladder": (12, 12)}
USUAL_SIZES, DISTINCT_SIZE = (12, 24), 8
QUICK_SEEDS, SLOW_SEEDS = 20, 3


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
    yield time_limits()
    yield Table("coverage", COVERAGE_HEADER, [coverage(family) for family in hard_counts.FAMILIES])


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


def coverage(family: str) -> list[object]:
    def runs(mode: str, size: int, seconds: float, seeds: int) -> list[tuple[bool, ew.Count]]:
        distinct = mode == "distinct"
        graph, node = hard_counts.FAMILIES[family](DISTINCT_SIZE if distinct else size)
        at = node if mode == "at" else None
        truth = _count(graph, at=at, distinct=distinct)
        assert truth
        results = [hard_counts.inexact_count(graph, at, distinct, seconds, s) for s in range(seeds)]
        return [(result.low <= truth <= result.high, result) for result in results]

    def summary(results: list[tuple[bool, ew.Count]]) -> str:
        estimates = sum(not (each.exact or each.bounds_only) for _, each in results)
        return f"{sum(covered for covered, _ in results)} of {len(results)} ({estimates})"

    (small, large), modes = SIZES.get(family, USUAL_SIZES), ("all", "at", "distinct")
    quick = [runs(mode, small, 0, QUICK_SEEDS) for mode in modes]
    slow = [run for mode in modes for run in runs(mode, large, 20, SLOW_SEEDS)]
    width = statistics.median(each.high / each.low for _, each in slow)
    return [family, *map(summary, quick), summary(slow), width]


def time_limits() -> Table:
    table = Table("count-limits", ["graph", "`time_limit`", "seconds", "answer", "high / low"])
    star = ew.generate(on=hard_counts.spider([[None]] * 9999), queries=0, seed=1)
    doors = hard_counts.doors(3000)
    for name, graph, seconds in [
        ("star of 10⁴", star, 1),
        ("grid of 100 × 100", _graph("grid", 100), 20),
        ("path of 10⁶", _graph("path", 10**6), 1),
        ("cycle of 10⁶", _graph("cycle", 10**6), 1),
        ("tree of 10⁶", _graph("tree", 10**6), 1),
        ("mirror of 24 items in a cycle of 6,000, a chord", hard_counts.with_chord(24, doors), 1),
        ("…a pendant event", hard_counts.with_pendant(24, doors), 1),
        ("…a blob", hard_counts.with_blob(24, doors), 1),
    ]:
        began = time.perf_counter()
        result = ew.count(graph, time_limit=seconds, seed=1)
        took = time.perf_counter() - began
        answer = "exact" if result.exact else "bounds" if result.bounds_only else "estimate"
        digits = math.log10(result.high) - math.log10(result.low)
        table.add(name, seconds, took, answer, 10**digits if digits < 6 else f"1e+{digits:.0f}")
    return table

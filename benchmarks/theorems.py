"""The two theorems on cycles, by the engines' own counters. No clock is involved."""

from collections.abc import Iterator

import numpy as np

import eventwalk as ew
from benchmarks.harness import Table

SIZES = (10**3, 10**4, 10**5, 10**6)
RANDOM_STEPS = 5 * 10**7


def tables() -> Iterator[Table]:
    graphs = [ew.generate("cycle", size, seed=1) for size in SIZES]
    header = [f"{size:,}" for size in SIZES]

    table = Table("links", ["s = 1/ε", *header, "exponent of bytes", "1 + ε"])
    for depth in (4, 5, 8):
        counters = []
        for graph in graphs:
            # Two rounds, and then at random from where they end.
            rounds = np.arange(2 * len(graph)) % len(graph)
            walk = np.concatenate([rounds, ew.random_walk(graph, 10**6, seed=1)])
            counters.append(_counters(graph, walk=walk, engine="links", epsilon=1 / depth))
        exponent = np.polyfit(np.log(SIZES), np.log([each["bytes"] for each in counters]), 1)[0]
        table.add(depth, *(each["worst_lookups"] for each in counters), exponent, 1 + 1 / depth)
    yield table

    counters = [_counters(graph, steps=RANDOM_STEPS, seed=1, engine="tracks") for graph in graphs]
    table = Table("tracks", ["random walk", *header])
    table.add("bytes a node", *(each["bytes"] / size for each, size in zip(counters, SIZES)))
    for name, key, scale in [
        ("look-ups a step", "lookups", 1 / RANDOM_STEPS),
        ("rebuilding a step, mean", "rebuild_work", 1 / RANDOM_STEPS),
        ("rebuilding a step, most unless forced", "worst_dovetailed_work", 1),
        ("steps in a million that must finish a rebuild", "forced_rebuilds", 1e6 / RANDOM_STEPS),
    ]:
        table.add(name, *(each[key] * scale for each in counters))
    yield table


def _counters(graph: ew.EventGraph, **options: object) -> dict[str, int]:
    return ew.run(graph, start_active=graph.items[::2], **options).counters

"""Deciding a state: against one breadth-first search, and against general tools."""

import functools
import operator
import shutil
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

import eventwalk as ew
from benchmarks.checkers import by_cp_sat, by_networkx, by_spin
from benchmarks.harness import Contender, Table, race, times
from benchmarks.processes import ladder, reach
from eventwalk._api.wrapper import unwrapped

MOST_NODES = 2**24


def tables() -> Iterator[Table]:
    yield _against_one_search()
    tools = {"eventwalk": lambda *question: ew.check(*question).possible, "networkx": by_networkx}
    tools |= {"SPIN": by_spin} if shutil.which("spin") else {}
    tools["CP-SAT"] = by_cp_sat
    solvers = {name: functools.partial(_both_ways, tool) for name, tool in tools.items()}
    table = Table("reach", ["nodes", *solvers])
    for family in ("cycle", "tree", "grid"):
        sizes = ladder(family, MOST_NODES)
        instances = ((n, functools.partial(_instance, family, size)) for size, n in sizes)
        table.add(family, *reach(solvers, instances, operator.eq))
    yield table


def _against_one_search(side: int = 1000) -> Table:
    def fresh() -> ew.EventGraph:
        return ew.generate("grid", side, queries=0, seed=1)

    graph = fresh()
    # A state as a long random walk leaves it, so that the search runs into red nodes.
    ((at, active),) = ew.sample(graph, 1, seed=1)
    active = np.array(sorted(active))
    matrix = unwrapped(graph).arcs.matrix()
    verdict = ew.check(graph, at, active)
    seconds = race(
        {
            "SciPy's `breadth_first_order`": Contender(
                lambda _: len(breadth_first_order(matrix, at)[0]) == len(graph)
            ),
            "`check`": Contender(lambda _: ew.check(graph, at, active).possible),
            "`check`, the first on its graph": Contender(
                lambda graph: ew.check(graph, at, active).possible, fresh
            ),
            "`verify`": Contender(lambda _: verdict.verify()),
        },
        rounds=9,
    )
    table, search = Table("check", ["a million nodes", "ms", "cost"]), next(iter(seconds.values()))
    for name, each in seconds.items():
        table.add(name, 1e3 * each, times(each / search))
    return table


def _instance(family: str, size: int) -> tuple[ew.EventGraph, Any, Any]:
    """A graph, and for its node 0 an active set that is in the sink and one that is not."""
    graph, random = ew.generate(family, size, queries=0, seed=size), np.random.default_rng(size)
    items = np.array(graph.items)
    # Going backwards, the first event met of each item decides it. A sample would take too long.
    order = breadth_first_order(unwrapped(graph).arcs.matrix(), 0, return_predecessors=False)
    ranks, firsts = np.unique(unwrapped(graph).events.updates[order], return_index=True)
    yes = unwrapped(graph).events.ops[order[firsts[ranks >= 0]]] == 1
    for _ in range(1000):
        no = yes ^ (random.random(len(items)) < 0.5)
        if 0 not in (ew.check(graph, 0, items[no]).barrier or [0]):
            break
    else:
        no = ~yes
    return graph, items[yes], items[no]


def _both_ways(tool: Callable[..., Any], instance: tuple[ew.EventGraph, Any, Any]) -> Any:
    graph, *sets = instance
    verdicts = [tool(graph, 0, active) for active in sets]
    if None in verdicts:
        return None
    assert verdicts == [True, False]
    return verdicts

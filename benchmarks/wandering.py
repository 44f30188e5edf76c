"""Random steps on any graph, beside the floor: a C++ loop that only takes the same steps."""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

import eventwalk as ew
from benchmarks.harness import DOCS, Contender, Table, race, times
from benchmarks.peers import ROUNDS, SLOW_STEPS, STEPS, Course, StdSet, compiled, same_answers
from eventwalk._api.graph import graph_record
from eventwalk._model.chain import Chain
from eventwalk._model.seeds import stream_state

ROADS = DOCS.parent.parent / "shared" / "data" / "graphs"
PEER = "BTrees"


def tables() -> Iterator[Table]:
    header = ["`run`", "the floor", "std::set", PEER, "against the floor"]
    table = Table("wandering", ["ns a random step", *header])
    for name, graph in _graphs():
        seconds = _race(Course(graph))
        table.add(name, *(1e9 * each for each in seconds), times(seconds[0] / seconds[1]))
    yield table


def _graphs() -> Iterator[tuple[str, ew.EventGraph]]:
    yield "grid of 100 × 100", ew.generate("grid", 100, seed=1)
    yield "random tree of 30,000", ew.generate("tree", 30_000, seed=1)
    if (nodes := ROADS / "minnesota_nodes.csv").exists():
        roads = ew.read(nodes, ROADS / "minnesota_edges.csv").largest_component()
        yield "Minnesota's roads", ew.generate(on=roads.unweighted(), seed=1)
    else:
        print("Minnesota's roads are skipped, since they are not beside this checkout")
    shape = nx.gnm_random_graph(1000, 10_000, 1, True)
    weights = np.random.default_rng(1).uniform(1, 10, len(shape.edges))
    nx.set_edge_attributes(shape, dict(zip(shape.edges, weights)), "weight")
    yield "1,000 nodes, 10,000 weighted arcs", ew.generate(on=ew.from_networkx(shape), seed=1)
    yield "grid of 1000 × 1000", ew.generate("grid", 1000, seed=1)


def _race(course: Course) -> list[float]:
    graph, (steps, _tables) = course.graph, _laid_out(course.graph)
    walk = ew.random_walk(graph, STEPS, seed=1)
    if graph.nodes[compiled().floor_wander(steps, STEPS)] != walk[-1]:
        raise AssertionError("the floor takes another walk")
    place_of = {node: place for place, node in enumerate(graph.nodes)}
    places = np.array([place_of[node] for node in walk[: SLOW_STEPS + 1].tolist()])

    def ours(_: None) -> Any:
        return ew.run(graph, STEPS, seed=1, start_active=course.active).answers

    def floor(library: Any) -> None:
        library.floor_wander(steps, STEPS)

    def with_set(items: StdSet) -> Any:
        answers = np.empty(SLOW_STEPS, np.int64)
        queries = compiled().set_wander(items.pointer, course.packed, steps, SLOW_STEPS, answers)
        return answers[:queries]

    contenders = {
        "run": Contender(ours, units=STEPS),
        "floor": Contender(floor, compiled, STEPS),
        "std::set": Contender(with_set, lambda: course.container("std::set"), SLOW_STEPS),
        PEER: course.python_peer(places, PEER),
    }
    return list(race(contenders, same_answers, ROUNDS).values())


def _laid_out(graph: ew.EventGraph) -> tuple[Any, Any]:
    """The `Steps` of peers.cpp, and the array that it points to."""
    arcs = graph_record(graph).arcs
    assert 0 < arcs.degrees.min() <= arcs.degrees.max() < 2**8 and len(arcs.heads) < 2**24
    landings = np.arange(arcs.size) << 32 | arcs.starts[:-1].astype(np.int64) << 8 | arcs.degrees
    table = landings[arcs.heads]
    if graph.weighted:
        aliases = np.asarray(Chain(arcs).aliases)
        table = np.column_stack([aliases["threshold"].view(np.int64), landings[aliases["heads"]]])
    pointers = [0, table.ctypes.data] if graph.weighted else [table.ctypes.data, 0]
    return np.array([*pointers, int(landings[0]), stream_state(1)], np.uint64), table

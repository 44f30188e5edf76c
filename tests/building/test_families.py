from collections import Counter

import pytest

import eventwalk as ew
from support import outside, refuses


@pytest.mark.parametrize(
    ("family", "size", "shape"),
    [("cycle", 36, "cycle"), ("path", 36, "path"), ("tree", 36, "tree"), ("grid", 6, "general")],
)
def test_seeded_families(family, size, shape):
    graph = ew.generate(family, size, items=10, queries=5, seed=3)
    events = Counter(map(graph.event, graph.nodes))
    assert (len(graph), graph.shape, events[None]) == (36, shape, 11)
    assert all(events[op, item] == 1 for op in ("insert", "delete") for item in range(1, 11))
    assert graph == ew.generate(family, size, items=10, queries=5, seed=3)
    assert graph != ew.generate(family, size, items=10, queries=5, seed=4)


def test_the_papers_families():
    assert ew.generate("lower-bound", 2) == ew.path(["i2", "i1", "d2", "d1", "d2"])
    assert ew.generate("mirror", 2) == ew.cycle(["i1", "i2", "d2", "d1"])


def test_events_on_any_graph():
    graph = ew.generate(on=ew.cycle([None] * 9), seed=1)
    assert (graph.shape, graph.items) == ("cycle", (1, 2, 3))
    with refuses("5 items need 10 nodes"):
        ew.generate(on=graph, items=5)


def test_learn_counts_what_follows_what():
    graph = ew.learn(["i5", "q1", "i5", "q1", "d5", "q1"])
    assert list(map(graph.event, graph.nodes)) == [("insert", 5), ("query", 1), ("delete", 5)]
    arcs = sorted(graph.to_networkx().edges(data="weight"))
    assert arcs == [(0, 1, 2), (1, 0, 1), (1, 2, 1), (2, 1, 1)]


def test_learn_closes_the_loop_only_if_a_walk_would_be_trapped():
    assert ew.learn(["i1", "q1", "d1"]).neighbors(2) == [0]
    assert ew.learn(["i1", "q1", "d1", "q1"]).neighbors(1) == [0, 2]
    assert ew.learn(["i1", "q1", "i1", "d1", "q1"]).neighbors(0) == [1, 2]
    assert ew.learn(["i1", "q1", "d1", "i1", "q1"]).neighbors(1) == [2]
    assert ew.learn(["i1"]).neighbors(0) == [0]
    with refuses("no events"):
        ew.learn([])


def test_learn_the_order_book():
    graph = ew.learn(ew.read_trace(outside("traces/order_book.csv")))
    assert (len(graph), graph.to_networkx().number_of_edges()) == (981, 9409)

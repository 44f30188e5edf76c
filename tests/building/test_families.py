from collections import Counter

import pytest

import eventwalk as ew
from support import refuses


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

import pytest
from hypothesis import given

import eventwalk as ew
from benchmarks.hard_counts import doors, mirror, ring, shuffled
from eventwalk._api.graph import graph_record
from eventwalk._counting.peeling import peel
from oracles import Model
from support import graph_of, random_model, randoms


@given(randoms)
def test_peeling_keeps_the_count_at_every_node(rng):
    model = random_model(rng, most_nodes=12)
    events = [rng.choice([event, event, None]) for event in model.events]
    edges = list(model.edges)
    for edge in rng.choices(model.edges, k=rng.randrange(4)):
        edges += [(end, len(events)) for end in edge]
        events.append(None)
    model = Model(tuple(events), tuple(edges))
    graph = graph_of(model)
    for at in graph.nodes:
        assert ew.count(graph, at).value == sum(node == at for node, _ in model.sink)
    assert ew.count(graph).value == len(model.sink)
    assert ew.count(graph, distinct=True).value == len({active for _, active in model.sink})


@pytest.mark.parametrize("events", [mirror(24) + doors(3000), shuffled(1250)])
def test_an_idle_tree_on_a_long_cycle_is_counted_exactly(events):
    cycle, n = ring(events), len(events)
    hanging = [None, ("query", "d0"), ("insert", "never deleted")]
    graph = ring(events, (700, n), (n, n + 1), (n, n + 2), hanging=hanging)
    truth = ew.count(cycle).value + 3 * ew.count(cycle, 700).value
    assert ew.count(graph) == ew.Count(truth, True, truth, truth)


@pytest.mark.parametrize(
    ("edges", "hanging"),
    [
        ([(0, 0)], []),
        ([(0, 7), (1, 7)], [None]),
        ([(2, 7), (4, 7)], [None]),
        ([(0, 7)], [("insert", "m0")]),
        ([(3, 7), (3, 8), (7, 8)], [None, None]),
    ],
)
def test_almost_cycles_become_cycles(edges, hanging):
    assert peel(graph_record(ring(mirror(3), *edges, hanging=hanging)))[0].shape == "cycle"

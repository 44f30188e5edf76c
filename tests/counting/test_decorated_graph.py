import networkx as nx
import pytest
from hypothesis import given

import eventwalk as ew
from support import EXAMPLES, graph_of, models, refuses


@given(models("any", "cycle", "directed"))
def test_one_sink_that_holds_every_node(model):
    graph = graph_of(model)
    decorated = ew.decorate(graph)
    assert (set(decorated), set(decorated.edges)) == (
        set(model.decorated),
        set(model.decorated.edges),
    )
    groups = nx.utils.groups(dict(decorated.nodes(data="component"))).values()
    components = nx.strongly_connected_components(model.decorated)
    assert set(map(frozenset, groups)) == set(map(frozenset, components))
    assert {state for state, sink in decorated.nodes(data="sink") if sink} == model.sink
    assert {node for node, _ in model.sink} == set(graph.nodes)
    sink = model.decorated.subgraph(model.sink)
    assert set(ew.decorate(graph, sink_only=True).edges) == set(sink.edges)
    assert ew.sink_diameter(graph) == nx.diameter(sink)


def test_the_papers_lifting_and_projection():
    graph, walk = ew.read(EXAMPLES / "paper.dot"), ["i1", "i2", "i1", "d1"]
    states = ew.lift(graph, walk)
    assert states == list(zip(walk, [set(), {2}, {1, 2}, {2}]))
    assert nx.is_path(ew.decorate(graph), states)
    assert ew.project(states) == walk
    with refuses("step 1: there is no edge"):
        ew.lift(graph, ["i1", "d2"])


@pytest.mark.parametrize("m", range(2, 9))
def test_the_diameter_is_quadratic_on_the_lower_bound_path(m):
    assert m * (m - 1) <= ew.sink_diameter(ew.generate("lower-bound", m)) <= (2 * m + 1) ** 2


def test_too_many_states_are_refused_with_their_number():
    graph = ew.generate("mirror", 40)
    with refuses(r"80 × 2\^40 = 87,960,930,222,080 states.*check.*count"):
        ew.decorate(graph)
    with refuses(f"the sink has {2**42 - 84:,} states"):
        ew.decorate(graph, sink_only=True)

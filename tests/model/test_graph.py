import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eventwalk as ew
from eventwalk._model import names
from eventwalk._model.arrays import first_equal, objects
from support import graph_of, models, refuses


@pytest.mark.parametrize(
    ("label", "event"),
    [
        ("insert(pump)", ("insert", "pump")),
        ("insert pump", ("insert", "pump")),
        (" Delete  2.5 ", ("delete", 2.5)),
        ("i3", ("insert", 3)),
        ("D-3", ("delete", -3)),
        ("q1e3", ("query", 1000.0)),
        ("put (a b)", ("insert", "a b")),
        ("succ('12')", ("query", "12")),
        ("insert(1.5, 2)", ("insert", (1.5, 2))),
        ("insert((1, 2))", ("insert", (1, 2))),
        ("insert 12e4567", ("insert", "12e4567")),
        ("door", None),
        ("iinf", None),
        ("settings page", None),
        ("", None),
    ],
)
def test_labels(label, event):
    assert repr(ew.path([label, None]).event(0)) == repr(event)


@pytest.mark.parametrize("label", ["insret 3", "delte(x)", "insert", "insert(3", "query: 4"])
def test_a_near_miss_warns(label):
    with pytest.warns(ew.EventGraphWarning, match="node 1: .* nearly an event"):
        assert ew.path(["i1", label]).event(1) is None


def test_items_keep_their_identity():
    items = [2**53, 2**53 + 1, 10**30, 1, 1.0, 2.5, -np.inf, np.int8(7)]
    graph = ew.path([("query", 7.0), *(("insert", item) for item in items)])
    assert repr(graph.items) == repr((-np.inf, 1, 2.5, 7, 2**53, 2**53 + 1, 10**30))


def test_unsigned_items_are_not_wrapped():
    items = np.array([2**64 - 1, 1], np.uint64)
    assert ew.from_arrays([[0, 1]], ["insert"] * 2, items).items == (1, 2**64 - 1)


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (("insert", float("nan")), "NaN"),
        ("insert(nan)", "NaN"),
        (("insert", None), "no item"),
        (("insert", True), "no item"),
        (("insert", {}), "no item"),
        (("insert", (1, 2, 3)), "3 coordinates"),
        ("insert(1, inf)", "not a finite number"),
        (("frob", 1), "unknown op 'frob'"),
        (17, "no event"),
    ],
)
def test_bad_events_name_their_node(event, message):
    with refuses(f"node 1: .*{message}"):
        ew.path(["i1.5", event])


@pytest.mark.parametrize(
    ("edges", "ops", "items", "message"),
    [
        ([[0, 2]], ["insert", ""], [1, 1], r"edge 0 is \[0, 2\]"),
        ([[0, -1]], ["insert", ""], [1, 1], "edge 0"),
        ([[0.5, 1]], ["insert", ""], [1, 1], "integers"),
        ([0, 1, 1], ["insert", ""], [1, 1], "shape"),
        (None, ["insert", ""], [1, 1], "shape"),
        ([[0, 1]], ["insert"], [1, 1], "1 ops but 2 items"),
        ([[0, 1]], ["", "upsert"], [1, 1], "node 1: unknown op"),
        ([[0, 1]], ["", "insert"], np.array([np.nan] * 2), "node 1: .*NaN"),
        ([], [], [], "no nodes"),
    ],
)
def test_bad_arrays(edges, ops, items, message):
    with refuses(message):
        ew.from_arrays(edges, ops, items)


@pytest.mark.parametrize("weight", [-1, np.inf, np.nan, "heavy"])
def test_a_bad_weight_names_its_edge(weight):
    with refuses("edge from 'a' to 'b' has weight"):
        ew.from_networkx(nx.Graph([("a", "b", {"weight": weight})]))


def test_a_graph_is_immutable_and_owns_its_arrays():
    edges, items = np.array([[0, 1]]), np.array([5, 6])
    graph = ew.from_arrays(edges, ["insert", "delete"], items)
    edges[:], items[:] = 0, 0
    assert (graph.items, graph.neighbors(0)) == ((5, 6), [1])
    with pytest.raises(AttributeError):
        graph.directed = True


@given(models("any", "cycle", "path", "directed", "one-way", weighted=True))
def test_networkx_and_pickle_round_trip(model):
    graph = graph_of(model)
    assert ew.from_networkx(graph.to_networkx()) == graph == pickle.loads(pickle.dumps(graph))
    assert dict(nx.get_edge_attributes(graph.to_networkx().to_directed(), "weight")) == model.arcs
    assert graph.directed == any((v, u) not in model.arcs for u, v in model.arcs)


def test_shapes_and_parts_agree_with_networkx():
    for reference in nx.graph_atlas_g()[1:209]:
        graph, size = ew.from_networkx(reference), len(reference)
        shape = "general"
        if nx.is_tree(reference):
            shape = "path" if nx.is_isomorphic(reference, nx.path_graph(size)) else "tree"
        elif nx.is_isomorphic(reference, nx.cycle_graph(size)):
            shape = "cycle"
        assert (graph.shape, graph.connected) == (shape, nx.is_connected(reference))
        assert len(graph.largest_component()) == max(map(len, nx.connected_components(reference)))


def test_networkx_events_come_from_attributes_then_label_then_name():
    source = nx.Graph()
    source.add_node("i1", op="Remove", key=4, label="q5")
    source.add_node("i2", label="q5")
    source.add_node("i3")
    source.add_node("i4", op="none")
    source.add_node((0, 1))
    graph = ew.from_networkx(source)
    events = [("delete", 4), ("query", 5), ("insert", 3), None, None]
    assert list(map(graph.event, graph.nodes)) == events
    assert ew.from_networkx(graph.to_networkx()) == graph


def test_overrides():
    graph = ew.from_arrays(
        [(0, 1), (1, 0), (1, 2)], [""] * 3, [0] * 3, directed=True, weights=[1, 2, 4]
    )
    assert sorted(graph.undirected().to_networkx().edges(data="weight")) == [(0, 1, 3), (1, 2, 4)]
    assert (graph.unweighted().weighted, graph.unweighted().directed) == (False, True)


@pytest.mark.parametrize(("family", "size"), [("cycle", 90_000), ("grid", 300)])
def test_bytes_held_for_each_node(family, size):
    graph = ew.generate(family, size, seed=1)
    ew.run(graph, 10)
    assert len(pickle.dumps(graph)) < 100 * len(graph)


# In CPython -1 and -2 have one hash, and so have tuples that differ only in them.
hashables = st.sampled_from([-1, -2, -2.0, 1, 1.0, "a", "b", (0, -1), (0, -2), 2**61 - 2, None])


@given(st.lists(hashables))
def test_first_equal_despite_equal_hashes(values):
    assert first_equal(objects(values)).tolist() == list(map(values.index, values))


@given(st.lists(hashables, min_size=1, unique=True), st.lists(hashables | st.just([]), min_size=6))
def test_names_are_found_alike_without_a_dictionary(known, wanted):
    found = names.Names(len(known), objects(known)).find_once(objects(wanted))
    assert found.tolist() == [known.index(name) if name in known else -1 for name in wanted]

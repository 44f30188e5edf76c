import networkx as nx
import pytest

import eventwalk as ew
from support import FAULTS, refuses


def warns(pattern):
    return pytest.warns(ew.EventGraphWarning, match=pattern)


@pytest.mark.parametrize(
    ("name", "dropped", "items"),
    [
        ("mixed_edge_event", r"'console' to 'account': the action 'delete\(token\)'", ["token"]),
        ("edge_events", r"insert\(token\).* dropped.*2 more", []),
        ("guard", "the guard 'token' is dropped", ["token"]),
        ("two_events", r"drops 'delete\(admin\)'", ["admin", "token"]),
        ("two_events_nl", r"drops 'delete\(admin\)'", ["admin", "token"]),
        ("named_event", "drops 'Signed in'", ["token"]),
        ("prose_names", r"'Add to cart' is read as insert\(to cart\).*3 more", None),
    ],
)
def test_what_an_event_graph_cannot_hold_is_named(name, dropped, items):
    with warns(dropped):
        graph = ew.read(FAULTS / "machines" / f"{name}.dot")
    assert items is None or list(graph.items) == items


@pytest.mark.parametrize("gap", [";", "\n", "\r\n", ", ", " ", " and ", "; ", ""])
def test_two_events_are_never_one_item(gap):
    with warns(r"drops 'delete\(b\)'"):
        assert ew.path([f"insert(a){gap}delete(b)"]).items == ("a",)
    with refuses("not one event"):
        ew.replay([f"insert(a){gap}delete(b)"])


@pytest.mark.parametrize(
    ("label", "event"),
    [
        ("insert(f(x))", ("insert", "f(x)")),
        ("insert(1; 2)", ("insert", (1, 2))),
        ("insert('a); b(c')", ("insert", "a); b(c")),
        ("insert\n2.5", ("insert", 2.5)),
        ("insert front door", ("insert", "front door")),
        ("q0\nstart", None),
        ("Inst. of Physics", None),
        ("CgQuery.cpp", None),
        ("Query.cpp", None),
        ("Remote host", None),
    ],
)
def test_labels_that_leave_no_doubt(label, event):
    assert ew.path([label]).event(0) == event


def test_prose_is_meant_if_its_item_comes_and_goes():
    assert ew.path(["Add pump", "Remove pump"]).items == ("pump",)


@pytest.mark.parametrize(
    "attributes", [{"guard": "x"}, {"label": "go [!a]"}, {"label": "go / n++"}, {"op": "add"}]
)
def test_behavior_on_the_edges_of_a_networkx_graph(attributes):
    with warns("edge from 'insert a' to 'b': .* is dropped"):
        ew.from_networkx(nx.Graph([("insert a", "b", attributes)]))


def test_plain_labels_on_edges_are_only_names():
    labels = ["press", "d1", "width [mm]", "a / b", "insert coin"]
    source = nx.Graph(("insert a", k, {"label": label}) for k, label in enumerate(labels))
    assert ew.from_networkx(source).items == ("a",)


@pytest.mark.parametrize("guard", ["retries >= MAX", "n<5", "!ready", "a && b"])
def test_a_condition_on_an_edge_is_not_dropped_in_silence(guard, tmp_path):
    path = tmp_path / "g.dot"
    path.write_text(f'digraph {{ a -> b [label="go [{guard}]"]; b -> a [label="cost [km]"] }}')
    with warns(f"the guard '{guard}' is dropped[^(]*read_machine"):
        ew.read(path)

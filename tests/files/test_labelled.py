import json

import networkx as nx
import pytest

import eventwalk as ew
from support import FAULTS, machine_from, outside, refuses


@pytest.mark.parametrize(
    ("body", "is_machine"),
    [
        ('a -> b [guard="x"]', True),
        ('a -> b [actions="x = 1"]', True),
        ("a -> b [op=insert, item=x]", True),
        ('a -> b [label="go / n++"]', True),
        ('a -> b [xlabel="delete(x)"]', True),
        ('a [label="insert(x)"]; a -> b [label="go [!x]"]', True),
        ('a [op=insert, item=x]; a -> b [label="[x]"]', True),
        ('a [label="On\\nx = true"]; a -> b [label="[x]"]', True),
        ('a [label="x = 1; y = 2"]; a -> b', True),
        ('a [label="insert(x); insert(y)"]; a -> b', True),
        ('a [label="insert(x)"]; a -> b [label="road [km]"]', False),
        ('a -> b [label="coin / beep"]; b -> a [label="insert coin"]', False),
        ('a -> b [label="x = 1", action=walk]', False),
        ('a [label="gini = 0.5\\nsamples = 9"]; a -> b', False),
        ('a [op=insert, item=x, label="insert(y); insert(z)"]; a -> b', False),
    ],
)
def test_which_files_are_machines(cli, body, is_machine):
    text = f"digraph {{ {body} }}"
    assert ("transitions" in cli("info - --json", stdin=text)) is is_machine
    assert "transitions" in cli("info - --machine --json", stdin=text)
    assert "transitions" not in cli("info - --no-machine --json", stdin=text)


@pytest.mark.parametrize(
    ("body", "start"),
    [
        ("a -> b; s [shape=point]; s -> b", "s"),
        ("a -> b; s [style=invis]; s -> b", "s"),
        ('a -> b; s [shape=none, label=""]; s -> b', "s"),
        ("a -> b; s [label=Start]; s -> b", "s"),
        ("a -> start -> a", "start"),
        ("a -> b -> e; e [shape=point]", "a"),
        ("node [shape=point]; a -> b -> a", "a"),
    ],
)
def test_the_start(body, start):
    assert machine_from(f"digraph {{ {body} }}").start == start


def test_actions_on_a_start():
    assert ew.check(
        machine_from('digraph { Start [label="n = 3"]; Start -> a }'), "a", where="n == 3"
    )
    with pytest.warns(ew.EventGraphWarning, match="'n = 3' never runs"):
        machine_from('digraph { s [label="n = 3"]; s -> a }')


def test_exit_then_own_then_entry_actions():
    machine = machine_from(
        'digraph { a [label="A\\nexit / n = 1"]; b [label="B\\nn *= 5"]; a -> b [label="/ n++"] }'
    )
    assert ew.check(machine, "B", where="n == 10")


def test_an_attribute_wins_over_the_label():
    text = 'digraph { a -> b [label="go [x] / x = true", guard="!x"] }'
    with pytest.warns(ew.EventGraphWarning, match="the guard '!x' is used, not the label's 'x'"):
        assert machine_from(text).transitions == (ew.Transition("go", "a", "b", "!x", "x = true"),)


def test_events_are_read_as_in_an_event_graph():
    text = 'graph { q0 -- i1 -- x -- y -- z; x [label="Add milk"]; y [label="Remove milk"] }'
    machine = machine_from(text)
    assert (machine.variables, len(machine.transitions)) == ((1, "milk"), 8)
    prose = ew.read_machine(FAULTS / "machines" / "prose_names.dot")
    assert (prose.variables, list(ew.check(prose, "Get quote").walk())) == ((), ["a", "b", "c"])


def test_a_drawing_is_known_by_its_labels():
    machine = ew.read_machine(FAULTS / "machines" / "yed_names.graphml")
    assert (machine.nodes, list(ew.check(machine, "n1").walk())) == (
        ("Idle", "Busy"),
        ["Idle", "Busy"],
    )


@pytest.mark.parametrize("format", ["graphml", "gexf", "gml", "json", "csv"])
def test_any_graph_format_holds_a_machine(format, tmp_path):
    graph, path = nx.MultiDiGraph(), tmp_path / f"m.{format}"
    graph.add_edge("0", "0", label="up [n < 2] / n++", guard="")
    graph.add_edge("0", "0", label="rest", guard="")
    graph.add_edge("0", "1", label="out", guard="n == 2")
    if format == "json":
        path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    elif format == "csv":
        nx.to_pandas_edgelist(graph).to_csv(path, index=False)
    else:
        getattr(nx, f"write_{format}")(graph, path)
    steps = ew.shortest_walk(ew.read_machine(path), 1).transitions()
    assert [step.name for step in steps] == ["up", "up", "out"]


def test_read_gives_only_event_graphs():
    with refuses("is a state machine, not an event graph; read_machine reads it"):
        ew.read(FAULTS.parent.parent / "examples" / "login.mmd")


@pytest.mark.parametrize(
    ("file", "transitions"),
    [
        ("Login.graphml", 9),
        ("Login.json", 9),
        ("UC01.graphml", 12),
        ("auth.json", 15),
        ("petClinic.json", 25),
        ("Graph178.graphml", 151),
    ],
)
def test_public_models_need_no_flag(cli, file, transitions):
    facts = cli(f"info {outside(f'models/{file}')} --json")
    assert (facts["transitions"], facts["unreachable"], facts["undecided"]) == (
        transitions,
        [],
        None,
    )

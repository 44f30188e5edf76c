import csv
import itertools
import json
import re
import subprocess
import sys
from collections import Counter
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import eventwalk as ew
from eventwalk._api.wrapper import unwrapped
from eventwalk._covering import exhaustive, planning
from eventwalk._covering.distances import distances
from eventwalk._model.arcs import Arcs
from eventwalk._unfolding import unfolding
from support import FIXTURES, ROOT, graph_of, labelled, machines, models, outside, randoms, refuses

fewer = settings(max_examples=settings().max_examples // 2)


def assert_covers(plain, machine, plan, strength=0):
    """By an independent replay. Gives the flags and the strength that they allow."""
    flags = sorted(unwrapped(machine).flags)
    strength = min(strength, len(flags))
    names = [[step.name for step in walk] for walk in plan.walks]
    visited = {plain.start, *(state for walk in names for state in plain.replay(walk))}
    assert (set().union(*names), plan.steps) == (plain.taken, sum(map(len, names)))
    assert all(names)
    assert {step.name for step in plan.unreachable} == {e.name for e in plain.edges} - plain.taken
    seen, possible = (
        set().union(*(plain.combinations(state, flags, strength) for state in states))
        for states in (visited, plain.states)
    )
    assert seen == possible
    patterns = [
        plain.start[1]._replace(**dict(zip(flags, values)))
        for values in itertools.product((0, 1), repeat=len(flags))
    ]
    states = itertools.product(plain.nodes, patterns)
    everything = set().union(*(plain.combinations(state, flags, strength) for state in states))
    assert Counter(plan.impossible) == Counter(everything - possible)
    assert plan.optimal == (plan.lower_bound == plan.steps)
    return flags, strength


def assert_shortest(plain, plan, *combinations):
    single = plain.shortest_cover(*combinations)
    fewest = plain.shortest_cover(*combinations, restarts=True) if single is None else single
    assert (plan.steps, plan.optimal, len(plan.walks) <= 1) == (fewest, True, single is not None)


@fewer
@given(machines(most_nodes=4) | machines(most_nodes=3, cyclic=True, guards=0.7))
def test_small_machines_get_a_shortest_cover(pair):
    plan = ew.cover(pair[1])
    assert_covers(*pair, plan)
    assert_shortest(pair[0], plan)


@fewer
@given(machines(most_nodes=3, cyclic=True))
def test_flows_alone_are_shortest_where_they_say_so(pair):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exhaustive, "MAX_POSSIBLE", 0)
        plan = ew.cover(pair[1], time_limit=0.3)
    assert_covers(*pair, plan)
    fewest = pair[0].shortest_cover(restarts=len(plan.walks) > 1)
    assert plan.lower_bound <= fewest <= plan.steps


@fewer
@given(machines(most_nodes=2))
def test_also_with_a_strength(pair):
    plan = ew.cover(pair[1], strength=2)
    flags, strength = assert_covers(*pair, plan, 2)
    if len(pair[0].states) < 12:
        assert_shortest(pair[0], plan, flags, strength)


@fewer
@given(machines(most_nodes=7) | machines(most_nodes=5, cyclic=True))
def test_without_the_exact_search_covers_are_whole_and_bounds_hold(pair):
    plain, machine = pair
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(planning, "EXACT_RULES", 0)
        plans = [ew.cover(machine, strength) for strength in range(4)]
    for strength, plan in enumerate(plans):
        assert_covers(plain, machine, plan, strength)
        assert plan.lower_bound <= plan.steps
    if len(plain.taken) < 9:
        assert plans[0].lower_bound <= plain.shortest_cover(restarts=len(plans[0].walks) > 1)


@given(models("any", "directed"))
def test_an_event_graph_gets_the_postmans_walk(model):
    plan = ew.cover(graph_of(model))
    (walk,), arcs = plan.walks, nx.DiGraph(list(model.arcs))
    assert [step.source for step in walk] == [0, *(step.target for step in walk[:-1])]
    assert {step[1:3] for step in walk} == set(model.arcs)
    nx.set_edge_attributes(arcs, 1, "weight")
    demands = {node: arcs.out_degree(node) - arcs.in_degree(node) - (node == 0) for node in arcs}
    arcs.add_edges_from([(node, "end") for node in demands])
    nx.set_node_attributes(arcs, demands | {"end": 1}, "demand")
    assert (plan.steps, plan.optimal) == (len(model.arcs) + nx.min_cost_flow_cost(arcs), True)


@pytest.mark.parametrize(
    ("file", "steps"),
    [
        *(("Login.graphml", 9), ("Login.json", 9), ("UC01.graphml", 17)),
        *(("auth.json", 15), ("petClinic.json", 26), ("Graph178.graphml", 215)),
    ],
)
def test_public_models(cli, file, steps):
    plan = cli(f"cover {outside(f'models/{file}')} --json")
    assert (plan["steps"], plan["optimal"], len(plan["walks"]), plan["unreachable"]) == (
        steps,
        True,
        1,
        [],
    )


def test_many_flags_are_combined_in_pairs_without_listing_their_states():
    flags = [f"f{k:02}" for k in range(40)]
    loops = [f"a -> a: / {flag} = {value}" for flag in flags for value in ("true", "false")]
    plan = ew.cover(labelled(*loops, "a -> b: / f00 = false", "b -> a"), strength=2)
    true, seen = set(), set()
    for step in plan.walks[0]:
        flag, _, value = step.actions.partition(" = ")
        true = true | {flag} if value == "true" else true - {flag}
        seen |= {
            (step.target, *pair)
            for pair in itertools.combinations([(f, f in true) for f in flags], 2)
        }
    assert (len(plan.impossible), len(seen)) == (39 * 2, 2 * 780 * 4 - 39 * 2)
    assert {(c.node, c.has[0]) for c in plan.impossible} == {("b", "f00")}
    with refuses(r"strength 5 makes 42,112,512 combinations .* lower strength"):
        ew.cover(labelled(*loops, "a -> b"), strength=5)


def test_a_counter_without_bound(monkeypatch):
    monkeypatch.setattr(unfolding, "MAX_STATES", 900)
    edges = "a -> a: up / n++", "a -> a: down [n > 0] / n--", "a -> b: out [n == 5]", "z -> a: lost"
    plan = ew.cover(labelled(*edges))
    assert (plan.steps, plan.optimal, [step.name for step in plan.unreachable]) == (
        8,
        True,
        ["lost"],
    )
    with pytest.warns(ew.EventGraphWarning, match="1 transition may be missing"):
        plan = ew.cover(labelled(*edges, "a -> c: [n < 0]"))
    assert (plan.steps, plan.optimal, len(plan.unreachable), bool(plan.undecided)) == (
        8,
        False,
        1,
        True,
    )


def test_out_of_time_the_cover_is_still_whole():
    edges = [
        f"{k} -> {k * m % 30}: t{k}x{m} [n != {m}] / n = (n + 1) % 9"
        for k in range(30)
        for m in (1, 2)
    ]
    machine = labelled(*edges, *(f"{k} -> {(k + 1) % 30}" for k in range(30)))
    plan = ew.cover(machine, time_limit=1e-6)
    taken = {step for walk in plan.walks for step in ew.run(machine, walk=walk).transitions()}
    assert taken == set(machine.transitions)
    assert 90 <= plan.lower_bound <= plan.steps


def test_the_steps_as_files(cli, tmp_path):
    text = 'digraph { a -> b [label="=SUM(1, 2)"]; a -> c }'
    plan = cli("cover - --output steps.json --json", stdin=text)
    assert json.loads((tmp_path / "steps.json").read_text()) == plan
    cli("cover - --output steps.csv", stdin=text)
    header, *rows = csv.reader((tmp_path / "steps.csv").read_text().splitlines())
    assert header == ["walk", "step", "name", "source", "target"]
    assert {tuple(row[1:]) for row in rows} == {("1", "'=SUM(1, 2)", "a", "b"), ("1", "", "a", "c")}


@pytest.mark.parametrize("name", ["steps.csv", "steps.json"])
def test_the_files_keep_their_format(cli, tmp_path, name):
    cli(f"cover - --output {name}", stdin='digraph { a -> b [label="go, now"]; b -> c; c -> b }')
    assert (tmp_path / name).read_text() == (FIXTURES / name).read_text()


def test_the_manuals_pytest_example_passes_and_can_fail(tmp_path):
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs/cover.md").read_text(), re.S)[1]
    (tmp_path / "test_right.py").write_text(example)
    (tmp_path / "test_wrong.py").write_text(example.replace("tries == 3", "tries == 4"))
    # What pytest prints depends on the terminal and on $CI; its report does not.
    report = tmp_path / "report.xml"
    options = "-p", "no:cacheprovider", f"--junitxml={report}"
    subprocess.run([sys.executable, "-m", "pytest", *options, tmp_path], cwd=ROOT)
    outcomes = {
        case.get("classname").rpartition(".")[2]: [outcome.tag for outcome in case]
        for case in ElementTree.parse(report).iter("testcase")
    }
    assert outcomes == {"test_right": [], "test_wrong": ["failure"]}


def test_a_cover_is_drawn(tmp_path):
    plan = ew.cover(labelled("a -> b: left / n = 1", "a -> c: right", "b -> c: shut [n == 0]"))
    ew.draw(plan, tmp_path / "cover.svg")
    picture = (tmp_path / "cover.svg").read_text()
    assert all(text in picture for text in ("(1.1)", "(2.1)", "(never)", "2 steps in 2 walks"))


@settings(max_examples=20)
@given(randoms)
def test_distances_agree_with_networkx(rng):
    graph = nx.gnm_random_graph(40, rng.randrange(120), rng.randrange(99), directed=True)
    tails, heads = np.array([*graph.edges, (0, 0)], np.int32).T
    arcs, lengths = Arcs.of(40, tails, heads, None), dict(nx.all_pairs_shortest_path_length(graph))
    sources, targets = rng.choices(range(40), k=300), rng.choices(range(40), k=9)
    found = distances(arcs.starts, arcs.heads, np.array(sources), np.array(targets), 99)
    assert found.tolist() == [[lengths[one].get(other, 99) for other in targets] for one in sources]

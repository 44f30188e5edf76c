import networkx as nx
import pytest
from hypothesis import given

from eventwalk._api.wrapper import unwrapped
from eventwalk._unfolding import review_graph, review_machine, unfolding
from support import FAULTS, graph_of, labelled, machines, models


@given(machines())
def test_a_review_agrees_with_a_plain_search(pair):
    plain, review = pair[0], review_machine(unwrapped(pair[1]))
    reached, lost = (
        {n for n, _ in plain.states},
        [e for e in plain.edges if e.name not in plain.taken],
    )
    assert [step.name for step in review.unreachable] == [edge.name for edge in lost]
    assert [s.name for s in review.never_enabled] == [e.name for e in lost if e.source in reached]
    assert set(review.unreachable_nodes) == set(plain.nodes) - reached
    assert set(review.dead_ends) == {
        node for (node, _), ways in plain.states.out_degree if not ways
    }
    parts = [p for p in nx.attracting_components(plain.states) if plain.states.subgraph(p).edges]
    everything = (
        reached
        if any(e.target == "s0" for e in plain.edges if e.source in reached)
        else reached - {"s0"}
    )
    traps = {frozenset(node for node, _ in part) for part in parts} - {frozenset(everything)}
    assert set(map(frozenset, review.traps)) == traps


@given(models("one-way"))
def test_the_review_of_an_event_graph(model):
    review, arcs = review_graph(unwrapped(graph_of(model))), nx.DiGraph(list(model.arcs))
    reached = nx.descendants(arcs, 0) | {0}
    assert set(review.unreachable_nodes) == set(arcs) - reached
    assert {s[1:3] for s in review.unreachable} == {a for a in arcs.edges if a[0] not in reached}
    assert set(review.dead_ends) == {node for node in reached if not arcs[node]}
    for trap in review.traps:
        assert all(nx.descendants(arcs, node) | {node} == set(trap) < reached for node in trap)


def test_an_unfinished_review_claims_only_what_it_knows(monkeypatch):
    monkeypatch.setattr(unfolding, "MAX_STATES", 500)
    machine = labelled("a -> a: / n++", "a -> a: / n--", "a -> b: far [n > 9000]", "z -> a: lost")
    review = review_machine(unwrapped(machine))
    assert ([step.name for step in review.unreachable], review.unreachable_nodes) == (
        ["lost"],
        ["z"],
    )
    assert (review.traps, review.dead_ends, "stopped" in review.undecided) == ([], [], True)


@pytest.mark.parametrize("flag", ["", "--machine"])
def test_the_faults(cli, flag):
    trap, lost = (
        cli(f"info {FAULTS}/machines/{n}.dot {flag} --json") for n in ("trap", "unreachable")
    )
    assert (trap["traps"], trap["unreachable"], trap["dead_ends"]) == ([["b", "q"]], [], [])
    assert (lost["traps"], lost["unreachable_nodes"]) == ([], ["legacy"])
    assert lost["unreachable"] == [{"name": "", "source": "legacy", "target": "idle"}]

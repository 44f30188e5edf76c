import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import eventwalk as ew
from eventwalk._api.wrapper import unwrapped
from eventwalk._deciding import certifying_walk as expansion
from eventwalk._deciding.proofs import Barrier, Escape, Exhaustion, Nowhere, Tree, Walk
from oracles import Model, subsets
from support import EXAMPLES, graph_of, models, outside, random_constraints, randoms, refuses


def along_the_tree(verdict):
    """The walk that a graph too large for the greedy one would get."""
    question, proof = unwrapped(verdict).question, unwrapped(verdict).proof
    pieces = expansion._along_tree(question, proof, *expansion._itinerary(question, proof))
    return np.concatenate(list(pieces)).tolist()


def assert_proves(model, verdict, possible, start, befores, at, has, lacks):
    assert verdict.possible is possible
    assert verdict.verify()
    assert str(verdict).startswith("Yes" if possible else "No")
    if possible:
        walks = [list(verdict.walk())]
        walks += [along_the_tree(verdict)] if isinstance(unwrapped(verdict).proof, Tree) else []
        for walk, before in itertools.product(walks, befores):
            end, active = model.end_of(walk, before)
            assert (walk[0], end, has - active, lacks & active) == (start, at, set(), set())
            assert len(walk) - 1 <= len(model.events) * (len(model.items) + 1)
    elif verdict.barrier:
        red = {("delete", x) for x in has} | {("insert", x) for x in lacks}
        assert all(model.events[node] in red for node in verdict.barrier)
        routes = nx.DiGraph(list(model.arcs))
        routes.remove_nodes_from(verdict.barrier)
        if at not in verdict.barrier:
            near = [model.events[node] for node in nx.ancestors(routes, at) | {at}]
            touched = {event[1] for event in near if event and event[0] != "query"}
            assert not touched & {model.events[node][1] for node in verdict.barrier}
    else:
        assert model.directed


@given(models("any", "any", "cycle", "path", "directed", "directed"))
def test_every_state_against_the_sink(model):
    graph, everything = graph_of(model), frozenset(model.items)
    for at, active in model.decorated:
        verdict, possible = ew.check(graph, at, active), (at, active) in model.sink
        befores = [frozenset(), everything]
        assert_proves(model, verdict, possible, at, befores, at, active, everything - active)


@given(models("any", "path", "directed"), randoms)
def test_partial_questions(model, rng):
    graph = graph_of(model)
    for at in graph.nodes:
        has, lacks = random_constraints(rng, model.items)
        possible = any(v == at and has <= x and not lacks & x for v, x in model.sink)
        verdict = ew.check(graph, at, has=has, lacks=lacks)
        assert_proves(model, verdict, possible, at, [has, lacks], at, has, lacks)


@given(models("any", "path", "directed", "one-way"), randoms)
def test_every_state_from_a_start(model, rng):
    graph, everything = graph_of(model), frozenset(model.items)
    start, before = rng.choice(graph.nodes), rng.choice(subsets(model.items))
    reached = model.distances((start, before))
    for at, active in model.decorated:
        verdict = ew.check(graph, at, active, start=start, start_active=before)
        possible = (at, active) in reached
        assert_proves(model, verdict, possible, start, [before], at, active, everything - active)
    for at in graph.nodes:
        has, lacks = random_constraints(rng, model.items)
        possible = any(v == at and has <= x and not lacks & x for v, x in reached)
        verdict = ew.check(graph, at, has=has, lacks=lacks, start=start, start_active=before)
        assert_proves(model, verdict, possible, start, [before], at, has, lacks)


@given(models("any", "directed"), randoms)
def test_no_forged_proof_of_a_wrong_verdict_passes(model, rng):
    graph, size = graph_of(model), len(model.events)
    at, active = rng.choice(list(model.decorated))
    verdict = ew.check(graph, at, active)
    if verdict:
        forgeries = [Barrier(np.array(list(nodes), int)) for nodes in subsets(range(size))]
        forgeries += [Exhaustion(), Escape(rng.randrange(size))]
    else:
        parents = nx.predecessor(nx.Graph(list(model.arcs)), at)
        forgeries = [
            Tree(
                np.array(list(parents)),
                np.array([rng.choice(parents[v] or [v]) for v in graph.nodes]),
            ),
            Tree(np.array([at, *rng.sample(range(size), size - 1)]), np.full(size, at)),
        ]
        walk = ew.random_walk(graph, 60, start=at, seed=1)
        forgeries += [Walk(walk[: end + 1]) for end in np.flatnonzero(walk == at)]
    assert not any(replace(unwrapped(verdict), proof=forgery).verify() for forgery in forgeries)


def test_each_corruption_of_a_true_proof_is_caught():
    verdict = ew.check(ew.path(["d2", "i1", None, "i2", "d1"]), 2, [1, 2])
    order, parent = [2, 1, 3, 0, 4], [1, 2, 2, 2, 3]

    def passes(order, parent):
        return replace(unwrapped(verdict), proof=Tree(np.array(order), np.array(parent))).verify()

    assert passes(order, parent)
    assert not passes([2, 1, 0, 3, 4], parent), "a red node comes before its key"
    assert not passes([2, 1], parent), "an item is never met"
    assert not passes([1, 2, 3, 0, 4], [1, 1, 1, 2, 3]), "the root is another node"
    assert not passes(order, [2, 2, 2, 2, 3]), "a parent is no neighbor"
    assert not passes(order, [1, 0, 2, 2, 3]), "a parent comes later"
    assert not passes([*order, 1], parent), "a node comes twice"
    assert not passes([*order, 9], parent), "there is no such node"
    walks = {(2, 1, 2, 3, 2): True, (2, 1, 3, 2): False, (1, 2, 3, 2): False, (2, 3, 2): False}
    for walk, good in walks.items():
        assert replace(unwrapped(verdict), proof=Walk(np.array(walk))).verify() is good


def test_the_misprint_in_the_paper():
    graph = ew.read(EXAMPLES / "paper.dot")
    assert ew.check(graph, "d2", [2]).barrier == {"d2"}
    assert list(ew.check(graph, "d2", []).walk()) == ["d2", "i2", "d1", "i2", "d2"]


def test_a_walk_makes_no_pointless_returns():
    graph = ew.cycle([f"i{x}" for x in range(50)])
    assert len(list(ew.check(graph, 0, range(50)).walk())) == 51


def test_a_quadratic_walk_is_expanded_lazily():
    m = 200_000
    verdict = ew.check(ew.generate("lower-bound", m), m, np.arange(1, m, 2))
    assert verdict.verify()
    assert list(itertools.islice(verdict.walk(), 3)) == [m, m - 1, m - 2]


def test_explanations_use_the_users_names():
    graph = ew.read(EXAMPLES / "plant.dot")
    assert str(ew.check(graph, "dock", has=["heater"], lacks=["pump"])) == (
        "No: in the long run, a walk is never at dock with heater active but pump inactive. "
        "Every route to dock from a node that inserts heater passes one of intake "
        "(inserts pump) and cutoff (deletes heater), and no node on the rest of the way "
        "undoes that."
    )


def diamonds(stages):
    """A one-way ring of stages. Each stage is a choice between paths with these labels."""
    graph = nx.DiGraph()
    for number, choices in enumerate(stages):
        for branch, labels in enumerate(choices):
            nodes = [(number, branch, place) for place in range(len(labels))]
            graph.add_nodes_from((node, {"label": label}) for node, label in zip(nodes, labels))
            nx.add_path(graph, [number, *nodes, (number + 1) % len(stages)])
    return ew.from_networkx(graph)


def test_a_case_that_the_fringe_search_gets_wrong():
    """Each lap first deletes both items, and then inserts only one."""
    graph = diamonds([[["d1", "d2"]], [["i1"], ["i2"]]])
    verdict = ew.check(graph, 0, [1, 2])
    assert (verdict.possible, verdict.barrier, verdict.verify()) == (False, None, True)
    assert "exhaustive search" in str(verdict)
    assert ew.check(graph.undirected(), 0, [1, 2])


def test_out_of_time_is_undecided():
    holes = [[[f"i{pigeon}"] for pigeon in range(25)] for _ in range(24)]
    graph = diamonds([[[f"d{pigeon}" for pigeon in range(25)]], *holes])
    verdict = ew.check(graph, 0, range(25), time_limit=0.05)
    assert (verdict.possible, bool(verdict), verdict.verify()) == (None, False, False)
    best = ew.shortest_walk(graph, 0, range(25), time_limit=0.05)
    assert (best.nodes, best.optimal) == (None, False)


def test_a_one_way_start():
    graph = ew.read(EXAMPLES / "session.dot")
    assert ew.check(graph, "home", ["admin"], start="start")
    assert ew.check(graph, "start", [], start="home").verify()
    with pytest.warns(ew.EventGraphWarning, match="one recurrent part, 7 nodes of 8"):
        assert ew.check(graph, "home", ["admin"])
    with pytest.warns(ew.EventGraphWarning):
        never = ew.check(graph, "start", [])
    assert (never.possible, never.verify()) == (False, True)


@pytest.mark.parametrize(
    ("edges", "message"),
    [([(0, 1), (0, 2), (1, 1), (2, 2)], "2 recurrent parts"), ([(0, 1), (1, 2)], "dead end")],
)
def test_the_long_run_needs_one_recurrent_part(edges, message):
    graph = graph_of(Model((("insert", 1),) * 3, tuple(edges), directed=True))
    for ask in (ew.count, ew.limit, lambda g: ew.check(g, 1, [1]), lambda g: ew.sample(g, 1)):
        with refuses(message):
            ask(graph)


def test_bad_questions():
    graph = ew.path(["insert pump", "delete pump"])
    with refuses("'pump' is in both"):
        ew.check(graph, 0, has=["pump"], lacks=["pump"])
    with refuses("'pmp'; the nearest is 'pump'"):
        ew.check(graph, 0, ["pmp"])
    with refuses("either"):
        ew.check(graph, 0, [], has=[])
    with refuses("say what to check"):
        ew.check(graph)
    with refuses("needs a start"):
        ew.check(graph, 0, [], start_active=[])
    with refuses("only a yes has a walk"):
        ew.check(graph, 0, []).walk()
    with refuses("node 'c' is outside .*largest_component"):
        ew.check(ew.from_networkx(nx.Graph([("i1", "d1"), ("c", "d")])), "i1", [1])


def test_the_end_of_the_order_book():
    trace = ew.read_trace(outside("traces/order_book.csv"))
    graph, events = ew.learn(trace), list(trace)
    end = next(node for node in graph.nodes if graph.event(node) == events[-1])
    first, final = [events[0][1]], ew.replay(trace).active
    verdict = ew.check(graph, end, final, start=0, start_active=first)
    assert ew.run(graph, walk=verdict.walk(), start_active=first).active == final


def test_verifying_an_exhaustive_search_keeps_its_time_limit():
    source = nx.DiGraph([(0, "d1"), ("d1", "d2"), ("d2", "i1"), ("d2", "i2"), ("i1", 0), ("i2", 0)])
    verdict = ew.check(ew.from_networkx(source), 0, [1, 2])
    assert (verdict.possible, verdict.barrier) == (False, None)
    assert (verdict.verify(time_limit=0), verdict.verify(time_limit=60)) == (None, True)


@given(models("any", "cycle", "path", "directed"), randoms)
def test_any_node_of_the_sink(model, rng):
    graph, (has, lacks) = graph_of(model), random_constraints(rng, model.items)
    lengths = [model.shortest_certificate(at, has, lacks) for at in graph.nodes]
    possible = any(has <= active and not lacks & active for _, active in model.sink)
    verdict = ew.check(graph, has=has, lacks=lacks)
    assert (verdict.possible, verdict.verify()) == (possible, True)
    if possible:
        best = ew.shortest_walk(graph, has=has, lacks=lacks)
        assert (len(best.nodes) - 1, best.optimal) == (min(set(lengths) - {None}), True)
        for walk in (list(verdict.walk()), best.nodes):
            active = model.end_of(walk, lacks)[1]
            assert (walk[0], has - active, lacks & active) == (walk[-1], set(), set())
    else:
        assert "at any node" in str(verdict)


@given(models("any", "path", "one-way"), randoms)
def test_any_node_from_a_start(model, rng):
    graph, (has, lacks) = graph_of(model), random_constraints(rng, model.items)
    start, before = rng.choice(graph.nodes), random_constraints(rng, model.items)[0]
    question = {"has": has, "lacks": lacks, "start": start, "start_active": before}
    reached = model.distances((start, before))
    lengths = [steps for (_, x), steps in reached.items() if has <= x and not lacks & x]
    verdict, best = ew.check(graph, **question), ew.shortest_walk(graph, **question)
    assert (verdict.possible, verdict.verify()) == (bool(lengths), True)
    assert (best and len(best.nodes) - 1) == min(lengths, default=None)
    if verdict:
        assert not Nowhere().proves(unwrapped(verdict).question)


@given(models("any", "one-way"))
def test_without_a_condition_the_question_is_reachability(model):
    graph, reached = graph_of(model), {node for node, _ in model.distances((0, frozenset()))}
    for at in graph.nodes:
        verdict = ew.check(graph, at)
        assert (verdict.possible, verdict.verify()) == (at in reached, True)


def test_nodes_answer_to_their_labels(tmp_path):
    (tmp_path / "g.dot").write_text(
        'digraph { s [label=Boot]; a [label="Front\\ndoor"]; 7 [label=twin]; c [label=twin]; '
        'i [label="insert(x)"]; d [label=a]; s -> a -> 7 -> c -> i -> d -> a }'
    )
    graph = ew.read(tmp_path / "g.dot")
    assert list(ew.check(graph, "Front door", start="Boot").walk()) == ["s", "a"]
    assert (graph.event("insert(x)"), graph.neighbors("a")) == (("insert", "x"), ["7"])
    with pytest.warns(ew.EventGraphWarning, match="recurrent"):
        found = ew.check(graph, "Front door", has=["x"]), ew.count(graph, "Front door").value
    assert (found[0].possible, found[1]) == (True, 1)
    with refuses("'twin' labels '7' and 'c'"):
        ew.check(graph, "twin")

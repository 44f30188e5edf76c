"""Each way of solving against the decorated chain, and on larger graphs against dense algebra."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import eventwalk as ew
from eventwalk._limit import dipoles, equilibrium, ordering, sample, solving
from eventwalk._limit.iteration import Iteration
from oracles import Model
from support import assert_fits, graph_of, random_constraints, random_model, randoms, refuses

METHODS = {
    "sweep": {"_SWEPT": 0},
    "solves": {"_SWEPT": 1},
    "iteration": {"ITERATE_FROM": -100, "_ORDERED": 1e9, "_TRIAL": 2000},
}


def force(patch, method):
    """The nominal speeds make the choice."""
    for name, value in METHODS[method].items():
        patch.setattr(solving, name, value)
    patch.setattr(solving, "_SOLVES_A_SWEEP", 0)
    patch.setattr(ordering, "FEW_NODES", 3)
    patch.setattr(dipoles, "ROUND", 300)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=settings().max_examples // 3)
@given(rng=randoms)
def test_against_the_decorated_chain(method, rng):
    model = random_model(rng, rng.choice(["any", "cycle", "directed"]), weighted=rng.random() < 0.6)
    (has, lacks), at = random_constraints(rng, model.items), rng.choice([None, 0])
    with pytest.MonkeyPatch.context() as patch:
        force(patch, method)
        patch.setattr(equilibrium, "SEEDED_NODES", 0)
        result = ew.limit(graph_of(model), at, has=has, lacks=lacks)
    truth = {item: model.chance({item}, at=at) for item in model.items}
    assert result.probability == pytest.approx(truth, abs=1e-9)
    assert result.combination == pytest.approx(model.chance(has, lacks, at), abs=1e-9)


def by_dense_algebra(size, edges, weights, events, at):
    steps = np.zeros((size, size))
    np.add.at(steps, tuple(np.transpose(edges)), weights)
    steps /= steps.sum(axis=1, keepdims=True)
    share = np.linalg.solve((steps - np.eye(size)).T + 1, np.ones(size))
    back, found = steps.T * share / share[:, None], {}
    for item in {item for _, item in events}:
        own = np.array([each == item for _, each in events])
        inserts = [1.0 * (event == ("insert", item)) for event in events]
        chance = np.linalg.solve(np.eye(size) - back * ~own[:, None], inserts)
        found[item] = share @ chance if at is None else chance[at]
    return found


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=settings().max_examples // 10)
@given(rng=randoms)
def test_graphs_of_many_blocks(method, rng):
    size, directed = rng.randint(40, 150), rng.random() < 0.5
    tree = [(k, rng.randrange(max(0, k - rng.choice([1, 9, 999])), k)) for k in range(1, size)]
    chords = [tuple(rng.sample(range(size), 2)) for _ in range(rng.choice([0, 9, size]))]
    edges = tree + chords + [edge[::-1] for edge in tree + chords * (not directed)]
    weights = [rng.choice([1, 2, 3]) for _ in edges]
    weights = weights if directed else 2 * weights[: len(edges) // 2]
    items = rng.choice([5, size // 2])
    events = [(rng.choice(["insert", "delete"]), rng.randrange(items)) for _ in range(size)]
    graph = ew.from_arrays(edges, *zip(*events), directed=True, weights=weights)
    at = rng.choice([None, rng.randrange(size)])
    with pytest.MonkeyPatch.context() as patch:
        force(patch, method)
        chances = ew.limit(graph, at).probability
    assert chances == pytest.approx(by_dense_algebra(size, edges, weights, events, at), abs=1e-7)


@given(randoms)
def test_the_fill_is_foreseen(rng):
    graph = nx.connected_watts_strogatz_graph(rng.randint(5, 40), rng.choice([2, 4]), 0.3, seed=rng)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ordering, "FEW_NODES", 3)
        plan = ordering.elimination_of(ordering.pattern_of(nx.adjacency_matrix(graph)), 10**6)
    place = {node: index for index, node in enumerate(plan.order.tolist())}
    assert sorted(place) == sorted(graph)
    columns = np.split(plan.later, plan.starts[1:-1])
    for node, index in place.items():
        later = list(graph[node])
        assert sorted(map(place.get, later)) == [*columns[index]]
        assert all(plan.firsts[place[other]] <= index for other in later)
        graph.add_edges_from(nx.complete_graph(later).edges)
        graph.remove_node(node)


@pytest.mark.parametrize(("family", "size"), [("cycle", 30_000), ("tree", 30_000), ("grid", 100)])
def test_no_item_of_a_large_graph_needs_a_solve(monkeypatch, family, size):
    monkeypatch.setattr(ordering, "CHILD_FROM", 5000)
    graph = ew.generate(family, size, queries=0, seed=1)
    monkeypatch.setattr("eventwalk._limit.harmonic.by_solves", None)
    chances = ew.limit(graph, 0).probability
    monkeypatch.undo()
    for item in graph.items[:3]:
        assert chances[item] == pytest.approx(ew.limit(graph, 0, has=[item]).combination, abs=1e-8)


def expander(size, items, directed=False):
    chords = np.random.default_rng(1).integers(0, size, (2 * size, 2))
    edges = np.concatenate([chords, np.c_[np.arange(size), np.roll(np.arange(size), 1)]])
    ops = ["insert", "delete"] * items + [""] * (size - 2 * items)
    return ew.from_arrays(edges, ops, np.arange(size) // 2, directed=directed)


@pytest.mark.parametrize("directed", [False, True])
def test_an_expander_is_never_factorised(monkeypatch, directed):
    monkeypatch.setattr(solving, "Factors", None)
    graph = expander(20_000, 2, directed)
    assert ew.limit(graph, 1).probability[0] == pytest.approx(0, abs=1e-9)
    assert ew.limit(graph, 2).probability[1] == pytest.approx(1, abs=1e-9)


def test_what_fits_neither_way_is_refused_after_a_trial(monkeypatch):
    solves, solve = [], Iteration.solve
    monkeypatch.setattr(Iteration, "solve", lambda *given: solves.append(1) or solve(*given))
    monkeypatch.setattr(solving, "Factors", None)
    monkeypatch.setattr(solving, "MAX_SECONDS", 0.5)
    monkeypatch.setattr(solving, "_MULTIPLY", 1e-6)
    with refuses("past the hour .* factors would take .* iterating for each item would take"):
        ew.limit(expander(6000, 3000))
    assert len(solves) == 1


@pytest.mark.parametrize("shape", ["path", "cycle"])
@pytest.mark.parametrize("seed", range(6))
def test_samples_on_a_line_fit_the_decorated_chain(monkeypatch, shape, seed):
    monkeypatch.setattr(sample, "SEEDED_NODES", 0)
    monkeypatch.setattr(sample, "draw_states", None)
    rng = random.Random(seed)
    model = random_model(rng, shape, weighted=seed % 2)
    if shape == "path" and seed > 3:
        arcs = (*model.edges, *(edge[::-1] for edge in model.edges))
        model = Model(model.events, arcs, True, tuple(rng.choice([1, 3]) for _ in arcs))
    seen = Counter(ew.sample(graph_of(model), 10_000, seed=seed))
    assert seen.keys() <= model.sink
    assert_fits([seen[state] for state in model.stationary], list(model.stationary.values()))


@pytest.mark.parametrize(
    ("events", "weights", "fault"),
    [
        ((("insert", 1), ("delete", 1), ("insert", 2), ("delete", 2)), (1, 1e-30, 1), "floating"),
        (
            (("insert", 1), None, ("insert", 2), ("delete", 2)),
            (1, 1e-30, 1e-30),
            "item 2 so rarely",
        ),
    ],
)
def test_a_sample_that_would_not_end_is_refused(events, weights, fault):
    with refuses(fault):
        ew.sample(graph_of(Model(events, ((0, 1), (1, 2), (2, 3)), weights=weights)), 5)


def test_a_long_cycle_loses_no_digits():
    chances = ew.limit(ew.generate("cycle", 100_000, seed=1)).probability
    assert abs(np.array([*chances.values()]) - 0.5).max() < 1e-10

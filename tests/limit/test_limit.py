import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import eventwalk as ew
from eventwalk._api.wrapper import unwrapped
from eventwalk._limit import harmonic
from oracles import Model
from support import (
    EXAMPLES,
    assert_fits,
    graph_of,
    models,
    outside,
    random_constraints,
    random_model,
    randoms,
    refuses,
)


@pytest.mark.parametrize("shape", ["any", "path", "directed"])
@given(rng=randoms)
def test_against_the_decorated_chain(shape, rng):
    model = random_model(rng, shape, weighted=rng.random() < 0.6)
    graph, (has, lacks) = graph_of(model), random_constraints(rng, model.items)
    for at in (None, rng.choice(graph.nodes)):
        result = ew.limit(graph, at, has=has, lacks=lacks)
        truth = {item: model.chance({item}, at=at) for item in model.items}
        assert result.probability == pytest.approx(truth, abs=1e-9)
        assert result.expected_size == pytest.approx(sum(truth.values()))
        assert result.combination == pytest.approx(model.chance(has, lacks, at), abs=1e-9)
        assert result.exact


@given(models("any", "directed", weighted=True))
def test_items_with_a_factorisation_of_their_own(model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(harmonic, "MOST_DIPOLES", 2)
        chances = ew.limit(graph_of(model)).probability
    assert chances == pytest.approx({item: model.chance({item}) for item in model.items}, abs=1e-9)


def test_on_a_cycle_every_chance_is_a_half():
    chances = ew.limit(ew.generate("cycle", 3000, seed=1)).probability
    assert list(chances.values()) == pytest.approx([0.5] * 1000)


def drifting_path(size, events):
    """Every arc has its reverse, but the walk drifts to the right."""
    arcs = [(k + a, k + 1 - a) for k in range(size - 1) for a in (0, 1)]
    ops = tuple(events.get(node) for node in range(size))
    return graph_of(Model(ops, tuple(arcs), True, (9, 1) * (size - 1)))


def test_places_that_are_almost_never_visited():
    graph = drifting_path(200, {2: ("insert", 1), 6: ("delete", 1)})
    gamblers_ruin = (Fraction(1, 9) - Fraction(1, 9) ** 4) / (1 - Fraction(1, 9) ** 4)
    assert ew.limit(graph, 3).probability[1] == pytest.approx(float(gamblers_ruin), rel=1e-9)


def test_what_floating_point_cannot_do_is_refused():
    with refuses("floating point"):
        ew.limit(drifting_path(900, {2: ("insert", 1), 6: ("delete", 1)}))
    events = (("insert", 1), None, None, ("delete", 1))
    with refuses("floating point"):
        ew.limit(graph_of(Model(events, ((0, 1), (1, 2), (2, 3)), weights=(1, 1e-17, 1))))


def test_weight_zero_is_possible_but_never_happens():
    events = (None, ("insert", 1), ("delete", 1))
    graph = graph_of(Model(events, ((0, 1), (0, 2)), weights=(1, 0)))
    assert ew.check(graph, 0, [])
    with pytest.warns(ew.EventGraphWarning, match="recurrent part"):
        assert ew.limit(graph).probability == {1: 1}


def test_a_transient_node():
    graph = ew.read(EXAMPLES / "session.dot")
    with pytest.warns(ew.EventGraphWarning), refuses("never at node 'start'"):
        ew.limit(graph, "start")
    with pytest.warns(ew.EventGraphWarning):
        assert ew.count(graph, "start").value == 0


def test_a_combination_of_many_items_is_sampled():
    """In a clique, each item's nodes are met in a random order, independently of the others'."""
    events = [(op, x) for x in range(12) for op in ["insert"] * 9 + ["delete"]]
    clique = Model(tuple(events), tuple(nx.complete_graph(120).edges))
    result = ew.limit(graph_of(clique), has=range(12), seed=1)
    assert not result.exact
    assert result.low < 0.9**12 < result.high < result.low + 0.02


@pytest.mark.parametrize("shape", ["any", "path", "directed"])
@pytest.mark.parametrize("seed", range(6))
def test_samples_fit_the_decorated_chain(shape, seed):
    model = random_model(random.Random(seed), shape, weighted=seed % 2)
    seen = Counter(ew.sample(graph_of(model), 10_000, seed=seed))
    assert seen.keys() <= model.sink
    assert_fits([seen[state] for state in model.stationary], list(model.stationary.values()))


def test_samples_at_a_node():
    states = Counter(ew.sample(ew.path(["i1", None, None, "d1"]), 3000, at=1, seed=1))
    assert_fits([states[1, frozenset({1})], states[1, frozenset()]], [2 / 3, 1 / 3])
    assert ew.sample(ew.path(["i1", "d1"]), 0) == []


def test_the_order_book_agrees_with_a_long_run():
    graph = ew.learn(ew.read_trace(outside("traces/order_book.csv")))
    chances = np.array(list(ew.limit(graph).probability.values()))
    # Twenty thousand looks at a walk of 10⁸ steps, in batches long enough to be independent.
    batches, run = [], ew.run(graph, 10**6, seed=0)
    items = np.array(graph.items)
    ops, ranks = unwrapped(graph).events.ops, unwrapped(graph).events.updates
    where = np.searchsorted(items, unwrapped(graph).events.items.values)
    node, active = run.end, np.isin(items, list(run.active))
    for seed in range(1, 41):
        walk, total = ew.random_walk(graph, 2_500_000, seed=seed, start=node)[1:], 0
        for part in np.split(walk, 500):
            part = part[ranks[part] >= 0]
            active[where[ranks[part]]] = ops[part] == 1
            total += active
        batches.append(total / 500)
        node = walk[-1]
    error = np.std(batches, axis=0, ddof=1) / 40**0.5
    assert (abs(np.mean(batches, axis=0) - chances) <= 5 * error + 5e-4).all()
    assert error.max() < 0.02

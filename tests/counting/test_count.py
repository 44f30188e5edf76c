import itertools
import random

import pytest
from hypothesis import given

import eventwalk as ew
from benchmarks import hard_counts
from eventwalk._counting import sink_listing as sink
from oracles import Model
from support import graph_of, models, random_model, randoms, refuses


def assert_counts(model):
    graph = graph_of(model)
    assert ew.count(graph) == ew.Count(len(model.sink), True, len(model.sink), len(model.sink))
    assert ew.count(graph, distinct=True).value == len({active for _, active in model.sink})
    for at in graph.nodes:
        assert ew.count(graph, at).value == sum(node == at for node, _ in model.sink)


@pytest.mark.parametrize("shape", ["any", "cycle", "path", "directed"])
@given(rng=randoms)
def test_against_the_decorated_graph(shape, rng):
    assert_counts(random_model(rng, shape, most_nodes=13, most_items=5))


@given(models("any", "directed"))
def test_state_by_state(model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sink, "MAX_TABLE_BITS", 0)
        assert_counts(model)


@given(randoms)
def test_lines_with_one_insert_and_one_delete_an_item(rng):
    events = [(op, x) for op in ("insert", "delete") for x in range(rng.randint(1, 6))]
    events += [None] * rng.randint(1, 2)
    rng.shuffle(events)
    edges = [(k - 1, k) for k in range(1, len(events))] + [(0, len(events) - 1)] * rng.randrange(2)
    assert_counts(Model(tuple(events), tuple(edges)))


@pytest.mark.parametrize("m", [2, 3, 10, 500])
def test_the_mirror_cycle(m):
    graph = ew.generate("mirror", m)
    assert ew.count(graph).value == 2 ** (m + 2) - 2 * m - 4
    assert ew.count(graph, 0).value == 2 ** (m - 1)
    assert ew.count(graph, distinct=True) == ew.Count(2**m, True, 2**m, 2**m)


@pytest.mark.parametrize("seed", range(10))
def test_distinct_sets_on_a_path_count_the_solutions_of_a_formula(seed):
    """The reduction from #DNF in docs/counting.md."""
    rng, variables = random.Random(seed), range(4)
    terms = [{x: rng.random() < 0.5 for x in rng.sample(variables, 2)} for _ in range(3)]

    def distinct(gate, key):
        events = []
        for term in terms:
            left, right = (
                [
                    e
                    for x in variables
                    for e in (gate, ("insert" if term.get(x, side) else "delete", x))
                ]
                for side in (True, False)
            )
            events += [gate, *left[::-1], key, *right, gate]
        return ew.count(ew.path(events), distinct=True).value

    assignments = itertools.product([False, True], repeat=4)
    solutions = sum(any(all(a[x] == t[x] for x in t) for t in terms) for a in assignments)
    assert distinct("delete g", "insert g") - distinct(None, None) == solutions


@pytest.mark.parametrize("seed", range(8))
def test_states_on_a_tree_count_the_solutions_of_a_formula(seed):
    """The reduction from monotone 2-CNF in docs/counting.md."""
    rng = random.Random(seed)
    clauses = rng.sample(list(itertools.combinations(range(4), 2)), rng.randint(1, 3))
    variables = sorted({x for clause in clauses for x in clause})
    copies = len(variables) + 1
    legs = hard_counts.formula_legs(clauses, copies)
    tree, with_leaf = hard_counts.spider(legs), hard_counts.spider([*legs, [None]])
    at_root = ew.count(tree, 0, time_limit=None)
    choices = itertools.product([False, True], repeat=len(variables))
    true_sets = [set(itertools.compress(variables, choice)) for choice in choices]
    solutions = sum(all(true & set(clause) for clause in clauses) for true in true_sets)
    assert (tree.shape, at_root.exact) == ("tree", True)
    assert at_root.value >> copies * len(clauses) == solutions
    if len(clauses) < 3:
        assert ew.count(with_leaf).value - ew.count(tree).value == at_root.value


def test_a_count_beyond_any_float_prints():
    assert repr(ew.count(ew.generate("mirror", 15_000))) == "<Count: exactly 1.12718e+4516>"


def test_past_the_limits():
    with refuses("counted state by state"):
        ew.count(ew.learn(["i1", "i2", "d1", "d2"]), time_limit=0)

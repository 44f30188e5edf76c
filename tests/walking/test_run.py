import csv
import itertools
import warnings
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eventwalk as ew
from eventwalk._walking import batches as sources
from oracles import Model, play
from support import assert_fits, graph_of, models, outside, refuses

RING = ew.cycle(["i1", "q0", "i2", "d1", "d2"])
numbers = (
    st.integers(-3, 3)
    | st.integers(2**53 - 1, 2**53 + 1)
    | st.integers()
    | st.floats(allow_nan=False)
)
ops = st.sampled_from(["insert", "delete", "query"])


@given(st.lists(st.tuples(ops, numbers)) | st.lists(st.tuples(ops, st.text(max_size=2))))
def test_replay_agrees_with_a_sorted_list(trace):
    run = ew.replay(trace)
    assert (run.answers.tolist(), run.active) == play(trace)


@pytest.mark.parametrize(
    ("items", "dtype"),
    [
        ([1, 2], "int64"),
        ([1, 2.5], "float64"),
        ([2**70], "O"),
        ([2**53 + 1, 0.5], "O"),
        (["a"], "O"),
    ],
)
def test_the_type_of_the_answers(items, dtype):
    run = ew.replay([(op, item) for op in ("insert", "query") for item in items])
    assert (run.answers.dtype, run.answers.tolist()) == (dtype, items)


def test_numbers_and_text_mix_unless_they_must_be_ordered():
    assert ew.replay(["insert a", "i1"]).active == {"a", 1}
    with refuses(r"cannot order 1 \(step 2\) and 'a' \(step 1\)"):
        ew.replay(["insert a", "i1", "q2"])


def test_the_start_nodes_event_is_not_applied():
    run = ew.run(RING, walk=[0, 1])
    assert (run.answers.tolist(), run.active, run.end, run.steps) == ([None], frozenset(), 1, 1)
    assert ew.run(RING, 0, start=2, start_active=np.array([1.0])).active == {1}


@pytest.mark.parametrize(
    "form", [list, iter, np.array, np.float32, np.uint8, lambda w: np.repeat(w, 2)[::2]]
)
def test_a_walk_in_any_form(form):
    assert ew.run(RING, walk=form([1, 2, 1, 0, 1])).answers.tolist() == [2, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"walk": [0, 1, 3]}, "step 2: there is no edge from 1 to 3; .* 0 and 2"),
        ({"walk": [0, 0]}, "step 1: there is no edge from 0 to 0"),
        ({"walk": [3, 4, 5]}, "step 2: there is no node 5; the nearest is 4"),
        ({"walk": [1, 0, -1]}, "step 2: there is no node -1"),
        ({"walk": [1, 0, 2**32 + 1]}, "step 2: there is no node"),
        ({"walk": [0, 1.5]}, "no node 1.5"),
        ({"walk": [0, [1]]}, "no node"),
        ({"walk": np.zeros((2, 2), int)}, "no node"),
        ({"walk": []}, "empty"),
        ({"walk": "01"}, "sequence of nodes"),
        ({"walk": [0], "start": 1}, "starts at node 0"),
        ({"walk": [0], "steps": 1}, "either steps"),
        ({}, "either steps"),
        ({"steps": -1}, "steps must be"),
        ({"steps": 1, "seed": "x"}, "seed must be"),
        (
            {"steps": 1, "start_active": [0]},
            "no node inserts or deletes the item 0; the nearest is 1",
        ),
        ({"steps": 1, "start_active": 1}, "collection"),
        ({"steps": 1, "engine": "splay"}, "unknown engine"),
        ({"steps": 1, "epsilon": 0}, "epsilon must be"),
    ],
)
def test_bad_input(options, message):
    with refuses(message):
        ew.run(RING, **options)


def test_a_path_has_no_closing_edge():
    with refuses("step 3: there is no edge from 2 to 0"):
        ew.run(ew.path(["i1"] * 3), walk=[0, 1, 2, 0])


@pytest.mark.parametrize("step", [sources.BATCH - 1, sources.BATCH, sources.BATCH + 1])
def test_a_bad_hop_at_the_border_of_a_batch(step):
    walk = np.arange(2 * sources.BATCH)
    walk[step:] += 1
    with refuses(f"step {step}:"):
        ew.run(RING, walk=walk % 5)


@pytest.mark.parametrize("jump", [0, 2, -2, 3, 2**32 + 1, -(2**63) + 1])
def test_a_bad_hop_anywhere_on_a_long_cycle(jump):
    graph = ew.generate("cycle", 1000, seed=1)
    good = ew.random_walk(graph, 400, seed=1, start=500)
    for step in range(1, len(good)):
        walk = good.copy()
        walk[step:] += walk[step - 1] - walk[step] + jump
        with refuses(f"step {step}:"):
            ew.run(graph, walk=walk)


@pytest.mark.parametrize("size", [129, 200, 1000])
def test_a_walk_on_a_cycle_takes_the_same_turns_whatever_its_size_and_numbering(size):
    def turns(places, size):
        return np.diff(places) % size == 1

    expected = turns(ew.random_walk(RING, 200_000, seed=1), len(RING))
    assert (turns(ew.random_walk(ew.cycle([None] * size), 200_000, seed=1), size) == expected).all()
    order = np.array([0, 1, *np.random.default_rng(1).permutation(np.arange(2, size))])
    shuffled = ew.from_arrays(np.column_stack([order, np.roll(order, 1)]), [""] * size, [0] * size)
    places = np.argsort(order)[ew.random_walk(shuffled, 200_000, seed=1)]
    assert (turns(places, size) == expected).all()


@given(models("any", "cycle", "path", "one-way"))
def test_exactly_the_arcs_are_accepted(model):
    graph = graph_of(model)
    for tail, head in itertools.product(graph.nodes, repeat=2):
        if (tail, head) in model.arcs:
            assert ew.run(graph, walk=[tail, head]).end == head
        else:
            with refuses("no edge"):
                ew.run(graph, walk=[tail, head])


def test_graphs_that_cannot_be_walked():
    with refuses("no edges"):
        ew.run(ew.path(["i1"]), 1)
    with refuses("no node has an event"):
        ew.run(ew.path([None, None]), 1)
    with refuses("expected an EventGraph"):
        ew.run(nx.path_graph(2), 1)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("edges", "directed"),
    [
        ([(0, 1), (0, 2), (0, 3), (0, 4), (0, 4), (1, 2), (3, 3), (0, 5), (0, 6)], False),
        ([(0, 2), (2, 1), (1, 3), (3, 0)], False),
        ([(1, 0), (0, 2), (2, 3)], False),
        ([(0, 1), (1, 2), (2, 0), (0, 2), (2, 2), (1, 0)], True),
        ([(0, 1), (1, 2), (2, 0), (1, 0), (2, 1), (0, 2)], True),
    ],
)
def test_random_steps_have_the_right_odds(edges, directed, weighted):
    weights = tuple(1 + 3 * k % 7 for k in range(len(edges))) if weighted else None
    model = Model((("insert", 1),) * (np.max(edges) + 1), tuple(edges), directed, weights)
    walk = ew.random_walk(graph_of(model), 200_000, seed=5).tolist()
    # Conditioning on the step before shows any dependence between steps.
    triples = Counter(zip(walk, walk[1:], walk[2:]))
    assert {triple[1:] for triple in triples} == model.arcs.keys()
    for before, here in model.arcs:
        onward = {head: weight for (tail, head), weight in model.arcs.items() if tail == here}
        if len(onward) > 1:
            odds = np.array(list(onward.values())) / sum(onward.values())
            assert_fits([triples[before, here, head] for head in onward], odds)


def test_a_chance_below_sixteen_bits_is_kept():
    graph = ew.from_arrays([[0, 1], [1, 2]], ["", "", "query"], [0, 0, 0], weights=[299_999, 1])
    rare = len(ew.run(graph, 6 * 10**7, seed=1).answers)
    assert_fits([rare, 3 * 10**7 - rare], [1 / 300_000, 299_999 / 300_000])


def test_weight_zero_is_an_edge_but_never_taken():
    edges = ((0, 1), (1, 2), (2, 0))
    graph = graph_of(Model((("insert", 1),) * 3, edges, weights=(1e308, 1e308, 0)))
    assert {0, 2} not in map(set, itertools.pairwise(ew.random_walk(graph, 1000, seed=1).tolist()))
    assert ew.run(graph, walk=[0, 2]).end == 2


@given(models("any", "cycle", "path", "directed", weighted=True) | models("cycle"))
def test_a_seed_gives_one_walk_however_it_is_batched(model):
    graph = graph_of(model)
    whole = ew.random_walk(graph, 200, seed=7)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sources, "BATCH", 7)
        assert ew.random_walk(graph, 150, seed=7).tolist() == whole[:151].tolist()


def test_seeded_walks_stay_as_released():
    weighted = ew.learn(["i1", "q1", "i1", "d1", "i1", "q1", "d1"])
    graphs = [RING, ew.path(["i1"] * 4), ew.generate("grid", 3), weighted]
    walks = ["".join(map(str, ew.random_walk(graph, 20, seed=1))) for graph in graphs]
    assert walks == [
        "043401232123210121232",
        "010123232101012101010",
        "014587634547458743436",
        "012020202012020101012",
    ]


def test_a_drawn_seed_is_reported():
    run = ew.run(RING, 1000)
    assert run.answers.tolist() == ew.run(RING, 1000, seed=run.seed).answers.tolist()


def test_answers_outgrow_their_first_guess():
    walk = (step % 2 for step in range(3 * sources.BATCH))
    answers = ew.run(ew.path(["q0", "i4"]), walk=walk).answers
    assert answers.tolist() == [4] * (3 * sources.BATCH // 2 - 1)


def test_a_dead_end_keeps_the_answers():
    graph = ew.from_networkx(nx.path_graph(["go", "i5", "q1", "stop"], nx.DiGraph))
    with pytest.warns(ew.EventGraphWarning, match="after 3 steps: node 'stop' is a dead end"):
        run = ew.run(graph, 100)
    assert (run.answers.tolist(), run.steps, run.end, run.dead_end) == ([5], 3, "stop", True)


def test_the_order_book():
    path = outside("traces/order_book.csv")
    rows = csv.DictReader(path.read_text().splitlines())
    expected = [int(row["expected"]) for row in rows if row["op"] == "query"]
    assert len(expected) == 7968
    assert ew.replay(ew.read_trace(path)).answers.tolist() == expected


def test_the_minnesota_roads():
    graph = ew.read(outside("graphs/minnesota_nodes.csv"), outside("graphs/minnesota_edges.csv"))
    run = ew.run(graph, 10**8, seed=1)
    prefix, _ = play(map(graph.event, ew.random_walk(graph, 50_000, seed=1)[1:].tolist()))
    assert run.steps == 10**8
    assert run.answers[: len(prefix)].tolist() == prefix


@given(models("any", "directed", "one-way"), st.integers(0, 400), st.booleans())
def test_steps_that_drive_the_trie_are_the_seeds_walk(model, steps, dead_end):
    """Short walks and long ones take different loops, and either may stop early."""
    if dead_end:
        edges = (*model.edges, (0, len(model.events)))
        model = Model((*model.events, ("query", 0)), edges, True)
    graph = graph_of(replace(model, events=(("insert", 1), *model.events[1:])))
    with warnings.catch_warnings(action="ignore"):
        walk, run = ew.random_walk(graph, steps, seed=steps), ew.run(graph, steps, seed=steps)
    assert (run.steps, run.end) == (len(walk) - 1, walk[-1])
    assert (run.answers.tolist(), run.active) == play(filter(None, map(graph.event, walk[1:])))


@pytest.mark.parametrize("weights", [None, [1, 2] * 300])
def test_a_dead_end_long_after_the_start(weights):
    edges = [(node, node + 1) for node in range(300)] + [(node, node) for node in range(300)]
    ops, items = ["insert", "query", "delete"] * 100 + ["query"], np.arange(301) // 7
    graph = ew.from_arrays(edges, ops, items, directed=True, weights=weights)
    with pytest.warns(ew.EventGraphWarning, match="node 300 is a dead end"):
        walk, run = ew.random_walk(graph, 10**5, seed=1), ew.run(graph, 10**5, seed=1)
    assert (run.answers.tolist(), run.active) == play(map(graph.event, walk[1:]))


@pytest.mark.parametrize(("start", "stride", "node"), [(700, -1, -1), (300, 1, 1000)])
def test_hops_by_one_cannot_leave_the_graph(start, stride, node):
    with refuses(f"there is no node {node}"):
        ew.run(ew.generate("path", 1000, seed=1), walk=start + stride * np.arange(2000))


def test_a_walkers_answers_whose_ranks_share_their_low_bits():
    items = [5, 1023, 1029, 2047, 2053]
    events = [(op, item) for op in ("query", "insert", "delete") for item in items]
    graph = ew.cycle([*events, *(("insert", item) for item in range(2054))])
    walk = ew.random_walk(ew.path([None] * 15), 5000, seed=1)
    walker = ew.Walker(graph)
    answers = [(node, walker.step(node)) for node in walk[1:].tolist()]
    assert [answer for node, answer in answers if node < 5] == ew.run(
        graph, walk=walk
    ).answers.tolist()
    assert {answer for node, answer in answers if node >= 5} == {None}

import itertools
import random

import numpy as np
import pytest
from hypothesis import given

import eventwalk as ew
from eventwalk._api.wrapper import unwrapped
from eventwalk._engines.tracks import Tracks
from oracles import Model, play
from support import graph_of, models, random_events, randoms, refuses

ENGINES = ["auto", "trie", "window", "veb", "links", "tracks"]


def ring_case(rng, size=None):
    """A shuffled cycle or path, a start set, and a walk of rounds, random steps and dithering."""
    size = size or rng.choice([3, 4, 5, 7, 12, 30, 70, 150, 400])
    closed, order = rng.random() < 0.6, rng.sample(range(size), size)
    order = order if rng.random() < 0.5 else sorted(order)
    edges = [(order[k - 1], order[k]) for k in range(not closed, size)]
    model = Model(random_events(rng, size, rng.choice([1, 3, size // 2, 2 * size])), tuple(edges))
    moves = []
    for _ in range(12):
        stride, way = rng.choice([1, 2, 5, 33, 64, size + 1]), rng.choice([1, -1])
        moves += rng.choice(
            [
                [way] * stride,
                ([way] * stride + [-way] * stride) * 2,
                [way, way, -way] * stride,
                rng.choices([1, -1], k=150),
            ]
        )
    places = [rng.randrange(size)]
    for move in moves:
        inside = closed or 0 <= places[-1] + move < size
        places.append((places[-1] + (move if inside else -move)) % size)
    density = rng.choice([0, 0.1, 0.5, 1])
    return model, [x for x in model.items if rng.random() < density], [order[p] for p in places]


@pytest.mark.parametrize("engine", ENGINES)
@given(rng=randoms)
def test_run_and_walker_agree_with_a_sorted_list(engine, rng):
    model, active, walk = ring_case(rng)
    answers, final = play([model.events[node] for node in walk[1:]], active)
    options = {"start_active": active, "engine": engine, "epsilon": 1 / rng.randint(1, 5)}
    run = ew.run(graph_of(model), walk=walk, **options)
    assert (run.answers.tolist(), run.active) == (answers, final)

    walker = ew.Walker(graph_of(model), walk[0], **options)
    said = [(node, walker.step(node)) for node in walk[1:]]
    assert [a for node, a in said if (model.events[node] or "-")[0] == "query"] == answers
    assert walker.active == final


@pytest.mark.parametrize("engine", ["auto", "trie", "veb"])
@given(model=models("any", "directed", most_nodes=30, most_items=20))
def test_any_graph(engine, model):
    graph = graph_of(model)
    walk = ew.random_walk(graph, 300, seed=1).tolist()
    run = ew.run(graph, 300, seed=1, engine=engine)
    assert (run.answers.tolist(), run.active) == play([model.events[node] for node in walk[1:]])


@pytest.mark.parametrize("engine", ["trie", "veb"])
@pytest.mark.parametrize("universe", [63, 64, 65, 4095, 4096, 4097, 2**18 + 1])
def test_sparse_sets_in_a_deep_tree(engine, universe):
    rng = random.Random(universe)
    live = [0, universe - 1, *rng.sample(range(universe), 12)]
    events = [("query", x) for x in range(universe)]
    events += [(op, x) for op in ("insert", "delete") for x in live]
    hub = len(events)
    visits = [rng.randrange(*rng.choice([(universe,), (universe, hub)])) for _ in range(3000)]
    star = graph_of(Model((*events, None), tuple((hub, node) for node in range(hub))))
    walk = [hub, *itertools.chain.from_iterable((node, hub) for node in visits)]
    run = ew.run(star, walk=walk, engine=engine)
    assert (run.answers.tolist(), run.active) == play([events[node] for node in visits])


@given(rng=randoms)
def test_tracks_with_a_starved_rebuild(rng):
    """With the least budget, rebuilds last long, miss many steps, and are often outrun."""
    model, active, walk = ring_case(rng, rng.choice([9, 40, 200, 900]))
    graph, events = graph_of(model), unwrapped(graph_of(model)).events
    tracks = Tracks(
        events.packed, events.mask(active, ""), unwrapped(graph).ring, walk[0], rng.choice([2, 5])
    )
    ranks = np.empty(len(walk), np.int32)
    ranks = ranks[: tracks.feed(np.array(walk[1:], np.int32), ranks)]
    items = [*events.items.values.tolist(), None]
    assert [items[r] for r in ranks] == play([model.events[node] for node in walk[1:]], active)[0]


def test_window_hands_over_to_the_trie_and_back():
    graph = ew.generate("cycle", 3000, seed=1)
    rng = np.random.default_rng(1)
    moves = np.concatenate([rng.choice([1, -1], 90_000), np.ones(150_000, int)] * 2)
    walk = moves.cumsum() % 3000
    window, trie = (ew.run(graph, walk=walk, engine=engine) for engine in ("window", "trie"))
    assert (window.answers.tolist(), window.active) == (trie.answers.tolist(), trie.active)
    # Opening a window for each stretch of the rounds would take over 6,000.
    assert 20 < window.counters["windows"] < 300


@pytest.mark.parametrize(("size", "items"), [(12, 4), (300, 100), (9000, 3000), (9000, 3)])
def test_the_memo_hands_over_to_the_window_and_back(size, items):
    """With few items, a walk that drifts fills the memo before anything changes."""
    graph, rng = ew.generate("cycle", size, items=items, seed=1), np.random.default_rng(1)
    drifting = np.where(rng.random(400_000) < 0.52, 1, -1)
    moves = np.concatenate([rng.choice([1, -1], 300_000), np.ones(20_000, int), drifting] * 2)
    walk = moves.cumsum() % size
    auto, trie = (ew.run(graph, walk=walk, engine=engine) for engine in ("auto", "trie"))
    assert np.array_equal(auto.answers.filled(-1), trie.answers.filled(-1))
    assert auto.active == trie.active
    assert auto.counters["windows"]


def test_a_random_walk_on_a_long_cycle_needs_no_window():
    assert ew.run(ew.generate("cycle", 30_000, seed=1), 10**6, seed=1).counters["windows"] == 0


def test_auto_knows_a_shuffled_cycle():
    edges = [(0, 2), (2, 1), (1, 3), (3, 0)]
    assert ew.run(ew.from_arrays(edges, ["insert"] * 4, range(4)), 1).engine == "window"
    assert ew.run(ew.generate("grid", 3), 1).engine == "trie"


@pytest.mark.parametrize("engine", ["links", "tracks", "window"])
def test_other_shapes_are_refused(engine):
    with refuses(f"{engine} engine needs an undirected cycle or path"):
        ew.run(ew.generate("grid", 3), 1, engine=engine)


def test_links_names_an_epsilon_that_fits():
    graph = ew.generate("cycle", 1000, seed=1)
    with refuses("epsilon 1/3 would fit, in 6[0-9][0-9],[0-9]+ bytes"):
        ew.run(graph, 1, engine="links", epsilon=1, memory_limit=10**6)
    run = ew.run(graph, 1, engine="links", epsilon=1 / 3, memory_limit=10**6)
    assert 600_000 < run.counters["bytes"] < 700_000
    with refuses("no epsilon would fit"):
        ew.run(graph, 1, engine="links", memory_limit=1000)


@pytest.mark.parametrize("depth", [3, 4, 6])
def test_adversarial_theorem_by_the_counters(depth):
    sizes, held = [1000, 4000, 16_000, 64_000], []
    for size in sizes:
        graph, walk = ew.generate("cycle", size, seed=size), np.arange(3 * size) % size
        counters = ew.run(graph, walk=walk, engine="links", epsilon=1 / depth).counters
        assert depth <= counters["worst_lookups"] <= 12 * depth
        held.append(counters["bytes"])
    assert np.polyfit(np.log(sizes), np.log(held), 1)[0] <= 1 + 1 / depth + 0.05


def test_random_walk_theorem_by_the_counters():
    steps, rows = 10**6, []
    for size in [1000, 10_000, 100_000]:
        counters = ew.run(
            ew.generate("cycle", size, seed=1), steps, seed=1, engine="tracks"
        ).counters
        assert counters["worst_dovetailed_work"] <= 100
        work = counters["lookups"] + counters["rebuild_work"]
        rows.append((counters["bytes"] / size, work / steps, counters["forced_rebuilds"] / steps))
    assert (np.array(rows[1:]) <= np.array(rows[0]) * 1.05).all()
    assert rows[-1][2] < 1e-5

"""The annealing and the tree bound, each alone, since A* would hide their faults."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import eventwalk as ew
from benchmarks.shortest import Routing, certified_steps, knights
from eventwalk._api.graph import graph_record
from eventwalk._deciding import ask, decide, forwards
from eventwalk._progress import Deadline
from eventwalk._shortest import anytime_search, itinerary, shortening
from eventwalk._shortest.annealing import Annealer
from eventwalk._shortest.tree_bound import TreeBound
from oracles import subsets
from support import graph_of, models, outside, random_constraints, randoms

any_models = models("any", "cycle", "directed", "one-way", most_nodes=16, most_items=6)


def cases(model, rng):
    """Questions with a yes: each with a first reversed walk, its fewest steps, and a replay."""
    graph, strong = graph_of(model), nx.is_strongly_connected(nx.DiGraph(list(model.arcs)))
    for at in graph.nodes:
        has, lacks = random_constraints(rng, model.items)
        if rng.random() < 0.5:
            lacks = frozenset(model.items) - has
        sink = strong and rng.random() < 0.5
        start = (at, lacks) if sink else (rng.choice(graph.nodes), rng.choice(subsets(model.items)))
        reached = model.distances(start).items()
        steps = [d for (v, x), d in reached if v == at and has <= x and not lacks & x]
        if not min(steps, default=0):
            continue
        question = ask(
            graph_record(graph), at, None, has, lacks, *((None, None) if sink else start)
        )

        def replay(walk, question=question, start=start, goal=(at, has, lacks)):
            nodes = forwards(question, walk).tolist()
            end, active = model.end_of(nodes, start[1])
            assert (nodes[0], end) == (start[0], goal[0])
            assert goal[1] <= active and not goal[2] & active

        walk = decide(question, Deadline(None)).nodes(10**6)
        yield question, walk[:0:-1].astype(np.int32), min(steps), replay


@given(any_models, randoms)
def test_annealing_keeps_the_walk_certifying(model, rng):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(itinerary, "SPARE_POOL", rng.choice([0, 1000]))
        for question, walk, fewest, replay in cases(model, rng):
            plan = itinerary.Itinerary(question)
            plan.load(walk)
            assert plan.walk().tolist() == walk.tolist()
            annealer = Annealer(plan)
            for temperature in (3, 3, 1, 1, 0.3, 0, 0):
                before = plan.steps
                annealer.run(1000, temperature, 0)
                replay(plan.walk())
                assert fewest <= len(plan.walk()) == plan.steps
                assert temperature or plan.steps <= before


@given(any_models, randoms)
def test_no_walk_beats_the_tree_bound(model, rng):
    for question, _, fewest, _ in cases(model, rng):
        tree = anytime_search._tree_bound(question)
        tree.ascend(fewest + 3, 40 * tree.cost, Deadline(None))
        assert tree.steps <= fewest


@given(models("any", "directed", most_nodes=16, most_items=6), randoms)
def test_the_tree_from_cells_is_the_lightest_of_all(model, rng):
    network = nx.Graph(list(model.arcs))
    apart = dict(nx.all_pairs_shortest_path_length(network))
    for question, *_ in cases(model, rng):
        tree = TreeBound(question, [question.at], question.entries, np.ones(len(network), bool))
        prices = np.array([rng.randrange(-3000, 3000) for _ in tree.prices])
        complete = nx.MultiGraph()
        for (a, v), (b, w) in itertools.combinations(zip(tree.terminals, tree.nodes), 2):
            complete.add_edge(a, b, weight=1024 * apart[v][w] + prices[a] + prices[b])
        lightest = nx.minimum_spanning_tree(complete).size("weight")
        assert tree._lightest_tree(prices)[0] == lightest - 2 * prices.sum() + prices[:2].sum()


@given(any_models, randoms)
def test_at_any_node_the_general_search_is_exact(model, rng):
    graph, (has, lacks) = graph_of(model), random_constraints(rng, model.items)
    start, before = rng.choice(graph.nodes), rng.choice(subsets(model.items))
    reached = model.distances((start, before)).items()
    steps = [d for (_, x), d in reached if has <= x and not lacks & x]
    asked = [({"start": start, "start_active": before}, steps)]
    if nx.is_strongly_connected(nx.DiGraph(list(model.arcs))):
        steps = [model.shortest_certificate(at, has, lacks) for at in graph.nodes]
        asked.append(({}, [each for each in steps if each is not None]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shortening, "MAX_NODES", 0)
        for options, steps in asked:
            best = ew.shortest_walk(graph, has=has, lacks=lacks, **options)
            found = best and (len(best.nodes) - 1, best.lower_bound)
            assert found == ((min(steps),) * 2 if steps else None)


def assert_finds_a_hamiltonian_path(network):
    plain = ew.from_networkx(nx.convert_node_labels_to_integers(network))
    graph = ew.generate("hamiltonian", on=plain)
    best = ew.shortest_walk(graph, 0, graph.items, time_limit=120)
    assert certified_steps(graph, best.nodes, 0, set(graph.items)) == len(network) + 1
    assert best.optimal
    return best.nodes


@pytest.mark.parametrize("side", range(5, 13))
def test_knights_tours_are_found_and_the_same_each_time(side):
    first, second = (assert_finds_a_hamiltonian_path(knights(side)) for _ in range(2))
    assert first == second


def test_a_path_planted_among_one_way_arcs():
    network = nx.gnm_random_graph(60, 150, seed=1, directed=True)
    nx.add_path(network, np.random.default_rng(1).permutation(60).tolist())
    assert_finds_a_hamiltonian_path(network)


def test_alb1000():
    edges = np.loadtxt(outside("graphs/alb1000_edges.csv"), int, delimiter=",", skiprows=1)
    assert_finds_a_hamiltonian_path(nx.Graph(edges.tolist()))


@pytest.mark.parametrize("seed", range(3))
def test_on_a_grid_the_walk_comes_near_a_bound_well_over_the_spanning_tree(seed):
    graph = ew.generate("grid", 20, seed=seed)
    ((at, active),) = ew.sample(graph, 1, seed=seed)
    question = ask(graph_record(graph), at, active, None, None, None, None)
    plan, tree = itinerary.Itinerary(question), anytime_search._tree_bound(question)
    plan.load(decide(question, Deadline(None)).nodes(10**6)[:0:-1].astype(np.int32))
    annealer = Annealer(plan)
    for temperature in np.linspace(anytime_search.HOT, 0, 30):
        annealer.run(10**6, temperature, 0)
    tree.ascend(plan.steps, math.inf, Deadline(None))
    steps = certified_steps(graph, forwards(question, plan.walk()).tolist(), at, active)
    assert 1.1 * Routing(graph, at, active).spanning_tree() < tree.steps <= steps < 1.1 * tree.steps


def test_the_benchmark_repairs_any_tour_and_refuses_a_false_walk():
    graph = ew.generate("grid", 8, seed=1)
    ((at, active),) = ew.sample(graph, 1, seed=1)
    peer = Routing(graph, at, active)
    walk = peer.repaired(peer.stops[1:])
    assert certified_steps(graph, walk, at, active) > peer.spanning_tree()
    with pytest.raises(AssertionError, match="does not certify"):
        certified_steps(graph, walk[::-1], at, active)

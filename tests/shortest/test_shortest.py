import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import eventwalk as ew
from eventwalk._shortest import on_line as shortest_line
from eventwalk._shortest import shortening as shortest
from oracles import subsets
from support import graph_of, models, random_constraints, randoms


def assert_shortest(model, rng):
    graph = graph_of(model)
    for at in graph.nodes:
        has, lacks = random_constraints(rng, model.items)
        if rng.random() < 0.5:
            lacks = frozenset(model.items) - has
        start, before = rng.choice(graph.nodes), rng.choice(subsets(model.items))
        reached = model.distances((start, before)).items()
        ends = [d for (v, x), d in reached if v == at and has <= x and not lacks & x]
        cases = [(start, before, {"start": start, "start_active": before}, min(ends, default=None))]
        if nx.is_strongly_connected(nx.DiGraph(list(model.arcs))):
            cases.append((at, lacks, {}, model.shortest_certificate(at, has, lacks)))
        for origin, active, options, steps in cases:
            best = ew.shortest_walk(graph, at, has=has, lacks=lacks, **options)
            if steps is None:
                assert best is None
                continue
            assert (len(best.nodes) - 1, best.lower_bound, best.optimal) == (steps, steps, True)
            end, active = model.end_of(best.nodes, active)
            assert (best.nodes[0], end, has - active, lacks & active) == (origin, at, set(), set())


@given(models("cycle", "path", most_nodes=14, most_items=5), randoms)
def test_on_paths_and_cycles(model, rng):
    assert_shortest(model, rng)


@given(models("any", "directed", "one-way", most_nodes=14, most_items=5), randoms)
def test_on_small_graphs(model, rng):
    assert_shortest(model, rng)


@given(models("any", "cycle", "directed", "one-way", most_nodes=14, most_items=5), randoms)
def test_the_general_search_is_exact_given_time(model, rng):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shortest, "MAX_NODES", 0)
        patch.setattr(shortest_line, "MAX_CELLS", 0)
        assert_shortest(model, rng)


@pytest.mark.parametrize("seed", range(4))
def test_out_of_time_the_bounds_are_honest(seed):
    graph = ew.generate("grid", 7, seed=seed)
    ((at, active),) = ew.sample(graph, 1, seed=seed)
    truth, hurried = (
        ew.shortest_walk(graph, at, active),
        ew.shortest_walk(graph, at, active, time_limit=0),
    )
    assert truth.optimal
    assert 16 <= hurried.lower_bound <= truth.lower_bound <= len(hurried.nodes) - 1
    assert hurried.optimal == (hurried.lower_bound == len(hurried.nodes) - 1)
    assert ew.run(graph, walk=hurried.nodes).active == active


def test_twenty_items_on_sixty_dense_nodes():
    edges = np.array(nx.gnp_random_graph(60, 0.3, seed=1).edges)
    graph = ew.from_arrays(edges, ["insert"] * 40 + ["delete"] * 20, list(range(20)) * 3)
    best = ew.shortest_walk(graph, 0, range(0, 20, 2))
    assert (best.optimal, len(best.nodes) - 1) == (True, 20)


@pytest.mark.parametrize("m", [*range(2, 12), 50, 199, 200])
def test_the_lower_bound_path(m):
    best = ew.shortest_walk(ew.generate("lower-bound", m), m, range(1, m, 2))
    assert (len(best.nodes) - 1, best.optimal) == (m * (m - 1), True)


def test_the_reduction_counts_graphs_with_a_hamiltonian_path():
    """OEIS A057864."""
    counts = []
    for size, graphs in itertools.groupby(nx.graph_atlas_g()[1:], len):
        reductions = (ew.generate("hamiltonian", on=ew.from_networkx(each)) for each in graphs)
        walks = (ew.shortest_walk(each, 0, range(1, size + 2)) for each in reductions)
        counts.append(sum(len(best.nodes) - 1 <= size + 1 for best in walks))
    assert counts == [1, 1, 2, 5, 18, 91, 734]

from collections import Counter
from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from eventwalk._model.arcs import Arcs

SIZE = 5
nodes = st.integers(0, SIZE - 1)
edge_lists = st.lists(st.tuples(nodes, nodes, st.integers(1, 2), st.booleans()), max_size=12)


def built(edges, weighted):
    tails, heads, weights, two_way = np.array(edges, int).reshape(-1, 4).T
    return Arcs.of(SIZE, tails, heads, weights.astype(float) if weighted else None, two_way == 1)


def expected(edges, weighted):
    total = Counter()
    for tail, head, weight, two_way in edges:
        for arc in {(tail, head), (head, tail)} if two_way else [(tail, head)]:
            total[arc] += weight
    return {arc: weight if weighted else 1 for arc, weight in total.items()}


def listed(arcs):
    weights = [1] * len(arcs.heads) if arcs.weights is None else arcs.weights.tolist()
    return list(zip(zip(arcs.tails.tolist(), arcs.heads.tolist()), weights))


@given(edge_lists, st.booleans())
def test_arcs_are_merged_reversed_and_mirrored_as_in_a_dictionary(edges, weighted):
    arcs, truth = built(edges, weighted), expected(edges, weighted)
    backwards = {(head, tail): weight for (tail, head), weight in truth.items()}
    assert listed(arcs) == sorted(truth.items())
    assert listed(arcs.transposed) == sorted(backwards.items())
    assert arcs.mirrored() == (truth == backwards) == arcs.same_as(arcs.transposed)
    assert arcs.mirrored(weighed=False) == (truth.keys() == backwards.keys())


@given(edge_lists, st.booleans(), st.integers(1, 6))
def test_chances_are_the_same_a_few_nodes_at_a_time(edges, weighted, step):
    arcs = built(edges, weighted)
    runs = list(arcs.node_slices(step))
    assert (runs[0].start, runs[-1].stop) == (0, SIZE)
    assert all(one.stop == other.start for one, other in pairwise(runs))
    parts = np.concatenate([arcs.probabilities(run) for run in runs])
    assert parts.tolist() == arcs.probabilities().tolist()

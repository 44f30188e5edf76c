import itertools
import random

import numpy as np
import pytest

from eventwalk._engines.ranges import RangeSearch, table_bytes
from oracles import range_scan


def assert_agrees(heights, depth, capacity):
    points = np.array(heights, np.int32)
    ranges = RangeSearch(capacity, depth)
    ranges.build(points, lambda work: None)
    places = range(len(heights))
    for query in itertools.product(places, places, (1, 2, 3), (0, 1)):
        before = ranges.lookups
        assert ranges.query(*query) == range_scan(heights, *query), (heights, depth, query)
        assert ranges.lookups - before <= 3 * depth
    assert ranges.nbytes == table_bytes(capacity, depth)


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_every_permutation_of_up_to_five_points(depth):
    for size in range(1, 6):
        for heights in itertools.permutations(range(size)):
            assert_agrees(heights, depth, size)


@pytest.mark.parametrize("depth", [1, 2, 3, 4, 5, 8])
def test_every_query_on_every_small_size(depth):
    rng = random.Random(depth)
    for size in [*range(1, 30), 37, 65]:
        assert_agrees(rng.sample(range(size), size), depth, size + rng.choice([0, 0, 1, 9]))

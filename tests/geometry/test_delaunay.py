import csv
import itertools
import random
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.spatial import Delaunay

import eventwalk as ew
from oracles import in_circle, in_hull, in_triangle, orientation, squared_distance
from support import outside, randoms, refuses

pytest.importorskip("CGAL")


def assert_right(structure, trace, in_hull=in_hull):
    answers, active = iter(ew.replay(trace, structure=structure).answers.tolist()), set()
    for op, point in trace:
        if op != "query":
            active = active | {point} if op == "insert" else active - {point}
            continue
        answer = next(answers)
        if structure == "nearest":
            least = min((squared_distance(point, each) for each in active), default=None)
            assert (answer in active and squared_distance(point, answer) == least) or not active
            assert active or answer is None
        elif answer is None:
            assert not in_hull(point, list(active))
        else:
            assert set(answer) <= active
            assert in_triangle(point, *answer)
            assert not any(in_circle(each, *answer) for each in active)


def tides(rng, points, queries, rounds=2):
    """The set grows, shrinks to nothing, and grows again, with queries all along."""
    trace = []
    for op in ["insert", "delete"] * rounds:
        for point in rng.sample(points, len(points)):
            trace += [(op, point), ("query", rng.choice(queries))]
    return trace


@pytest.mark.parametrize("structure", ["delaunay", "nearest"])
@settings(max_examples=40)
@given(rng=randoms)
def test_small_grids(structure, rng):
    points = list(itertools.product(range(0, rng.choice([4, 6, 8]), 2), range(0, 6, 2)))
    assert_right(structure, tides(rng, points, list(itertools.product(range(-1, 7), repeat=2))))


@pytest.mark.parametrize("structure", ["delaunay", "nearest"])
def test_a280(structure):
    rows = list(csv.reader(outside("points/a280.csv").read_text().splitlines()))[1:]
    points, rng = [(int(x), int(y)) for x, y in rows], random.Random(1)
    queries = points + [(rng.randrange(300), rng.randrange(180)) for _ in points]
    trace = [e for e in tides(rng, points, queries, 1) if e[0] != "query" or rng.random() < 0.3]

    def surrounded(point, others):
        """No line through the point has all the others strictly on one side."""
        return point in others or not any(
            all(orientation(point, a, b) >= 0 for b in others) for a in others
        )

    assert_right(structure, trace, lambda p, others: len(others) > 9 and surrounded(p, others))


def test_points_very_close_together_stay_distinct():
    points = [(1.0, 1.0), (1 + 1e-12, 1.0), (1.0, 1 + 1e-12)]
    trace = [(op, point) for op in ("insert", "query") for point in points]
    assert ew.replay(trace, structure="nearest").answers.tolist() == points
    assert [set(t) for t in ew.replay(trace, structure="delaunay").structure.triangles()] == [
        set(points)
    ]


def test_triangles_equal_scipys_in_general_position():
    points = list(map(tuple, np.random.default_rng(1).random((300, 2)).tolist()))
    events = [(op, point) for point in points for op in ("insert", "delete", "query")]
    graph = ew.cycle(random.Random(1).sample(events, len(events)))
    run = ew.run(graph, 200_000, seed=1, structure="delaunay", start_active=points[::2])
    active = sorted(run.active)
    theirs = {frozenset(active[k] for k in corners) for corners in Delaunay(active).simplices}
    assert set(map(frozenset, run.structure.triangles())) == theirs


def test_points_are_items_like_any_other():
    graph = ew.path(["insert(1.5, 2)", "query(0, 0)", "delete(1.5, 2)"])
    assert ew.check(graph, 1, np.array([[1.5, 2]]))
    assert ew.count(graph).value == 4
    assert ew.limit(graph).probability == {(1.5, 2): pytest.approx(0.5)}
    walker = ew.Walker(graph, structure="nearest", start_active=[(1.5, 2)])
    assert repr(walker.step(1)) == "(1.5, 2)"


@pytest.mark.parametrize("item", [3, "a", (1, 2, 3, 4), (2**53 + 1, 0), (10**400, 0)])
def test_a_bad_point_names_its_node(item):
    with refuses("node 1: "):
        ew.run(ew.path([("insert", (0, 0)), ("query", item)]), 1, structure="delaunay")


def test_without_cgal_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "eventwalk._geometry.delaunay", None)
    with refuses("pip install"):
        ew.replay(["insert(0, 0)"], structure="delaunay")

import copy
import csv
import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.spatial import Delaunay

import eventwalk as ew
from oracles import in_circle, in_hull, in_triangle, orientation, squared_distance
from support import outside, randoms, refuses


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


def lattice(rng, scale):
    side = rng.choice([2, 3, 5])
    return [(scale(x), scale(y)) for x, y in itertools.product(range(-side, side), range(side))]


FAMILIES = {
    "grid": lambda rng: lattice(rng, int),
    "tenths": lambda rng: lattice(rng, lambda x: 0.1 * x),
    "wide": lambda rng: lattice(rng, lambda x: x * (2**40 + 1)),
    "huge": lambda rng: lattice(rng, lambda x: x * 3e307),
    "tiny": lambda rng: lattice(rng, lambda x: x * 5e-324),
    "all sizes": lambda rng: lattice(rng, lambda x: x * 10.0 ** (60 * x)),
    "last bits": lambda rng: [*lattice(rng, lambda x: 0.5 + x * 2**-53), (12, 12), (24, 24)],
    "line": lambda rng: [(k, 3 * k) for k in range(9)] + [(2, 0), (4, 20)][: rng.randrange(3)],
    "circle": lambda rng: [
        *((x, y) for x in range(-25, 26) for y in range(-25, 26) if x * x + y * y == 625),
        (0, 0),
    ],
    "rounded circle": lambda rng: [(math.cos(k), math.sin(k)) for k in range(15)] + [(0.0, 0.0)],
}


def assert_delaunay(triangles, active):
    """Empty circles, no edge twice in one direction, and nothing beyond an edge with no twin."""
    sides = [(t[k - 1], t[k]) for t in triangles for k in range(3)]
    assert len(set(sides)) == len(sides)
    assert all(
        orientation(*triangle) > 0 and min(triangle) == triangle[0] for triangle in triangles
    )
    assert not any(in_circle(point, *triangle) for triangle in triangles for point in active)
    for a, b in set(sides) - {side[::-1] for side in sides}:
        assert all(orientation(a, b, point) >= 0 for point in active)
    ends = sorted(active)[:1] + sorted(active)[-1:]
    flat = all(orientation(*ends, point) == 0 for point in active)
    assert {a for a, _ in sides} == (set() if flat else active)


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=settings().max_examples // 50)
@given(rng=randoms)
def test_the_triangles_after_every_change(family, rng):
    points = FAMILIES[family](rng)
    points, active = rng.sample(points, min(len(points), 11)), set()
    structure = ew.replay([], structure="delaunay").structure
    for op, point in tides(rng, points, points, 1):
        if op == "query":
            op = rng.choice(["insert", "delete"])
        getattr(structure, op)(point)
        active = active | {point} if op == "insert" else active - {point}
        assert_delaunay(structure.triangles(), active)
    for name in ("delaunay", "nearest"):
        assert_right(name, tides(rng, points[:8], points, 1))


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=settings().max_examples // 20)
@given(rng=randoms)
def test_ties_are_broken_as_in_cgal_whatever_the_history(family, rng):
    points = FAMILIES[family](rng)
    run = ew.replay(
        [(rng.choice(["insert", "delete"]), rng.choice(points)) for _ in range(300)],
        structure="delaunay",
    )
    ours = set(run.structure.triangles())
    assert set(copy.deepcopy(run.structure).triangles()) == ours
    kernel = pytest.importorskip("CGAL.CGAL_Kernel")
    theirs = pytest.importorskip("CGAL.CGAL_Triangulation_2").Delaunay_triangulation_2()
    for x, y in run.active:
        theirs.insert(kernel.Point_2(float(x), float(y)))
    faces = [[face.vertex(k).point() for k in range(3)] for face in theirs.finite_faces()]
    assert {frozenset((p.x(), p.y()) for p in face) for face in faces} == set(map(frozenset, ours))


@pytest.mark.parametrize("item", [3, None, (1, "a"), (1, 2, 3), (math.nan, 0), (2**53 + 1, 0)])
def test_the_structure_itself_refuses_what_is_no_point(item):
    structure = ew.replay([], structure="nearest").structure
    for call in (structure.insert, structure.query):
        with refuses("is no point"):
            call(item)


def test_an_interrupted_change_leaves_the_triangles_as_they_were(monkeypatch):
    points = FAMILIES["tenths"](random.Random(5))
    structure = ew.replay([], structure="delaunay").structure
    interruptions = 0

    def interrupt(*_):
        raise KeyboardInterrupt

    for op, point in tides(random.Random(1), points, points, 1)[::2]:
        before = sorted(structure.triangles())
        with monkeypatch.context() as patch:
            patch.setattr("eventwalk._geometry.exact.in_circle", interrupt)
            patch.setattr("eventwalk._geometry.exact.orientation", interrupt)
            try:
                getattr(structure, op)(point)
            except KeyboardInterrupt:
                interruptions += 1
                assert sorted(structure.triangles()) == before
        getattr(structure, op)(point)
    assert interruptions > 10
    assert structure.triangles() == []

import pytest
from hypothesis import given, settings

import eventwalk as ew
from oracles import hit_time
from support import randoms, refuses

COORDINATES = {
    "grid": lambda rng: rng.randint(-2, 2),
    "tenths": lambda rng: rng.randint(-3, 3) / 10,
    "nearly a grid": lambda rng: rng.randint(-2, 2) + rng.randint(-1, 1) * 2**-51,
    "general": lambda rng: rng.uniform(-1, 1),
    "tiny": lambda rng: rng.randint(-3, 3) * 1e-170,
    "any size": lambda rng: rng.randint(-2, 2) * rng.choice([1e-300, 1e-9, 1, 1e140]),
    "huge": lambda rng: rng.randint(-2, 2) * 1e300,
}


@pytest.mark.parametrize("coordinate", COORDINATES.values(), ids=COORDINATES)
@settings(max_examples=25)
@given(rng=randoms)
def test_against_exact_brute_force(coordinate, rng):
    def four():
        return tuple(coordinate(rng) for _ in range(4))

    segments = [four() for _ in range(rng.choice([1, 3, 9, 35]))]
    trace, expected, active = [], [], set()
    for op in ("insert", "delete", "insert"):
        for segment in rng.sample(segments, len(segments)):
            active = active | {segment} if op == "insert" else active - {segment}
            trace.append((op, segment))
            if any((ray := four())[2:]):
                hits = [(t, each) for each in active if (t := hit_time(ray, each)) is not None]
                trace.append(("query", ray))
                expected.append(min(hits)[1] if hits else None)
    assert ew.replay(trace, structure="rays").answers.tolist() == expected


@pytest.mark.parametrize("name", ["tenths", "nearly a grid", "general", "tiny", "any size"])
@settings(max_examples=5)
@given(rng=randoms)
def test_segments_that_are_cut_into_many_pieces(name, rng):
    def four():
        return tuple(COORDINATES[name](rng) for _ in range(4))

    segments = [four() for _ in range(2000)]
    trace = [("delete", segment) for segment in segments]
    active, rays = rng.sample(segments, 12), [ray for _ in range(40) if any((ray := four())[2:])]
    trace += [("insert", segment) for segment in active] + [("query", ray) for ray in rays]
    hits = [[(t, s) for s in active if (t := hit_time(ray, s)) is not None] for ray in rays]
    expected = [min(each)[1] if each else None for each in hits]
    assert ew.replay(trace, structure="rays").answers.tolist() == expected


@pytest.mark.parametrize(
    ("ray", "hit"),
    [((0, 1, 1, -1), True), ((2, 0, 0, 5), True), ((9, 0, -1, 0), True), ((4, 0, 1, 0), False)],
)
def test_touching_starting_on_and_running_along(ray, hit):
    answers = ew.replay([("insert", (1, 0, 3, 0)), ("query", ray)], structure="rays").answers
    assert answers.tolist() == [(1, 0, 3, 0) if hit else None]


def test_no_segments_at_all():
    assert ew.replay(["query(0, 0, 1, 0)"], structure="rays").answers.tolist() == [None]


def test_bad_rays_name_their_node():
    with refuses("node 1: .* no direction"):
        ew.run(ew.path(["insert(0, 0, 1, 1)", "query(1, 1, 0, 0)"]), 1, structure="rays")
    with refuses("node 0: .* no segment"):
        ew.run(ew.path(["insert(0, 0)", None]), 1, structure="rays")

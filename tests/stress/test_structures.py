import copy
import itertools
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

import eventwalk as ew
from benchmarks import stress as planted
from benchmarks.stress import BUGS, Lru, MissingDelete, RepeatedInsert, Sorted
from support import graph_of, labelled, models, refuses

RING = ew.cycle(["i1", "q0", "i2", "d1", "d2"])


class Scan(set):
    insert, delete = set.add, set.discard

    def query(self, item):
        return min((each for each in self if each >= item), default=None)


def fails(factory, events, reference="successor"):
    ours, right = factory(), (Scan if reference == "successor" else reference)()
    for op, item in events:
        got, expected = getattr(ours, op)(item), getattr(right, op)(item)
        if op == "query" and got != expected:
            return True
    return False


def mismatch(factory, graph=None, seed=1, **options):
    with pytest.raises(ew.Mismatch) as caught:
        ew.stress(factory, graph, seed=seed, **options)
    return caught.value


def reproduce(error, factory):
    code = [line[4:] for line in str(error).splitlines() if line.startswith("    ")]
    exec("\n".join(code), {factory.__name__: factory, "factory": factory, "mismatch": error})


def answering(change):
    class Changed(Sorted):
        def query(self, key):
            return change(super().query(key))

    return Changed


def recording(log):
    class Recorder(Sorted):
        def __init__(self):
            super().__init__()
            log.append([])

    for op in ("insert", "delete", "query"):

        def method(self, key, op=op):
            log[-1].append((op, key, len(self.keys), self.has(key)))
            return getattr(Sorted, op)(self, key)

        setattr(Recorder, op, method)
    return Recorder


@pytest.mark.parametrize("name", [name for name in BUGS if BUGS[name][2] < 1000])
def test_planted_bugs_shrink_to_the_fewest_events(name):
    factory, reference, fewest = BUGS[name]
    for seed in range(10 if fewest < 100 else 1):
        error = mismatch(factory, seed=seed, reference=reference)
        events = error.events
        assert (len(events), error.seed) == (fewest, seed)
        assert fails(factory, events, reference)
        assert not any(
            fails(factory, events[:k] + events[k + 1 :], reference) for k in range(fewest)
        )
    with pytest.raises(AssertionError):
        reproduce(error, factory)
    reproduce_on = Sorted if reference == "successor" else reference
    reproduce(error, type(factory.__name__, (reproduce_on,), {}))


def test_a_bug_past_a_thousand_items_is_found():
    with pytest.raises(ew.Mismatch) as caught:
        ew.stress(planted.lost_at(1024), seed=1)
    assert len(caught.value.events) == 1025


def test_items_are_simplified():
    assert mismatch(MissingDelete).events in [
        [("insert", 1), ("delete", 0), ("query", item)] for item in (0, 1)
    ]
    assert mismatch(planted.SkipsLastBit).events == [("insert", 63), ("query", 0)]
    assert mismatch(planted.SinglePrecision).events[0] == ("insert", 2**24 + 1)
    assert "for item in range(0, 40):" in str(mismatch(planted.lost_at(40)))


@pytest.mark.parametrize("seed", range(5))
def test_made_up_events_reach_all_sizes_and_places(seed):
    ew.stress(recording(log := []), seed=seed)
    events = [event for life in log for event in life]
    assert len(events) == 100_000
    assert {(op, has) for op, _, _, has in events} == set(
        itertools.product(("insert", "delete", "query"), (True, False))
    )
    assert max(size for _, _, size, _ in events) > 4096
    keys = [key for _, key, _, _ in events]
    assert min(keys) == 0
    assert 2**30 < max(keys) < 2**31
    assert {type(key) for key in keys} == {int}


def test_sound_libraries_pass():
    for name in ("sortedcontainers", "BTrees", "pyroaring"):
        pytest.importorskip(name)
    for factory in planted.libraries().values():
        ew.stress(factory, seed=1)


def test_the_benchmarks_peer_finds_a_bug_and_no_other():
    assert planted.by_hypothesis(MissingDelete, "successor", 0) == 3
    assert planted.by_eventwalk(Lru, Lru, 0) is None


def test_the_seed_repeats_a_failure():
    first = mismatch(planted.BadMerge, seed=None)
    assert f"seed={first.seed}" in str(first)
    assert str(mismatch(planted.BadMerge, seed=first.seed, steps=10**9)) == str(first)


@pytest.mark.parametrize(
    "change",
    [
        lambda a: a if a is None else np.int64(a),
        lambda a: a if a is None else float(a),
        lambda a: a if a is None else Decimal(a),
        lambda a: np.ma.masked if a is None else np.array(a),
    ],
)
def test_an_equal_number_of_another_type_passes(change):
    ew.stress(answering(change), steps=3000, seed=1)


@pytest.mark.parametrize(
    "change",
    [
        lambda a: True if a == 1 else a,
        lambda a: np.False_ if a == 0 else a,
        lambda a: -1 if a is None else a,
        lambda a: float("nan") if a is None else a,
        lambda a: a if a is None else np.array([a]),
        lambda a: a if a is None else np.array([a, a]),
        lambda a: a if a is None else str(a),
        lambda a: (each for each in [a]),
    ],
)
def test_other_odd_answers_fail_and_reproduce(change):
    error = mismatch(factory := answering(change))
    assert len(error.events) <= 2
    with pytest.raises(AssertionError):
        reproduce(error, factory)
    for copier in (copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))):
        other = copier(error)
        assert type(other) is ew.Mismatch
        assert (str(other), other.events, other.expected) == (
            str(error),
            error.events,
            error.expected,
        )
        assert (other.seed, other.walk) == (1, None)


class Strict(Scan):
    delete = set.remove


class Exhausted(Scan):
    def query(self, item):
        return next(each for each in sorted(self) if each >= item)


@pytest.mark.parametrize(
    ("factory", "op", "kind"), [(Strict, "delete", KeyError), (Exhausted, "query", StopIteration)]
)
def test_an_exception_is_a_failure(factory, op, kind):
    error = mismatch(factory)
    assert (error.events, type(error.got), error.__cause__) == ([(op, 0)], kind, error.got)
    with pytest.raises(kind):
        reproduce(error, factory)


def test_shrinking_keeps_to_one_failure_and_to_what_the_reference_takes():
    class Both(Strict):
        def query(self, item):
            return -1 if hasattr(self, "emptied") else super().query(item)

        def delete(self, item):
            self.remove(item)
            self.emptied = True

    tidy = ew.from_arrays(
        [(0, 1), (1, 2), (2, 0)], ["query", "insert", "delete"], [0, 5, 5], directed=True
    )
    for reference in ("successor", Strict):
        error = mismatch(Both, tidy, reference=reference)
        assert (error.events, error.got) == ([("insert", 5), ("delete", 5), ("query", 0)], -1)


def test_an_interruption_passes_through_with_the_seed():
    def interrupt(answer):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        ew.stress(answering(interrupt), seed=7)
    assert "seed 7" in caught.value.__notes__[0]


def test_a_fault_that_comes_and_goes_is_shrunk_and_called_so():
    chance = random.Random(1)
    error = mismatch(answering(lambda a: None if chance.random() < 0.3 else a))
    assert len(error.events) == 2
    assert "do not fail every time" in str(error)
    calls = itertools.count()
    error = mismatch(answering(lambda a: -1 if next(calls) == 500 else a))
    assert (error.got, "do not fail every time" in str(error)) == (-1, True)


@pytest.mark.parametrize("seed", range(10))
def test_shared_state_is_named(seed):
    class Shared(Sorted):
        keys = []  # noqa: RUF012

        def __init__(self):
            pass

    one, other = Sorted(), Sorted()
    for factory, reference in ((Shared, "successor"), (lambda: one, Scan), (Scan, lambda: other)):
        with refuses("remembers the items of an earlier one"):
            ew.stress(factory, seed=seed, reference=reference)


def test_one_object_that_is_cleared_will_do():
    one = Scan()
    ew.stress(lambda: one.clear() or one, steps=2000, seed=1)


class Waiting(Scan):
    async def query(self, item):
        pass


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"factory": Scan()}, r"give Scan, not Scan\(\)"),
        ({"reference": Scan()}, r"reference takes .* not Scan\(\)"),
        ({"factory": list}, "list, which has no method delete and query"),
        ({"factory": lambda: None}, "gave None"),
        ({"factory": lambda: Scan}, "the class Scan"),
        ({"factory": lambda size: Scan()}, "no arguments, raised TypeError"),
        ({"factory": Waiting}, "async"),
        ({"reference": Strict}, r"the reference raised KeyError\(\d+\) at delete"),
        ({"reference": "sucessor"}, "unknown reference"),
        (dict.fromkeys(["factory", "reference"], lambda one=Scan(): one), "same object"),  # noqa: B008
        ({"steps": 0}, "1 or more"),
        ({"graph": RING, "reference": "rays"}, "is no segment"),
        ({"graph": ew.cycle(["i1", "query(a)", "d1"])}, "cannot order"),
        ({"graph": ew.from_arrays([(1, 0)], ["query"] * 2, [1, 1], directed=True)}, "no walk"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with refuses(message):
        ew.stress(**{"factory": Scan, "seed": 1} | arguments)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (ew.cycle(["i1", "d1", "i2"]), "no query"),
        (ew.cycle(["q1", "d1", "q2"]), "no insert"),
        (labelled("a -> a: insert(1)", "a -> a: ask [false] / query(1)"), "no query"),
    ],
)
def test_a_pass_that_proves_nothing_is_not_silent(graph, message):
    with pytest.warns(ew.EventGraphWarning, match=message):
        ew.stress(Scan, graph, steps=500)


def test_a_graph_gives_every_event_and_restarts_at_dead_ends():
    line = ew.from_arrays(
        [(0, 1), (1, 2), (2, 3), (3, 4)],
        ["", "delete", "insert", "insert", "query"],
        [None, -1, -1, -1, -5],
        directed=True,
    )
    ew.stress(recording(log := []), line, steps=4000)
    assert [[op for op, *_ in life] for life in log] == [
        ["delete", *["insert"] * 2, "query"]
    ] * 1000


def test_a_graph_brings_other_items():
    class Unsigned(Sorted):
        def insert(self, key):
            super().insert(abs(key))

    error = mismatch(Unsigned, ew.cycle([("insert", -3), ("query", -9), ("insert", 4)]))
    assert (error.expected, error.got) == (-3, 3)
    words = ew.cycle(["insert(it's)", "query(a)", "delete(it's)", "insert(b)"])
    with pytest.raises(AssertionError):
        reproduce(mismatch(RepeatedInsert, words), RepeatedInsert)


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=60)
@given(models("any", "cycle", "directed", most_nodes=6))
def test_a_failing_walk_is_found_and_is_shortest(model):
    graph = graph_of(model)

    def walk_fails(walk):
        return fails(RepeatedInsert, [model.events[n] for n in walk[1:] if model.events[n]])

    walks, shortest = [[0]], None
    while shortest is None and len(walks) < 300 and len(walks[0]) < 9:
        walks = [[*walk, node] for walk in walks for node in graph.neighbors(walk[-1])]
        shortest = next(filter(walk_fails, walks), None)
    if shortest:
        error = mismatch(RepeatedInsert, graph)
        assert len(error.walk) == len(shortest)
        assert ew.run(graph, walk=error.walk).steps == len(shortest) - 1
        assert walk_fails(error.walk)
        assert set(error.events) <= set(model.events)


def test_a_machine_keeps_its_guards():
    machine = labelled(
        "a -> a: tick [n < 3] / n++",
        "a -> b: open [n == 3] / insert(5)",
        "b -> b: again / insert(5)",
        "b -> c: close / delete(5); query(5)",
        "b -> d: quit",
    )
    ew.stress(Scan, machine, steps=2000)
    error = mismatch(RepeatedInsert, machine)
    names = [step.name for step in ew.run(machine, walk=error.walk).transitions()]
    assert names == ["tick"] * 3 + ["open", "again", "close"]
    assert error.events == [("insert", 5), ("insert", 5), ("delete", 5), ("query", 5)]


def cross(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def distance(a, b):
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2


class Nearest(Scan):
    measure = staticmethod(distance)

    def query(self, point):
        found = min(sorted(self, reverse=True), key=lambda p: self.measure(p, point), default=None)
        return found and np.array(found, float)


class Manhattan(Nearest):
    measure = staticmethod(lambda a, b: abs(a[0] - b[0]) + abs(a[1] - b[1]))


class AnyTriangle(Scan):
    def suits(self, a, b, c):
        return True

    def query(self, q):
        for a, b, c in itertools.combinations(sorted(self, reverse=True), 3):
            turn = cross(a, b, c)
            sides = cross(a, b, q), cross(b, c, q), cross(c, a, q)
            if turn and all(side * turn >= 0 for side in sides) and self.suits(a, b, c):
                return [a, b, c]
        return None


class Delaunay(AnyTriangle):
    def suits(self, a, b, c):
        far, twice = [distance(p, (0, 0)) for p in (a, b, c)], 2 * cross(a, b, c)
        x = Fraction(cross(*((f, p[1]) for f, p in zip(far, (a, b, c)))), twice)
        y = Fraction(cross(*((p[0], f) for f, p in zip(far, (a, b, c)))), twice)
        return all(distance(p, (x, y)) >= distance(a, (x, y)) for p in self)


class Rays(Scan):
    along = True

    def reach(self, ray, segment):
        o, tip, a, b = ray[:2], (ray[0] + ray[2], ray[1] + ray[3]), segment[:2], segment[2:]
        if cross(o, tip, a) == cross(o, tip, b) == 0:
            axis = 0 if ray[2] else 1
            low, high = sorted(Fraction(p[axis] - o[axis], ray[2 + axis]) for p in (a, b))
            return max(low, 0) if high >= 0 and self.along else -1
        if cross(o, tip, a) * cross(o, tip, b) > 0:
            return -1
        return Fraction(cross(a, b, o), cross(a, b, o) - cross(a, b, tip))

    def query(self, ray):
        hits = [(-reach, each) for each in self if (reach := self.reach(ray, each)) >= 0]
        return max(hits)[1] if hits else None


class MissesAlong(Rays):
    along = False


@pytest.mark.parametrize(
    ("reference", "sound", "faulty", "fewest"),
    [
        ("nearest", Nearest, Manhattan, 3),
        ("delaunay", Delaunay, AnyTriangle, 5),
        ("rays", Rays, MissesAlong, 2),
    ],
)
def test_geometry_takes_any_right_answer_and_no_other(reference, sound, faulty, fewest):
    ew.stress(sound, steps=2000, seed=1, reference=reference)
    error = mismatch(faulty, reference=reference)
    assert len(error.events) == fewest
    with pytest.raises(AssertionError):
        reproduce(error, faulty)

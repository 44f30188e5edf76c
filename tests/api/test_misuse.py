"""Every public call and class, used in the ways that nobody intended."""

import copy
import inspect
import pickle
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import eventwalk as ew
from support import EXAMPLES, refuses

RING = ew.cycle(["i1", "q0", "i2", "d1", "d2"])
LOGIN = ew.read_machine(EXAMPLES / "login.mmd")
JUNK = [
    *(None, True, -1, 1.5, float("nan"), 1j, "", "x\0", "\ud800", b"x", object(), list, len),
    *([1], ["a"], [[1]], [None], [[1], [1, 2]], (), {1: 2}, {3, 4}, RING, LOGIN, nx.path_graph(2)),
    *(np.array([10]), np.array([1, 2]), np.array(1), np.eye(2), np.array([]), np.array(["a", "b"])),
    *(np.ma.masked, pd.Series([1, 2]), pd.DataFrame({"a": [1, 2]}), pl.DataFrame({"a": [1]})),
]


class Scanned(set):
    insert, delete = set.add, set.discard

    def query(self, item):
        return min((each for each in self if each >= item), default=None)


CALLS = {
    "check": {"graph": RING, "at": 1, "has": [1], "start": 0},
    "count": {"graph": RING},
    "cover": {"graph": RING},
    "cycle": {"events": ["i1"]},
    "decorate": {"graph": RING},
    "draw": {"subject": RING, "path": "out.svg"},
    "from_arrays": {"edges": [[0, 1]], "ops": ["add", ""], "items": [1, 1]},
    "from_networkx": {"graph": nx.path_graph(2)},
    "generate": {"family": "tree"},
    "learn": {"trace": ["i1"]},
    "lift": {"graph": RING, "walk": [0, 1]},
    "limit": {"graph": RING},
    "path": {"events": ["i1"]},
    "project": {"states": []},
    "random_walk": {"graph": RING, "steps": 1},
    "read": {"path": EXAMPLES / "ladder.csv", "shape": "path"},
    "read_machine": {"path": EXAMPLES / "login.mmd"},
    "read_trace": {"path": EXAMPLES / "orders.csv"},
    "replay": {"trace": ["i1"]},
    "run": {"graph": RING, "steps": 1},
    "sample": {"graph": RING, "samples": 1},
    "shortest_walk": {"graph": RING, "at": 1, "active": [1]},
    "sink_diameter": {"graph": RING},
    "stress": {"factory": Scanned, "steps": 5},
    "write": {"graph": RING, "path": "out.csv"},
}
ON_MACHINES = {
    "check": {"at": "home"},
    "cover": {},
    "limit": {"where": "tries > 0"},
    "run": {"steps": 1},
    "shortest_walk": {"has": ["token"]},
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", [n for n in ew.__all__ if inspect.isfunction(getattr(ew, n))])
def test_any_argument_gives_a_result_or_our_error(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert escapes(getattr(ew, name), CALLS[name]) == []


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ON_MACHINES)
def test_likewise_on_a_machine(name):
    assert escapes(getattr(ew, name), {"graph": LOGIN} | ON_MACHINES[name]) == []


@pytest.mark.parametrize("name", [n for n in CALLS if "graph" in CALLS[n] and n not in ON_MACHINES])
def test_other_calls_refuse_a_machine(name):
    with refuses("(?i)not a? ?machine"):
        getattr(ew, name)(**CALLS[name] | {"graph": LOGIN})


def escapes(call, arguments):
    call(**arguments)
    escaped = []
    for argument in inspect.signature(call).parameters:
        for junk in JUNK:
            try:
                with suppress(ew.EventGraphError):
                    call(**arguments | {argument: junk})
            except Exception as error:
                escaped.append(f"{argument}={junk!r}: {error!r}")
    return escaped


@pytest.mark.parametrize("junk", JUNK, ids=lambda junk: type(junk).__name__)
def test_any_node_gives_a_result_or_our_error(junk):
    for graph in (RING, ew.read(EXAMPLES / "plant.dot")):
        for call in (graph.event, graph.neighbors, ew.Walker(graph).step):
            with suppress(ew.EventGraphError):
                call(junk)
                assert junk in graph.nodes


COPIERS = [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("engine", ["trie", "window", "veb", "links", "tracks"])
@pytest.mark.parametrize("item", [7, 7.5, "seven", (7, 7)])
def test_a_copy_of_a_walker_goes_its_own_way(copier, engine, item):
    walker = ew.Walker(
        ew.path([("insert", item), ("query", item), ("delete", item)]), 1, engine=engine
    )
    walker.step(0)
    other = copier(walker)
    assert (other.node, other.steps, other.engine) == (0, 1, engine)
    assert [other.step(node) for node in (1, 2, 1)] == [item, None, None]
    assert (walker.step(1), walker.steps, other.steps) == (item, 2, 4)


@pytest.mark.parametrize("copier", COPIERS)
def test_results_can_be_copied(copier):
    doors = ew.read(EXAMPLES / "doors.dot")
    rays, verdict = ew.run(doors, 12, seed=1, structure="rays"), ew.check(RING, 1, [1, 2])
    trace = ew.read_trace(EXAMPLES / "orders.csv")
    for value in (RING, ew.count(RING), ew.limit(RING), ew.shortest_walk(RING, 1, [1]), rays):
        assert repr(copier(value)) == repr(value)
    for value in (LOGIN, ew.limit(LOGIN), ew.run(LOGIN, 9), ew.shortest_walk(LOGIN, "home")):
        assert repr(copier(value)) == repr(value)
    assert copier(ew.check(LOGIN, where="tries > 3")).verify()
    assert copier(rays).structure.segments() == rays.structure.segments() != []
    assert (copier(verdict).verify(), list(copier(trace))) == (True, list(trace))
    assert copier(ew.Walker(doors, structure="rays")).engine == "rays"


class Exhausted(set):
    insert, delete = set.add, set.remove

    def query(self, item):
        return next(iter(()))


def test_a_walker_cannot_copy_a_structure_of_the_users():
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.copy(ew.Walker(RING, structure=Exhausted()))


def test_stop_iteration_comes_back_with_the_seed():
    with pytest.raises(StopIteration) as first:
        ew.run(RING, 1000, structure=Exhausted())
    with pytest.raises(StopIteration) as again:
        ew.run(RING, 1000, seed=int(first.value.__notes__[-1].split()[-1]), structure=Exhausted())
    assert again.value.__notes__ == first.value.__notes__
    with pytest.raises(StopIteration):
        ew.replay(["q1"], structure=Exhausted())


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_data_frame_is_its_rows(frame):
    for ends in ({"u": [0, 0], "v": [1, 2]}, {"target": [1, 2], "source": [0, 0]}):
        weights = frame({"weight": [1, 2]})
        graph = ew.from_arrays(frame(ends), [""] * 3, [0] * 3, directed=True, weights=weights)
        assert list(graph.to_networkx().edges(data="weight")) == [(0, 1, 1), (0, 2, 2)]
    events = frame({"op": ["insert", "query"], "item": [5, 3]})
    assert ew.path(events) == ew.path(["i5", "q3"])
    assert ew.replay(events).answers.tolist() == [5]
    assert ew.run(RING, walk=frame({"0": [1, 2, 1]})).answers.tolist() == [2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pair(weights=np.ma.array([2.0], mask=True)), "edge 0 is None"),
        (lambda: pair(edges=np.ma.array([[0, 1]], mask=[[0, 1]])), "masked"),
        (lambda: pair(items={0: 5, 1: 7}), "not a dict"),
        (lambda: pair(directed="false"), "True or False"),
        (lambda: ew.cycle({"i1", "d1", "q0"}), "not a set"),
        (lambda: ew.check(RING, 0, has={1: True, 2: False}), "not a mapping"),
        (lambda: ew.count(RING, True), "no node True"),
        (lambda: ew.random_walk(RING, 10**15), "not enough memory"),
        (lambda: ew.read(EXAMPLES / "ladder.csv"), "shape='cycle'"),
        (
            lambda: pair([[0, 1], [1, 0]], weights=[1e308, 9e307], directed=True).undirected(),
            "add up to infinity",
        ),
    ],
)
def test_what_could_be_misread_is_refused(call, message):
    with refuses(message):
        call()


def pair(edges=((0, 1),), items=(1, 1), **options):
    return ew.from_arrays(edges, ["insert", "delete"], items, **options)

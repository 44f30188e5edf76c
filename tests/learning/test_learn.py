from collections import Counter
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eventwalk as ew
from eventwalk import _memory
from eventwalk._api.traces import Trace, trace_record
from eventwalk._learning import log, successions
from support import EXAMPLES, FAULTS, outside, randoms, refuses


def test_learn_counts_what_follows_what():
    graph = ew.learn(["i5", "q1", "i5", "q1", "d5", "q1"])
    assert list(map(graph.event, graph.nodes)) == [("insert", 5), ("query", 1), ("delete", 5)]
    arcs = sorted(graph.to_networkx().edges(data="weight"))
    assert arcs == [(0, 1, 2), (1, 0, 1), (1, 2, 1), (2, 1, 1)]


def test_learn_closes_the_loop_only_if_a_walk_would_be_trapped():
    assert ew.learn(["i1", "q1", "d1"]).neighbors(2) == [0]
    assert ew.learn(["i1", "q1", "d1", "q1"]).neighbors(1) == [0, 2]
    assert ew.learn(["i1", "q1", "i1", "d1", "q1"]).neighbors(0) == [1, 2]
    assert ew.learn(["i1", "q1", "d1", "i1", "q1"]).neighbors(1) == [2]
    assert ew.learn(["i1"]).neighbors(0) == [0]
    with refuses("no events"):
        ew.learn([])


def test_learn_the_order_book():
    graph = ew.learn(ew.read_trace(outside("traces/order_book.csv")))
    assert (len(graph), graph.to_networkx().number_of_edges()) == (981, 9409)


@given(st.lists(st.sampled_from(["i1", "i2", "d1", "d2", "q0"]), min_size=1, max_size=9))
def test_a_learned_walk_is_never_trapped(trace):
    model = ew.learn(trace).to_networkx().to_directed()
    seen = nx.DiGraph()
    nx.add_path(seen, trace)
    closing = len(trace) == 1 or not nx.is_strongly_connected(seen)
    assert nx.is_strongly_connected(model)
    assert model.size("weight") == len(trace) - 1 + closing


def runs_of(events, order):
    return [tuple(events[max(0, end - order) : end]) for end in range(1, len(events) + 1)]


def assert_model(graph, nodes, arcs):
    assert list(map(graph.event, graph.nodes)) == [run[-1] if run else None for run in nodes]
    found = graph.to_networkx().to_directed()
    assert {(nodes[u], nodes[v]): w for u, v, w in found.edges(data="weight")} == arcs
    assert nx.is_strongly_connected(found)


def random_rows(rng):
    ops, items = ["insert", "delete", "query", "none"], rng.randint(1, 3)
    rows = [(rng.choice(ops), rng.randrange(items)) for _ in range(rng.choice([0, 1, 3, 8, 40]))]
    return [*rows * rng.choice([1, 1, 3]), ("insert", 0)]


@given(randoms, st.integers(1, 5), st.sampled_from([1, 3, 64]), st.sampled_from([0, 10**6]))
def test_nodes_are_runs_and_arcs_count_them(rng, order, rows_a_slice, table_bytes):
    rows = random_rows(rng)
    runs = runs_of([row for row in rows if row[0] != "none"], order)
    whole = nx.DiGraph(pairwise(runs[order - 1 :]))
    walk = runs[order - 1 :] if whole and nx.is_strongly_connected(whole) else [*runs, runs[0]]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(log, "SLICE", rows_a_slice)
        patch.setattr(successions, "TABLE_BYTES_A_STEP", table_bytes)
        assert_model(ew.learn(rows, order), list(dict.fromkeys(walk)), Counter(pairwise(walk)))


@given(randoms, st.integers(1, 5), st.sampled_from([1, 3, 64]), st.sampled_from([0, 10**6]))
def test_runs_and_arcs_stay_within_a_case(rng, order, rows_a_slice, table_bytes):
    rows, names = random_rows(rng), rng.choice([[0], [0, 1], range(9), [-5, 2**40, 3]])
    cases = [rng.choice(names) for _ in rows]
    by_case, runs = {}, []
    for case, row in zip(cases, rows):
        if row[0] != "none":
            by_case.setdefault(case, []).append(row)
            runs.append(tuple(by_case[case][-order:]))
    walks = ([(), *runs_of(events, order), ()] for events in by_case.values())
    arcs = Counter(arc for walk in walks for arc in pairwise(walk))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(log, "SLICE", rows_a_slice)
        patch.setattr(successions, "TABLE_BYTES_A_STEP", table_bytes)
        graph = ew.learn(Trace(replace(trace_record(rows), cases=np.array(cases))), order)
    assert_model(graph, [(), *dict.fromkeys(runs)], arcs)


@pytest.mark.parametrize("distinct", [40, 500])
def test_counts_outlast_the_growth_of_the_tables(distinct):
    keys = np.random.default_rng(1).integers(distinct, size=100_000).tolist()
    arcs = ew.learn([("insert", key) for key in keys]).to_networkx()
    items = dict(arcs.nodes(data="item"))
    counts = {(items[u], items[v]): weight for u, v, weight in arcs.edges(data="weight")}
    assert counts == Counter(pairwise(keys))


def test_a_walk_plays_one_case_after_another():
    graph = ew.learn(ew.read_trace(FAULTS / "logs/cases.csv", case_column="case"))
    events = list(map(graph.event, ew.random_walk(graph, 299, seed=1).tolist()))
    played = {tuple(events[start : start + 3]) for start in range(0, 300, 3)}
    assert played == {(None, ("insert", key), ("delete", key)) for key in "ab"}


@pytest.mark.parametrize("suffix", ["csv", "dot", "gexf", "gml", "graphml", "json"])
@pytest.mark.parametrize("cases", [False, True])
def test_a_model_reads_back_and_answers_questions(suffix, cases, tmp_path):
    record = trace_record(ew.read_trace(EXAMPLES / "orders.csv"))
    model = ew.learn(Trace(replace(record, cases=np.arange(120) % 7 if cases else None)), 3)
    ew.write(model, path := tmp_path / f"model.{suffix}")
    assert (graph := ew.read(path)) == model
    assert len(ew.random_walk(graph, 1000, seed=1)) == 1001
    assert ew.check(graph, at=1, has=[100]).verify()
    assert ew.limit(graph).expected_size > 0


@pytest.mark.parametrize("order", [0, -1, 1.5, "2", None, True, 101, 10**30])
def test_an_absurd_order_is_refused(order):
    with refuses("order (must be a whole number, 1 or more|can be at most 100)"):
        ew.learn(["i1"], order)


def test_a_model_that_cannot_fit_is_refused(monkeypatch):
    rows = [("insert", key) for key in range(20_000)]
    monkeypatch.setattr(_memory, "usable_memory", lambda: 10**6)
    with refuses("not enough memory for a model of order 2"):
        ew.learn(rows, 2)

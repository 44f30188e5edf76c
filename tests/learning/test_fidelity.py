import json
import random
import warnings
from dataclasses import replace
from itertools import chain, groupby
from statistics import mean

import numpy as np
import pytest
from hypothesis import given

import eventwalk as ew
from eventwalk._api.traces import Trace, trace_record
from eventwalk._cli.main import main
from eventwalk._learning import fidelity, log, samples
from support import EXAMPLES, outside, randoms

OPS = ["none", "insert", "delete", "query"]


def table_of(trace, order=1):
    return ew.learn(trace, order, return_fidelity=True)[1]


def miss_ratio(events, size):
    cache, misses = [], 0
    for _, item in events:
        misses += item not in cache
        cache = [item, *(other for other in cache if other != item)][:size]
    return misses / len(events)


def runs_in(cases, last_is_whole):
    runs = [tuple(case[at : at + 10]) for case in cases for at in range(len(case) - 9)]
    whole = cases if last_is_whole else cases[:-1]
    return runs + [tuple(case) for case in whole if len(case) < 10]


def plain_measures(workloads, own, whole_log):
    """A workload is a list of cases."""
    idle, sizes, errors, own = [], [], [], list(chain(*own))
    for events in (list(chain(*cases)) for cases in workloads):
        active = set()
        for op, item in events:
            if op != "query":
                idle.append((item in active) == (op == "insert"))
                active = active | {item} if op == "insert" else active - {item}
            sizes.append(len(active))
        caches = range(1, len({item for _, item in own}) + 1)
        errors += [abs(miss_ratio(events, size) - miss_ratio(own, size)) for size in caches]
    known = set(runs_in(whole_log, True))
    copied = [run in known for cases in workloads for run in runs_in(cases, False)]
    return {
        "idle_updates": mean(idle) if idle else None,
        "mean_active": mean(sizes),
        "miss_ratio_error": mean(errors),
        "copied": mean(copied) if copied else None,
    }


def cut(cases, size):
    rows = [(number, event) for number, case in enumerate(cases) for event in case][:size]
    return [[event for _, event in case] for _, case in groupby(rows, lambda row: row[0])]


def walked(model, size, seed):
    events = map(model.event, ew.random_walk(model, 2 * size, seed=seed).tolist())
    return cut([list(case) for real, case in groupby(events, bool) if real], size)


@given(randoms)
def test_each_figure_is_what_its_definition_gives(rng):
    items, length, most = rng.randint(1, 6), rng.choice([1, 5, 15, 40]), rng.choice([12, 45, 99])
    rows = [(rng.choice(OPS), rng.randrange(items)) for _ in range(length)] * rng.randint(1, 3)
    rows.append(("query", 0))
    count = rng.choice([0, 0, 1, 2, 9])
    cases = [rng.randrange(count or 1) for _ in rows]
    record = replace(trace_record(rows), cases=np.array(cases) if count else None)
    by_case = {}
    for case, row in zip(cases, rows):
        if row[0] != "none":
            by_case.setdefault(case, []).append(row)
    whole = list(by_case.values())
    own, size = cut(whole, most), min(most, sum(map(len, whole)))
    rounds = min(most // size, fidelity.MOST_ROUNDS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fidelity, "SAMPLE", most)
        patch.setattr(log, "SLICE", rng.choice([1, 7, 500]))
        model, table = ew.learn(Trace(record), rng.randint(1, 4), return_fidelity=True)
        events = log.Log(record)
        drawn = samples.of_shuffle(events, samples.of_log(events, size), rounds)
    shuffles = []
    for sample in drawn:
        given = [(OPS[each & 3], record.events.items[each >> 2]) for each in sample.events]
        assert all(given.count(event) <= rows.count(event) for event in given)
        shuffles.append([[given.pop(0) for _ in case] for case in own])
    walks = [walked(model, size, seed) for seed in range(rounds)]
    for name, workloads in {"log": [own], "model": walks, "shuffle": shuffles}.items():
        assert table[name] == pytest.approx(plain_measures(workloads, own, whole)), name


def test_a_shuffle_draws_on_the_whole_log(monkeypatch):
    monkeypatch.setattr(fidelity, "SAMPLE", 90)
    table = table_of(["q1"] * 100 + ["i1"] * 100)
    assert table["log"]["mean_active"] == 0
    assert table["shuffle"]["mean_active"] > 0.9


def test_a_higher_order_keeps_more_of_the_order_book():
    trace = ew.read_trace(outside("traces/order_book.csv"))
    first, second, third = (table_of(trace, order) for order in (1, 2, 3))
    columns = [first["log"], first["shuffle"], first["model"], second["model"], third["model"]]
    found = {name: [column[name] for column in columns] for name in first["log"]}
    assert found == {
        "idle_updates": pytest.approx([0, 0.46, 0.46, 0.29, 0.16], abs=0.025),
        "mean_active": pytest.approx([65, 175, 158, 116, 87], rel=0.05),
        "miss_ratio_error": pytest.approx([0, 0.257, 0.152, 0.018, 0.008], abs=0.006),
        "copied": pytest.approx([1, 0, 0.001, 0.24, 0.7], abs=0.04),
    }


def unique_ids(count):
    return [(op, key) for key in range(count) for op in ("insert", "delete")]


def test_a_model_that_copies_earns_a_warning_but_only_when_measured():
    ew.learn(unique_ids(200))
    with pytest.warns(ew.EventGraphWarning, match="merely copies the log.*unique ids"):
        assert table_of(unique_ids(200))["model"]["copied"] > 0.95
    with pytest.warns(ew.EventGraphWarning, match="merely copies the log.*lower order"):
        table_of(ew.read_trace(EXAMPLES / "orders.csv"), 8)


@pytest.mark.parametrize("keys", [1, 20, 500])
@pytest.mark.parametrize("length", [3000, 60_000])
def test_a_log_in_no_order_is_no_better_kept_than_by_a_shuffle(keys, length):
    rng = random.Random(keys)
    rows = [(rng.choice(OPS[1:3]), rng.randrange(keys)) for _ in range(length)]
    with pytest.warns(ew.EventGraphWarning, match="no better than a shuffle"):
        table_of(rows)


def test_keeping_the_order_of_updates_is_better_than_a_shuffle():
    rng = random.Random(1)
    rows = [rng.choice([["i1", "d1"], ["q1"], ["q1"]]) for _ in range(100)]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = table_of(list(chain(*rows)))
    assert table["model"]["idle_updates"] == 0 < table["shuffle"]["idle_updates"]
    assert not any("shuffle" in str(each.message) for each in caught)


def test_a_tiny_log_earns_no_warning_and_no_figure_that_it_lacks():
    assert table_of(unique_ids(40))["model"]["copied"] > 0.8
    nothing = {"idle_updates": None, "mean_active": 0, "miss_ratio_error": 0, "copied": None}
    assert table_of(["q1"]) == {"log": nothing, "model": nothing, "shuffle": nothing}


def test_the_command_reports_the_table_on_the_free_stream(tmp_path, capfd):
    words = ["learn", str(EXAMPLES / "orders.csv"), "--order", "2"]
    to_file = [*words, "-o", str(tmp_path / "model.dot")]
    assert main(to_file) == 0
    report = capfd.readouterr()
    assert "miss-ratio error" in report.out
    assert not report.err
    assert main(words) == 0
    assert capfd.readouterr() == (
        (tmp_path / "model.dot").read_text(),
        report.out.split("\n", 1)[1],
    )
    assert main([*to_file, "--json"]) == 0
    expected = table_of(ew.read_trace(EXAMPLES / "orders.csv"), 2)
    assert json.loads(capfd.readouterr().out)["fidelity"] == expected

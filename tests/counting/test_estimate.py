import json
import math

import numpy as np
import pytest
from hypothesis import given

import eventwalk as ew
from benchmarks import hard_counts as hard
from eventwalk._api.graph import graph_record
from eventwalk._cli.main import main
from eventwalk._counting import count as counting
from eventwalk._counting import population
from eventwalk._counting.bounds import proven_bounds
from eventwalk._counting.budget import Budget, Problem
from eventwalk._counting.peeling import blocking_events, peel
from oracles import Model
from support import graph_of, random_events, random_model, randoms

AMPLE = Budget(10**7, math.inf)


def problem_of(graph, at=None, distinct=False):
    record, starts = peel(graph_record(graph))
    items = np.flatnonzero(record.events.two_sided)
    starts = starts if at is None else starts[[at]]
    return Problem(record.arcs, blocking_events(record), items, starts, distinct)


def with_corridors(rng):
    """A path whose items stay near each other, with up to two more edges."""
    events = [
        event and (event[0], event[1] + 100 * part)
        for part in range(2)
        for event in random_events(rng, rng.randint(3, 7), 3)
    ]
    more = [tuple(rng.choices(range(len(events)), k=2)) for _ in range(rng.randrange(3))]
    return Model(tuple(events), (*hard.line(len(events)), *more))


@given(randoms)
def test_the_bounds_hold(rng):
    model = with_corridors(rng) if rng.randrange(3) else random_model(rng, most_nodes=12)
    graph, budget = graph_of(model), rng.choice([AMPLE, AMPLE, Budget(500, math.inf)])
    truths = {(at, False): sum(node == at for node, _ in model.sink) for at in graph.nodes}
    truths |= {(None, False): len(model.sink), (None, True): len({x for _, x in model.sink})}
    for question, truth in truths.items():
        low, high, _ = proven_bounds(problem_of(graph, *question), None, budget)
        assert low <= truth <= high


@pytest.mark.parametrize("shape", ["path", "cycle", "mirror"])
@pytest.mark.parametrize("size", [30, 3000])
def test_bounds_on_a_line_differ_only_by_rounding(shape, size):
    graph = ew.generate(shape, size, seed=1)
    for at in (None, 7):
        truth, result = ew.count(graph, at).value, ew.count(graph, at, time_limit=0)
        assert result.low <= truth <= result.high <= result.low + result.low // 10**7


@pytest.mark.parametrize(
    ("family", "ratio"), [(hard.with_chord, 10), (hard.with_pendant, 3), (hard.with_blob, 5)]
)
def test_a_mirror_in_a_long_cycle_gets_close_bounds(family, ratio):
    result = ew.count(family(24, hard.doors(3000)), time_limit=0, seed=1)
    assert (result.exact, result.bounds_only, result.value) == (False, True, result.low)
    assert 2**24 * 3000 < result.low < result.high < ratio * result.low


def test_a_blob_with_items_of_its_own_multiplies_the_count():
    others = hard.doors(3000)
    cycle = hard.ring([*hard.mirror(24), *others, None])
    # The blob has all four of its sets at the joint, and two at each of its four other nodes.
    truth = 4 * ew.count(cycle).value + 8 * ew.count(cycle, len(cycle) - 1).value
    result = ew.count(hard.with_blob(24, others), time_limit=0)
    assert result.low <= truth <= result.high


@pytest.mark.parametrize("family", hard.FAMILIES)
def test_intervals_cover_where_states_are_hidden(family, monkeypatch):
    monkeypatch.setattr(counting, "LEAST_SECONDS", 0.2)
    graph, node = hard.FAMILIES[family](7)
    covered, estimates = 0, 0
    for at, distinct in ((None, False), (node, False), (None, True)):
        truth = ew.count(graph, at, distinct, time_limit=None).value
        for seed in range(4):
            result = ew.count(graph, at, distinct, time_limit=0, seed=seed)
            covered += result.low <= truth <= result.high
            estimates += not result.bounds_only and result.high < 2 * result.low
    assert covered >= 11
    assert estimates >= 8


@pytest.mark.parametrize(("at", "distinct"), [(None, False), (6, False), (None, True)])
def test_the_population_is_unbiased(at, distinct, monkeypatch):
    monkeypatch.setattr(population, "LARGEST", 40)
    graph = hard.with_pendant(6, hard.shuffled(10))
    problem, budget = problem_of(graph, at, distinct), Budget(10**9, math.inf)
    least = proven_bounds(problem, None, AMPLE).least_bits
    means = [population.by_population(problem, least, budget, seed, None)[0] for seed in range(20)]
    assert np.exp2(means).mean() == pytest.approx(ew.count(graph, at, distinct).value, rel=0.03)


def test_repeats_that_disagree_give_no_estimate(monkeypatch):
    monkeypatch.setattr(population, "affordable_population", lambda *_: 2)
    problem = problem_of(hard.ring(hard.shuffled(60)), 0)
    assert population.by_population(problem, np.zeros(120), AMPLE, 1, None) is None


def test_darts_on_a_large_star():
    star = hard.spider([[event] for event in hard.doors(5000)])
    result = ew.count(star, time_limit=0, seed=1)
    # The centre has every set, and a leaf has half of them.
    assert result.low <= 5001 << 5000 <= result.high
    assert (result.bounds_only, result.high * 4 // result.low) == (False, 4)


def test_the_clock_overrules_the_plan():
    record, starts = peel(graph_record(ew.generate("grid", 6, queries=0, seed=1)))
    result = counting.count_roughly(record, starts, False, Budget(10**15, 0.0), 1)
    assert (result.bounds_only, result.low, result.high) == (True, 36, 36 << 17)


def test_bounds_print_alone_and_rounded_outwards(tmp_path, capsys):
    bounds = ew.Count(1_999_999, False, 1_999_999, 2_000_001, 1, True)
    assert repr(bounds) == "<Count: no estimate, proven bounds 1.99e+6 to 2.01e+6>"
    ew.write(hard.with_chord(24, hard.doors(3000)), path := str(tmp_path / "g.json"))
    assert main(["count", path, "--time-limit", "0"]) == 0
    assert "proven bounds" in (text := capsys.readouterr().out)
    assert "95%" not in text
    assert main(["count", path, "--time-limit", "0", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["bounds_only"] is True

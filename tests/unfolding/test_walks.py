from collections import Counter

import pytest
from hypothesis import given, settings

import eventwalk as ew
from eventwalk._api.wrapper import unwrapped
from eventwalk._unfolding import walk_entries, walking
from machine_oracle import FLAGS, random_condition, spelt
from support import EXAMPLES, assert_fits, labelled, machine_from, machines, randoms, refuses


@pytest.mark.filterwarnings("ignore:the walk stops")
@given(machines(), randoms)
def test_a_random_walk_is_legal_and_can_be_followed(pair, rng):
    plain, machine = pair
    run = ew.run(machine, 40, seed=rng.randrange(99))
    steps = run.transitions()
    node, values = plain.replay(step.name for step in steps)[-1]
    assert (run.end, run.steps) == (node, len(steps))
    assert run.active - {"n", "m"} == {flag for flag in FLAGS if getattr(values, flag)}
    assert run.dead_end == (len(steps) < 40)
    assert not run.dead_end or not plain.states.out_degree((node, values))
    entries = walk_entries(unwrapped(machine), [machine.transitions.index(step) for step in steps])
    for walk in (steps, [step.name for step in steps], entries):
        again = ew.run(machine, walk=walk)
        assert (again.transitions(), again.active) == (steps, run.active)


def test_a_step_picks_among_the_enabled_by_weight(monkeypatch):
    machine = machine_from(
        'digraph { a -> a [label="x / n++"]; a -> a [label=y, weight=3]; a -> a [label=z, weight=0]'
        ' a -> a [label="w [n < 0]", weight=9] }'
    )
    steps = ew.run(machine, 4000, seed=1).transitions()
    taken = Counter(step.name for step in steps)
    assert_fits([taken.pop("x"), taken.pop("y")], [0.25, 0.75])
    assert not taken
    monkeypatch.setattr(walking, "REMEMBERED_STATES", 0)
    assert ew.run(machine, 4000, seed=1).transitions() == steps


def test_queries_see_the_actions_before_them():
    machine = labelled("a -> b: / insert(5); query(1); insert(2); query(1)", "b -> a: query(6)")
    run = ew.run(machine, 3)
    assert (run.answers.tolist(), run.steps, run.active) == ([5, 2, None, 2, 2], 3, {2, 5})
    toggled = labelled("a -> a: / x = !x; query(a); x = !x; query(a)")
    assert ew.run(toggled, 1).answers.tolist() == ["x", None]


def test_a_given_walk_that_cannot_be_taken():
    machine = labelled("a -> b: up / n++", "a -> b: down / n--", "b -> a: back [n > 0]")
    for walk, message in (
        (["a", "b"], r"step 1: 'b' could be any of #1 \(a -up-> b\) and #2"),
        (["down", "back"], "step 2: the guard 'n > 0' of the transition 'back'"),
        (["a", "up", "up"], "step 2: node 'b' has no way to 'up'; it has: b -back-> a"),
    ):
        with refuses(message):
            ew.run(machine, walk=walk)
    assert ew.run(machine, walk=["a", "#1", "a"]).steps == 2


@settings(max_examples=settings().max_examples // 2)
@given(machines(most_nodes=4, cyclic=True), randoms)
def test_the_limit_agrees_with_the_chain_of_all_states(pair, rng):
    plain, machine = pair
    if not plain.stationary or not (flags := [flag for flag in FLAGS if flag in machine.variables]):
        return
    at = rng.choice([None, *sorted({node for node, _ in plain.stationary})])
    where = rng.choice(
        ["", random_condition(rng, flags, [n for n in "nm" if n in machine.variables])]
    )
    has, lacks = flags[: rng.randrange(2)], flags[1:][rng.randrange(3) :]
    result = ew.limit(machine, at, has=has, lacks=lacks, where=spelt(where) or None)
    expected = {flag: plain.chance(flag, at) for flag in (*flags, *result.probability)}
    assert result.probability == pytest.approx(expected, abs=1e-9)
    condition = " and ".join([*has, *(f"not {flag}" for flag in lacks), where or "True"])
    assert result.combination == pytest.approx(plain.chance(condition, at), abs=1e-9)


def test_where_there_is_no_one_long_run():
    with refuses("can stop at node 'b'"):
        ew.limit(labelled("a -> a: / x = !x", "a -> b: [x]"))
    with refuses("any of 2 recurrent parts, around 'b' and 'c'"):
        ew.limit(labelled("a -> b", "a -> c", "b -> b", "c -> c"))
    with refuses("never at node"):
        ew.limit(ew.read_machine(EXAMPLES / "login.mmd"), "[*]")
    machine = labelled("a -> b: / x = true; y = true", "a -> b: / y = true", "b -> b")
    with pytest.warns(ew.EventGraphWarning, match="decide x for good"):
        assert ew.limit(machine).probability == {"y": 1}

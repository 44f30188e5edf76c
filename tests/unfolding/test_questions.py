import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

import eventwalk as ew
from eventwalk._api.wrapper import unwrapped
from eventwalk._unfolding import search, shortest, unfolding
from machine_oracle import COUNTERS, FLAGS, holds, random_condition, spelt
from support import EXAMPLES, FAULTS, labelled, machines, outside, randoms, refuses


def random_question(rng, plain, machine):
    """Its arguments, and its condition in Python."""
    flags, counters = ([v for v in kind if v in machine.variables] for kind in (FLAGS, COUNTERS))
    has, lacks = [], []
    for flag in flags:
        rng.choice([has, lacks, [], []]).append(flag)
    where = random_condition(rng, flags, counters, 3) if flags and rng.random() < 0.5 else ""
    at = rng.choice(plain.nodes + [None] * bool(has or lacks or where))
    parts = [*has, *(f"not {flag}" for flag in lacks), where]
    question = {"at": at, "has": has, "lacks": lacks, "where": spelt(where) or None}
    return question, " and ".join(filter(None, parts))


@given(machines(), randoms)
def test_verdicts_and_shortest_walks_agree_with_a_plain_search(pair, rng):
    plain, machine = pair
    for _ in range(5):
        question, condition = random_question(rng, plain, machine)
        fewest = plain.fewest_steps(question["at"], condition)
        verdict, best = ew.check(machine, **question), ew.shortest_walk(machine, **question)
        assert (verdict.possible, verdict.verify()) == (fewest is not None, True)
        assert str(verdict).startswith("Yes" if verdict else "No")
        if fewest is None:
            assert best is None
            continue
        assert (len(best.nodes) - 1, best.lower_bound, best.optimal) == (fewest, fewest, True)
        for steps, nodes in (
            (verdict.transitions(), verdict.walk()),
            (best.transitions(), best.nodes),
        ):
            states = plain.replay(step.name for step in steps)
            assert [node for node, _ in states] == list(nodes)
            assert question["at"] in (None, states[-1][0])
            assert holds(condition, states[-1][1])


@given(machines(), randoms)
def test_past_the_limits_no_answer_is_false(pair, rng):
    plain, machine = pair
    question, condition = random_question(rng, plain, machine)
    fewest = plain.fewest_steps(question["at"], condition)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(unfolding, "STRIDE", 1)
        patch.setattr(unfolding, "MAX_STATES", rng.randrange(-3, 12))
        patch.setattr(search, "STAGES", (2, 5, np.inf))
        patch.setattr(shortest, "MAX_PAIRS", rng.choice([3, 1000]))
        verdict, best = ew.check(machine, **question), ew.shortest_walk(machine, **question)
    assert verdict.possible in (None, fewest is not None)
    assert verdict.verify() is (verdict.possible is not None)
    if verdict:
        assert best.lower_bound <= fewest <= len(best.nodes) - 1
        assert best.optimal == (best.lower_bound == len(best.nodes) - 1)


def test_a_counter_without_bound_gives_a_yes_or_undecided(monkeypatch):
    monkeypatch.setattr(unfolding, "MAX_STATES", 3000)
    machine = labelled("a -> a: up / n++", "a -> a: down [n > 0] / n--", "a -> b: [n < 0]")
    assert len(ew.shortest_walk(machine, where="n == 2500").transitions()) == 2500
    verdict = ew.check(machine, "b")
    assert verdict.possible is None
    assert "the values of n" in str(verdict)
    with refuses("stopped at 3,"):
        ew.limit(machine)


def test_a_counter_that_only_grows_is_decided():
    edges = "s -> a: / most = 70", "a -> a: / n += 2; unread--", "a -> b: [n + 1 > most]"
    machine = labelled(*edges, "b -> c: [n < 70]")
    assert (ew.check(machine, "c").possible, ew.check(machine, where="n == 901").possible) == (
        False,
    ) * 2
    assert len(ew.shortest_walk(machine, "b", where="n >= 900").transitions()) == 452


def test_a_variable_that_explodes_is_undecided():
    machine = labelled("s -> a: / x = 2", "a -> a: / x = x * x", "a -> b: [x == 3]")
    assert "64 bits" in str(ew.check(machine, "b"))
    with refuses("x passes 64 bits"):
        ew.run(machine, 100)


def test_flags_that_nothing_reads_are_not_enumerated():
    flags = [f"f{k}" for k in range(60)]
    loops = [f"a -> a: / {flag} = {value}" for flag in flags for value in ("true", "false")]
    machine = labelled(*loops, "a -> b: / f0 = false", "b -> a")
    for question, possible in (
        ({"has": flags}, False),
        ({"active": flags[1:]}, True),
        ({"where": " && ".join(flags[1:]) + " && (f0 || !f7)"}, False),
    ):
        verdict = ew.check(machine, "b", **question)
        assert (verdict.possible, verdict.verify()) == (possible, True)
        assert len(unwrapped(verdict).outcome.unfolding) == 2


def test_a_wrong_proof_is_rejected():
    machine = ew.read_machine(EXAMPLES / "login.mmd")
    yes, no = (
        unwrapped(ew.check(machine, "locked")),
        unwrapped(ew.check(machine, "home", lacks=["token"])),
    )
    walk = yes.outcome.walk
    for kept in ([0, 1, 2, 4], [0, 1, 2, 3], [1, 2, 3, 4]):
        assert not replace(yes, outcome=replace(yes.outcome, walk=walk.take(kept))).verify()
    assert no.verify()
    assert not replace(no, inquiry=replace(no.inquiry, nodes=frozenset([1]))).verify()
    no.outcome.unfolding.states[2] = no.outcome.unfolding.states[1]
    assert not no.verify()


def test_a_yes_says_when_it_leans_on_a_guard_in_prose():
    edges = "a -> b: pay [card is valid]", "a -> c: [isOpen() || k] / k = true", "c -> d: [!k]"
    with pytest.warns(ew.EventGraphWarning, match="line 2, the transition 'pay'.*1 more") as heard:
        machine = labelled(*edges)
    assert len(heard) == 1
    assert "if [card is valid] can hold" in str(ew.check(machine, "b"))
    assert ew.check(machine, "b").verify()
    assert ew.check(machine, "d").possible is False
    sure = ew.check(labelled(*edges, "a -> e", "e -> b", quiet=True), "b")
    assert (list(sure.walk()), "if" in str(sure)) == (["a", "e", "b"], False)


@pytest.mark.parametrize(
    ("question", "reason"),
    [
        ({"at": "z"}, "No transitions lead there"),
        ({"at": "c"}, r"never hold: \[n > 1\] on b -peek-> c"),
        ({"at": "b", "lacks": ["x"]}, "takes a -go-> b, which sets"),
        ({"has": ["y"]}, "No transition that can be taken makes y true"),
        ({"where": "n == 2"}, "Following n gives 3 reachable states"),
        ({"where": "x && !x"}, "contradicts itself"),
    ],
)
def test_a_no_gives_its_reason(question, reason):
    edges = "a -> b: go / x = true; n = 1", "b -> c: peek [n > 1] / y = true", "z -> a"
    machine = labelled(*edges, "b -> a: / x = false", "a -> a: [false] / n = 7")
    assert re.search(reason, str(ew.check(machine, **question)))


def test_another_start():
    machine = ew.read_machine(EXAMPLES / "login.mmd")
    assert ew.check(machine, "home", lacks=["token"], start="home").transitions() == []
    best = ew.shortest_walk(machine, "console", start="home", start_active=["token"])
    assert [step.name for step in best.transitions()] == ["elevate"]


def test_bad_questions():
    machine = ew.read_machine(EXAMPLES / "login.mmd")
    for question, message in (
        ({}, "say what to check"),
        ({"has": ["tries"]}, "a number, not a flag; ask with where 'tries > 0'"),
        ({"has": ["tokn"]}, "the nearest is 'token'"),
        ({"where": "tires > 3"}, "the nearest is 'tries'"),
        ({"where": "tries > "}, "ends too early"),
        ({"where": "__import__('os').getcwd()"}, "cannot compute"),
        ({"has": ["token"], "lacks": ["token"]}, "in both"),
        ({"at": "hom"}, "the nearest is 'home'"),
    ):
        with refuses(message):
            ew.check(machine, **question)


def test_where_makes_an_event_graph_a_machine():
    verdict = ew.check(ew.read(EXAMPLES / "session.dot"), where="admin && !token")
    assert (verdict.verify(), list(verdict.walk())[-1]) == (True, "logout")


@pytest.mark.parametrize(
    ("file", "question", "possible"),
    [
        ("edge_events", {"at": "in", "lacks": ["token"]}, False),
        ("edge_events", {"at": "out", "has": ["admin"]}, True),
        ("guard", {"at": "console", "lacks": ["token"]}, False),
        ("mixed_edge_event", {"at": "console", "lacks": ["token"]}, True),
        ("named_event", {"at": "Signed in", "lacks": ["token"]}, False),
        ("two_events", {"at": "home", "has": ["admin"]}, False),
        ("two_events_nl", {"at": "home", "has": ["admin"]}, False),
        ("unreachable", {"at": "legacy"}, False),
    ],
)
def test_the_faults(file, question, possible):
    machine = ew.read_machine(FAULTS / "machines" / f"{file}.dot")
    assert ew.check(machine, **question).possible is possible


@pytest.mark.parametrize("file", ["Login.json", "Login.graphml"])
def test_nobody_browses_without_a_valid_login(file):
    verdict = ew.check(ew.read_machine(outside(f"models/{file}")), "v_Browse", lacks=["validLogin"])
    assert (verdict.possible, verdict.verify()) == (False, True)

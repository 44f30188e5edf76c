"""Answering a question about a machine with the paper's search, on ever more of its unfolding."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eventwalk._deciding import Decision, Question, decide
from eventwalk._model.arrays import Array
from eventwalk._model.items import Item, in_order
from eventwalk._model.ops import DELETE, INSERT
from eventwalk._progress import Deadline
from eventwalk._unfolding.chains import Chains
from eventwalk._unfolding.question import Case, Inquiry
from eventwalk._unfolding.stepping import Stepper, formula
from eventwalk._unfolding.unfolding import Moves, Unfolding

# Most yeses are near the start, so we look before the unfolding is whole.
STAGES = (2_000, 40_000, np.inf)
# Seconds for a search in a part of the unfolding, whose no would prove nothing.
GLANCE = 2.0


class Attempt(NamedTuple):
    case: Case
    goals: Array  # the states that meet its conditions, at the node asked about
    chains: Chains | None = None  # None if there are no goals
    decision: Decision | None = None


@dataclass(frozen=True, eq=False)
class Outcome:
    unfolding: Unfolding
    walk: Moves | None = None  # for a yes
    refusals: list[Attempt] | None = None  # for a no: one for each case


def search(inquiry: Inquiry, deadline: Deadline) -> Outcome:
    conditions = [condition for case in inquiry.cases for condition in case.conditions]
    unfolding = Unfolding(Stepper(inquiry.machine, conditions))
    doubtful = None
    for size in STAGES:
        moves = unfolding.grow(size, deadline).moves()
        limit = (
            deadline if unfolding.complete else Deadline(np.clip(deadline.remaining, 0.1, GLANCE))
        )
        # A walk that needs no luck with a guard is the better answer.
        for usable in [moves.take(moves.sure)] * (not moves.sure.all()) + [moves] * (not doubtful):
            attempts = []
            for attempt in _attempts(inquiry, unfolding, usable, limit):
                if attempt.decision and attempt.chains:
                    nodes = np.concatenate(list(attempt.decision.pieces()))[:-1]
                    walk = usable.take(attempt.chains.moves_along(nodes))
                    if walk.sure.all():
                        return Outcome(unfolding, walk)
                    doubtful = walk
                    break
                attempts.append(attempt)
        if unfolding.complete or unfolding.stopped:
            break
    if doubtful:
        return Outcome(unfolding, doubtful)
    settled = all(each.decision is None or each.decision.possible is False for each in attempts)
    return Outcome(unfolding, None, attempts if settled and unfolding.complete else None)


def goal_states(inquiry: Inquiry, unfolding: Unfolding, case: Case) -> Array:
    tests = [formula(condition, unfolding.stepper.slots) for condition in case.conditions]
    goals = [
        number
        for number, (node, values) in enumerate(unfolding.states)
        if inquiry.may_end_at(node) and all(test(values) for test in tests)
    ]
    return np.array(goals, np.int64)


def first_flags(inquiry: Inquiry, case: Case) -> dict[Item, bool]:
    """The case's flags at the start, in order."""
    setup = {a.target: a.op == INSERT for a in inquiry.machine.setup if a.value}
    return {flag: setup.get(flag, False) for flag in in_order(case.flags)}


def _attempts(
    inquiry: Inquiry, unfolding: Unfolding, moves: Moves, deadline: Deadline
) -> Iterator[Attempt]:
    goals_for: dict[object, Array] = {}
    for case in inquiry.cases:
        if case.conditions not in goals_for:
            goals_for[case.conditions] = goal_states(inquiry, unfolding, case)
        if not len(goals := goals_for[case.conditions]):
            yield Attempt(case, goals)
            continue
        chains = Chains.of(inquiry.machine, len(unfolding), moves, case.flags, goals=goals)
        before = first_flags(inquiry, case)
        wanted = np.array([INSERT if case.flags[flag] else DELETE for flag in before], np.uint8)
        mask = np.array(list(before.values()), bool)
        question = Question(chains.graph, len(chains.graph) - 1, 0, wanted, mask)
        yield Attempt(case, goals, chains, decide(question, deadline))

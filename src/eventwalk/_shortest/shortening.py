"""Shortest certifying walks."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from eventwalk._deciding import FREE, Decision, Walk, decide, forwards
from eventwalk._errors import EventGraphError
from eventwalk._progress import Deadline, OutOfBudget
from eventwalk._shortest.anytime_search import AnytimeSearch
from eventwalk._shortest.on_line import shortest_on_line
from eventwalk._shortest.on_small import MAX_ITEMS, MAX_NODES, shortest_on_small

MAX_STEPS = 10**8


@dataclass(frozen=True, eq=False, repr=False)
class Shortened:
    decision: Decision  # with the best walk found
    lower_bound: int

    @property
    def steps(self) -> float:
        proof = self.decision.proof
        return len(proof.nodes) - 1 if isinstance(proof, Walk) else np.inf

    @property
    def optimal(self) -> bool:
        return self.steps == self.lower_bound


def shorten(decision: Decision, deadline: Deadline) -> Shortened:
    question = decision.question
    if not decision or question.trivial:
        return Shortened(decision, int(question.required.sum()))
    if decision.anywhere:
        return _shortest_anywhere(decision, deadline)
    walk = decision.nodes(MAX_STEPS)
    if walk is None:
        raise EventGraphError(
            f"the walk has over {MAX_STEPS:,} steps, too many to shorten; check gives it lazily"
        )
    graph, exact = question.graph, None
    with suppress(OutOfBudget):
        if graph.ring:
            exact = shortest_on_line(question, deadline)
        elif len(graph) <= MAX_NODES and (question.wanted != FREE).sum() <= MAX_ITEMS:
            exact = shortest_on_small(question, deadline)
    if exact is not None:
        return Shortened(Decision(question, Walk(forwards(question, exact))), len(exact))
    search = AnytimeSearch(question, walk[:0:-1])
    search.run(deadline)
    best = Walk(forwards(question, search.best))
    return Shortened(Decision(question, best), search.lower_bound + 1)


def _shortest_anywhere(decision: Decision, deadline: Deadline) -> Shortened:
    """Some shortest walk ends at a blue node. Each of those gets an equal share of the time."""
    question = decision.question
    others = [node for node in np.flatnonzero(question.blue).tolist() if node != question.at]
    floor = int(question.required.sum())

    def share(turns: int) -> Deadline:
        return Deadline(max(deadline.remaining, 1e-6) / turns)

    best = shorten(replace(decision, anywhere=False), share(min(len(others) + 1, 4)))
    bound = best.lower_bound
    for turn, node in enumerate(others):
        if deadline.remaining <= 0 or best.steps == floor:
            return Shortened(best.decision, floor)
        if (other := decide(question.at_node(node), deadline)).possible is not False:
            rival = shorten(other, share(len(others) - turn))
            best, bound = (
                min(best, rival, key=lambda each: each.steps),
                min(bound, rival.lower_bound),
            )
    return Shortened(best.decision, bound)

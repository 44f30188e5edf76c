"""Shortest certifying walks."""

from contextlib import suppress
from dataclasses import dataclass

from eventwalk._deciding import FREE, Decision, Walk, forwards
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
    def optimal(self) -> bool:
        proof = self.decision.proof
        return isinstance(proof, Walk) and len(proof.nodes) - 1 == self.lower_bound


def shorten(decision: Decision, deadline: Deadline) -> Shortened:
    question = decision.question
    if not decision or question.trivial:
        return Shortened(decision, int(question.required.sum()))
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

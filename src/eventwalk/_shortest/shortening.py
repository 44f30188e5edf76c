"""Shortest certifying walks."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from eventwalk._deciding import FREE, Decision, Question, Walk, decide, forwards
from eventwalk._errors import EventGraphError
from eventwalk._progress import Deadline, OutOfBudget
from eventwalk._shortest.anytime_search import FEW_ITEMS, AnytimeSearch, deadline_share
from eventwalk._shortest.on_line import shortest_on_line
from eventwalk._shortest.on_small import MAX_ITEMS, MAX_NODES, shortest_on_small
from eventwalk._shortest.tree_bound import TreeBound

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


def shorten(decision: Decision, deadline: Deadline, rival: float = np.inf) -> Shortened:
    """The search may stop once it is clear that no walk has fewer steps than `rival`."""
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
    search.run(deadline, rival)
    best = Walk(forwards(question, search.best))
    return Shortened(Decision(question, best), search.lower_bound)


def _shortest_anywhere(decision: Decision, deadline: Deadline) -> Shortened:
    """Some shortest walk ends at a blue node. The first gets most time, if the items are many."""
    question = decision.question
    others = [node for node in np.flatnonzero(question.blue).tolist() if node != question.at]
    floor = int(question.required.sum())
    few = floor <= FEW_ITEMS
    share = 1 / min(len(others) + 1, 4) if few else 7 / 8
    best = shorten(replace(decision, anywhere=False), deadline_share(deadline, share))
    if best.steps > floor and deadline.remaining > 0:
        patience = deadline_share(deadline, 1 / 4) if few else deadline
        floor = max(floor, _bound_anywhere(question, int(best.steps), patience))
    bound = best.lower_bound
    for turn, node in enumerate(others):
        if deadline.remaining <= 0 or best.steps == floor:
            return Shortened(best.decision, floor)
        other = decide(question.at_node(node), deadline)
        if other.possible is not False:
            rival = shorten(other, deadline_share(deadline, 1 / (len(others) - turn)), best.steps)
            best = min(best, rival, key=lambda each: each.steps)
            bound = min(bound, rival.lower_bound)
    return Shortened(best.decision, max(bound, floor))


def _bound_anywhere(question: Question, known: int, deadline: Deadline) -> int:
    size = len(question.graph)
    lasts = np.arange(size) if question.about_sink else question.entries
    tree = TreeBound(question, np.flatnonzero(question.blue), lasts, np.ones(size, bool))
    # On a small graph each node is soon tried, so a few rounds do.
    tree.ascend(known, int(question.blue.sum()) * tree.cost, deadline)
    return tree.steps

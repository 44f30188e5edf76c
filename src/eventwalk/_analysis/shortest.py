"""Shortest certifying walks."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from eventwalk._analysis.check import Verdict, decide
from eventwalk._analysis.expansion import forwards
from eventwalk._analysis.proofs import Walk
from eventwalk._analysis.question import FREE, ask
from eventwalk._analysis.shortest_line import shortest_on_line
from eventwalk._analysis.shortest_search import AnytimeSearch
from eventwalk._analysis.shortest_small import MAX_ITEMS, MAX_NODES, shortest_on_small
from eventwalk._errors import EventGraphError, counted
from eventwalk._model.graph import EventGraph
from eventwalk._model.names import Node
from eventwalk._notebook import Pictured
from eventwalk._progress import TIME_LIMIT, Deadline, OutOfBudget

MAX_STEPS = 10**8


@dataclass(frozen=True, eq=False, repr=False)
class ShortestWalk(Pictured):
    """The answer of `shortest_walk`."""

    _verdict: Verdict
    lower_bound: int
    """No walk has fewer steps."""

    @cached_property
    def nodes(self) -> list[Node] | None:
        """The best walk found. None only if time ran out before a directed question was decided."""
        return list(self._verdict.walk()) if self._verdict else None

    @property
    def optimal(self) -> bool:
        proof = self._verdict._proof
        return isinstance(proof, Walk) and len(proof.nodes) - 1 == self.lower_bound

    def __repr__(self) -> str:
        if self.nodes is None:
            return "<ShortestWalk: undecided>"
        quality = "optimal" if self.optimal else f"at least {self.lower_bound:,} needed"
        return f"<ShortestWalk: {counted(len(self.nodes) - 1, 'step')}, {quality}>"


def shortest_walk(
    graph: EventGraph,
    at: Node,
    active: Iterable[Any] | None = None,
    *,
    has: Iterable[Any] | None = None,
    lacks: Iterable[Any] | None = None,
    start: Node = None,
    start_active: Iterable[Any] | None = None,
    time_limit: float | None = TIME_LIMIT,
) -> ShortestWalk | None:
    """The shortest walk that proves a yes from `check`, or None if the answer is no.

    It is exact on paths and cycles, and on graphs of up to 64 nodes and 20 constrained items.
    Beyond that it is the best found in `time_limit` seconds, with a proven lower bound.

    >>> import eventwalk as ew
    >>> shortest_walk(ew.generate("lower-bound", 4), 4, [1, 3])
    <ShortestWalk: 12 steps, optimal>
    """
    deadline = Deadline(time_limit)
    verdict = decide(ask(graph, at, active, has, lacks, start, start_active), deadline)
    return None if verdict.possible is False else shorten(verdict, deadline)


def shorten(verdict: Verdict, deadline: Deadline) -> ShortestWalk:
    question = verdict._question
    if not verdict or question.trivial:
        return ShortestWalk(verdict, int(question.required.sum()))
    walk = verdict._nodes(MAX_STEPS)
    if walk is None:
        raise EventGraphError(
            f"the walk has over {MAX_STEPS:,} steps, too many to shorten; check gives it lazily"
        )
    graph, exact = question.graph, None
    with suppress(OutOfBudget):
        if graph._ring:
            exact = shortest_on_line(question, deadline)
        elif len(graph) <= MAX_NODES and (question.wanted != FREE).sum() <= MAX_ITEMS:
            exact = shortest_on_small(question, deadline)
    if exact is not None:
        return ShortestWalk(Verdict(question, Walk(forwards(question, exact))), len(exact))
    search = AnytimeSearch(question, walk[:0:-1])
    search.run(deadline)
    best = Walk(forwards(question, search.best))
    return ShortestWalk(Verdict(question, best), search.lower_bound + 1)

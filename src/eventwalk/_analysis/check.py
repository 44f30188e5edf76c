"""Which states can occur, with a proof either way."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._analysis.directed import DirectedSearch, fringe_succeeds
from eventwalk._analysis.expansion import expand
from eventwalk._analysis.explanation import explain
from eventwalk._analysis.fringe import Fringe
from eventwalk._analysis.proofs import Barrier, Escape, Exhaustion, Proof, Tree, Walk
from eventwalk._analysis.question import Question, ask
from eventwalk._errors import EventGraphError, counted
from eventwalk._model.arrays import Array
from eventwalk._model.graph import EventGraph
from eventwalk._model.names import Node
from eventwalk._notebook import Pictured
from eventwalk._progress import Deadline, OutOfBudget, progress_shown


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(Pictured):
    """The answer of `check`. It is true only for a proven yes, and ``str`` explains it."""

    _question: Question
    _proof: Proof | None

    @property
    def possible(self) -> bool | None:
        """None if the time limit ran out."""
        return None if self._proof is None else isinstance(self._proof, Tree | Walk)

    def __bool__(self) -> bool:
        return self.possible is True

    @cached_property
    def barrier(self) -> frozenset[Node] | None:
        """For a no, the nodes that block the way. On a directed graph a no may have none."""
        if not isinstance(self._proof, Barrier):
            return None
        return frozenset(self._question.graph._names.take(self._proof.nodes)) or None

    def walk(self) -> Iterator[Node]:
        """For a yes, the nodes of a walk that proves it, from the start to `at`."""
        names = self._question.graph._names
        return (name for piece in self._pieces() for name in names.take(piece))

    def verify(self, time_limit: float | None = None) -> bool | None:
        """Check the proof, with code that shares nothing with the search.

        This takes linear time, except for a no that rests on exhaustive search. That is searched
        again, more slowly, with progress on a terminal. If `time_limit` runs out, this gives None.
        """
        deadline = Deadline(time_limit)
        if not isinstance(self._proof, Exhaustion):
            return self._proof is not None and self._proof.proves(self._question)
        try:
            with progress_shown():
                return self._proof.proves(self._question, deadline)
        except OutOfBudget:
            return None

    def _pieces(self) -> Iterator[Array]:
        if not isinstance(self._proof, Tree | Walk):
            raise EventGraphError(f"only a yes has a walk. {self}")
        return expand(self._question, self._proof)

    def _nodes(self, most_steps: int) -> Array | None:
        """The whole walk, unless it is too long."""
        pieces, size = [], 0
        for piece in self._pieces():
            pieces.append(piece)
            if (size := size + len(piece)) > most_steps + 1:
                return None
        return np.concatenate(pieces)

    def __str__(self) -> str:
        return explain(self._question, self._proof)

    def __repr__(self) -> str:
        word = {True: "possible", False: "impossible", None: "undecided"}[self.possible]
        why = f", by a barrier of {counted(len(self.barrier), 'node')}" if self.barrier else ""
        return f"<Verdict: {word}{why}>"


def check(
    graph: EventGraph,
    at: Node,
    active: Iterable[Any] | None = None,
    *,
    has: Iterable[Any] | None = None,
    lacks: Iterable[Any] | None = None,
    start: Node = None,
    start_active: Iterable[Any] | None = None,
    time_limit: float | None = None,
) -> Verdict:
    """Is the state (at, active) in the sink? With `start`: can a walk from there end in it?

    In place of `active`, `has` and `lacks` fix some items and leave the rest free. On an undirected
    graph this takes O(nodes + edges). On a directed one it can take exponential time, which
    `time_limit` (seconds) bounds.

    >>> import eventwalk as ew
    >>> g = ew.path(["i1", "d1", "i2", "d2"])
    >>> list(check(g, 2, [2]).walk())
    [2, 1, 2]
    >>> check(g, 2, [1, 2]).barrier
    frozenset({1})
    """
    deadline = Deadline(time_limit)
    return decide(ask(graph, at, active, has, lacks, start, start_active), deadline)


def decide(question: Question, deadline: Deadline) -> Verdict:
    graph = question.graph
    if question.refuge is not None:
        return Verdict(question, Escape(question.refuge))
    if question.trivial:
        return Verdict(question, Walk(np.array([question.at], np.int32)))
    fringe = Fringe(graph._reversed_arcs, graph._events.packed, len(question.wanted))
    reached = fringe_succeeds(question, fringe, question.at, question.wanted)
    if reached is None:
        return Verdict(question, Barrier(fringe.red_fringe()))
    if not graph.directed:
        return Verdict(question, Tree(reached, fringe.parent()))
    try:
        walk = DirectedSearch(question, fringe, deadline).walk()
    except OutOfBudget:
        return Verdict(question, None)
    return Verdict(question, Exhaustion() if walk is None else Walk(walk))

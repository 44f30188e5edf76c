"""Which states can occur, with a proof either way."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eventwalk._deciding.anywhere import suitable_node
from eventwalk._deciding.certifying_walk import expand
from eventwalk._deciding.directed_search import DirectedSearch, fringe_succeeds
from eventwalk._deciding.explanation import explain
from eventwalk._deciding.fringe import Fringe
from eventwalk._deciding.proofs import Barrier, Escape, Exhaustion, Nowhere, Proof, Tree, Walk
from eventwalk._deciding.question import ANYWHERE, Question
from eventwalk._errors import EventGraphError
from eventwalk._model.arrays import Array
from eventwalk._model.names import Node
from eventwalk._progress import Deadline, OutOfBudget, progress_shown


@dataclass(frozen=True, eq=False, repr=False)
class Decision:
    question: Question
    proof: Proof | None  # None if time ran out
    anywhere: bool = False  # whether the question's node was our choice

    @property
    def possible(self) -> bool | None:
        return None if self.proof is None else isinstance(self.proof, Tree | Walk)

    def __bool__(self) -> bool:
        return self.possible is True

    @cached_property
    def barrier(self) -> frozenset[Node] | None:
        if not isinstance(self.proof, Barrier):
            return None
        return frozenset(self.question.graph.names.take(self.proof.nodes)) or None

    def walk(self) -> Iterator[Node]:
        names = self.question.graph.names
        return (name for piece in self.pieces() for name in names.take(piece))

    def verify(self, time_limit: float | None = None) -> bool | None:
        deadline = Deadline(time_limit)
        if not isinstance(self.proof, Exhaustion):
            return self.proof is not None and self.proof.proves(self.question)
        try:
            with progress_shown():
                return self.proof.proves(self.question, deadline)
        except OutOfBudget:
            return None

    def pieces(self) -> Iterator[Array]:
        if not isinstance(self.proof, Tree | Walk):
            raise EventGraphError(f"only a yes has a walk. {self}")
        return expand(self.question, self.proof)

    def nodes(self, most_steps: int) -> Array | None:
        """The whole walk, unless it is too long."""
        pieces, size = [], 0
        for piece in self.pieces():
            pieces.append(piece)
            if (size := size + len(piece)) > most_steps + 1:
                return None
        return np.concatenate(pieces)

    def __str__(self) -> str:
        return explain(self.question, self.proof)


def decide(question: Question, deadline: Deadline) -> Decision:
    graph = question.graph
    if question.at == ANYWHERE:
        try:
            node = suitable_node(question, deadline)
        except OutOfBudget:
            return Decision(question, None)
        if node is None:
            return Decision(question, Nowhere())
        return replace(decide(question.at_node(node), deadline), anywhere=True)
    if question.refuge is not None:
        return Decision(question, Escape(question.refuge))
    if question.trivial:
        return Decision(question, Walk(np.array([question.at], np.int32)))
    fringe = Fringe(graph.reversed_arcs, graph.events.packed, len(question.wanted))
    reached = fringe_succeeds(question, fringe, question.at, question.wanted)
    if reached is None:
        return Decision(question, Barrier(fringe.red_fringe()))
    if not graph.directed:
        return Decision(question, Tree(reached, fringe.parent()))
    try:
        walk = DirectedSearch(question, fringe, deadline).walk()
    except OutOfBudget:
        return Decision(question, None)
    return Decision(question, Exhaustion() if walk is None else Walk(walk))

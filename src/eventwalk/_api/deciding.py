"""Which states can occur, with a proof either way, and by how short a walk."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from eventwalk._api.graph import EventGraph, graph_record
from eventwalk._api.wrapper import Pictured
from eventwalk._deciding import Decision, ask, decide
from eventwalk._errors import counted
from eventwalk._model.names import Node
from eventwalk._progress import TIME_LIMIT, Deadline
from eventwalk._shortest import Shortened, shorten


class Verdict(Pictured[Decision]):
    """The answer of `check`. It is true only for a proven yes, and ``str`` explains it."""

    @property
    def possible(self) -> bool | None:
        """None if the time limit ran out."""
        return self._record.possible

    @property
    def barrier(self) -> frozenset[Node] | None:
        """For a no, the nodes that block the way. On a directed graph a no may have none."""
        return self._record.barrier

    def walk(self) -> Iterator[Node]:
        """For a yes, the nodes of a walk that proves it, from the start to `at`."""
        return self._record.walk()

    def verify(self, time_limit: float | None = None) -> bool | None:
        """Check the proof, with code that shares nothing with the search.

        This takes linear time, except for a no that rests on exhaustive search. That is searched
        again, more slowly, with progress on a terminal. If `time_limit` runs out, this gives None.
        """
        return self._record.verify(time_limit)

    def __bool__(self) -> bool:
        return self.possible is True

    def __str__(self) -> str:
        return str(self._record)

    def __repr__(self) -> str:
        word = {True: "possible", False: "impossible", None: "undecided"}[self.possible]
        why = f", by a barrier of {counted(len(self.barrier), 'node')}" if self.barrier else ""
        return f"<Verdict: {word}{why}>"


class ShortestWalk(Pictured[Shortened]):
    """The answer of `shortest_walk`."""

    @cached_property
    def nodes(self) -> list[Node] | None:
        """The best walk found. None only if time ran out before a directed question was decided."""
        decision = self._record.decision
        return list(decision.walk()) if decision else None

    @property
    def lower_bound(self) -> int:
        """No walk has fewer steps."""
        return self._record.lower_bound

    @property
    def optimal(self) -> bool:
        return self._record.optimal

    def __repr__(self) -> str:
        if self.nodes is None:
            return "<ShortestWalk: undecided>"
        quality = "optimal" if self.optimal else f"at least {self.lower_bound:,} needed"
        return f"<ShortestWalk: {counted(len(self.nodes) - 1, 'step')}, {quality}>"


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
    question = ask(graph_record(graph), at, active, has, lacks, start, start_active)
    return Verdict(decide(question, deadline))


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
    decision = decide(
        ask(graph_record(graph), at, active, has, lacks, start, start_active), deadline
    )
    return None if decision.possible is False else ShortestWalk(shorten(decision, deadline))

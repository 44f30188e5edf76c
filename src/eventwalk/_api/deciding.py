"""Which states can occur, with a proof either way, and by how short a walk."""

import itertools
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from eventwalk._api.graph import EventGraph
from eventwalk._api.machine import Machine, model_record
from eventwalk._api.wrapper import Pictured
from eventwalk._deciding import Decision
from eventwalk._errors import counted
from eventwalk._machines import Transition
from eventwalk._model.names import Node
from eventwalk._progress import TIME_LIMIT, Deadline
from eventwalk._shortest import Shortened
from eventwalk._unfolding import Finding, ShortFinding, shortest_for, verdict_on


class Verdict(Pictured[Decision | Finding]):
    """The answer of `check`. It is true only for a proven yes, and ``str`` explains it."""

    @property
    def possible(self) -> bool | None:
        """None if the time limit ran out, or a machine has too many states."""
        return self._record.possible

    @property
    def barrier(self) -> frozenset[Node] | None:
        """For a no, the nodes that block the way. On a directed graph a no may have none."""
        return self._record.barrier

    def walk(self) -> Iterator[Node]:
        """For a yes, the nodes of a walk that proves it, from the start to `at`."""
        return self._record.walk()

    def transitions(self) -> list[Transition]:
        """For a yes, the steps of that walk. On an event graph they have no names."""
        return _transitions(self._record)

    def verify(self, time_limit: float | None = None) -> bool | None:
        """Check the proof, with code that shares nothing with the search.

        A yes about a machine is replayed on the machine. This takes linear time, except for a no
        that rests on exhaustive search. That is searched again, more slowly, with progress on a
        terminal. If `time_limit` runs out, this gives None.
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


class ShortestWalk(Pictured[Shortened | ShortFinding]):
    """The answer of `shortest_walk`."""

    @cached_property
    def nodes(self) -> list[Node] | None:
        """The best walk found. None only if the question is undecided."""
        decision = self._record.decision
        return list(decision.walk()) if decision else None

    def transitions(self) -> list[Transition]:
        """The steps of that walk."""
        return _transitions(self._record.decision)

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


def _transitions(verdict: Decision | Finding) -> list[Transition]:
    if isinstance(verdict, Finding):
        return verdict.transitions()
    return [Transition("", *ends) for ends in itertools.pairwise(verdict.walk())]


def check(
    graph: EventGraph | Machine,
    at: Node = None,
    active: Iterable[Any] | None = None,
    *,
    has: Iterable[Any] | None = None,
    lacks: Iterable[Any] | None = None,
    where: str | None = None,
    start: Node = None,
    start_active: Iterable[Any] | None = None,
    time_limit: float | None = None,
) -> Verdict:
    """Can a walk be at this node with these items active?

    An item is active once a walk has inserted it, until the walk deletes it. A state is a node and
    the set of active items. On an event graph this asks whether the state is in the *sink*: among
    those that a long walk comes back to again and again, whatever was active at first. Any other
    state can occur only early on. A yes has a walk, and a no usually has a *barrier*: nodes that
    every way in must pass, and that spoil the state.

    With `start`, and on a machine, it asks whether a walk from the start can end in the state.

    In place of `active`, `has` and `lacks` fix some items and leave the rest free. `where` is a
    condition such as ``"tries > 3 && !locked"``, and makes any graph a machine. Without `at`, any
    node will do. With `at` alone, the question is whether the node can be reached.

    At one node of an undirected graph this takes O(nodes + edges). On a directed one it can take
    exponential time, which `time_limit` (seconds) bounds.

    >>> import eventwalk as ew
    >>> g = ew.path(["i1", "d1", "i2", "d2"])
    >>> list(check(g, 2, [2]).walk())
    [2, 1, 2]
    >>> check(g, 2, [1, 2]).barrier
    frozenset({1})
    """
    deadline = Deadline(time_limit)
    state = {"at": at, "active": active, "has": has, "lacks": lacks}
    state |= {"start": start, "start_active": start_active}
    return Verdict(verdict_on(model_record(graph), deadline, where, **state))


def shortest_walk(
    graph: EventGraph | Machine,
    at: Node = None,
    active: Iterable[Any] | None = None,
    *,
    has: Iterable[Any] | None = None,
    lacks: Iterable[Any] | None = None,
    where: str | None = None,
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
    state = {"at": at, "active": active, "has": has, "lacks": lacks}
    state |= {"start": start, "start_active": start_active}
    verdict = verdict_on(model_record(graph), deadline, where, **state)
    return None if verdict.possible is False else ShortestWalk(shortest_for(verdict, deadline))

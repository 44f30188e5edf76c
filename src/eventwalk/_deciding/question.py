"""The one question behind `check` and `shortest_walk`.

Is there a walk from `source` to `at` that meets every required item, and whose last event on each
constrained item is the wanted one? The start node's event does not count.

For a walk from a given state, the required items are those that have to change. A state is in the
sink when it can be reached from its own node whatever was active there: then `source` is `at`, and
every constrained item is required. Such a walk is the paper's certifying walk.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, option, shown
from eventwalk._model.arrays import Array, first
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph, require_edges
from eventwalk._model.ops import DELETE, INSERT
from eventwalk._model.recurrence import recurrent_part, require_connected

# No op has this value, nor has its opposite. An item is free if unconstrained, or already met.
FREE = 7
# In place of `at`, and of `source` in a question about the sink.
ANYWHERE = -1


@dataclass(frozen=True, eq=False)
class Question:
    graph: Graph
    at: int
    source: int
    wanted: Array  # by rank: INSERT, DELETE or FREE
    before: Array | None = None  # the active set at `source`, as a mask; None to ask about the sink
    refuge: int | None = None  # a node of the recurrent part, if `at` should be there but is not

    @property
    def about_sink(self) -> bool:
        return self.before is None

    def at_node(self, node: int) -> "Question":
        return replace(self, at=node, source=node if self.about_sink else self.source)

    @cached_property
    def required(self) -> Array:
        """A mask over ranks."""
        if self.before is None:
            return self.wanted != FREE
        return self.wanted == np.where(self.before, DELETE, INSERT)

    @property
    def trivial(self) -> bool:
        """Whether the walk of no steps will do."""
        return self.source == self.at and not self.required.any()

    @property
    def entries(self) -> Array:
        """Where the first step can go, and so where a reversed walk can end."""
        return self.graph.arcs.of_node(self.source)

    @cached_property
    def blue(self) -> Array:
        """A mask over nodes: the events that agree with a constraint."""
        events = self.graph.events
        return np.append(self.wanted, FREE)[events.updates] == events.ops


def wanted_ops(events: Events, active: Any, has: Any, lacks: Any) -> Array:
    wanted = np.full(len(events.items), FREE, np.uint8)
    if active is not None:
        present = events.mask(active, "active")
        absent = events.updated & ~present
    else:
        present, absent = events.mask(has, "has"), events.mask(lacks, "lacks")
        if (rank := first(present & absent)) is not None:
            raise EventGraphError(f"the item {shown(events.items[rank])} is in both has and lacks")
    return wanted - present * np.uint8(FREE - INSERT) - absent * np.uint8(FREE - DELETE)


def ask(
    graph: Graph,
    at: Any,
    active: Iterable[Any] | None,
    has: Iterable[Any] | None,
    lacks: Iterable[Any] | None,
    start: Any,
    start_active: Iterable[Any] | None,
) -> Question:
    require_edges(graph)
    unconditional = active is None and has is None and lacks is None
    whole, some = option("active"), f"{option('has')} and {option('lacks')}"
    if active is not None and (has is not None or lacks is not None):
        raise EventGraphError(f"give either the whole set as {whole}, or {some}")
    if unconditional and at is None:
        raise EventGraphError(
            f"say what to check: a node as {option('at')}, items as {whole} or {some}, or both"
        )
    if start is None and start_active is not None:
        raise EventGraphError(
            f"{option('start_active')} needs a start node, given as {option('start')}"
        )
    node = ANYWHERE if at is None else graph.names.position(at, option("at"))
    wanted = wanted_ops(graph.events, active, has, lacks)
    if start is not None or unconditional:
        if not graph.directed and not unconditional:
            require_connected(graph)
        source = 0 if start is None else graph.names.position(start, option("start"))
        before = graph.events.mask(start_active, "start_active")
        return Question(graph, node, source, wanted, before)
    part = recurrent_part(graph)
    if part is not graph:
        if at is not None and part.names.get(graph.names[node]) < 0:
            return Question(graph, node, node, wanted, refuge=graph.names.get(part.names[0]))
        node = ANYWHERE if at is None else part.names.get(graph.names[node])
        ranks = graph.events.items.find(part.events.items.values)
        wanted = np.where(part.events.updated, wanted[ranks], FREE).astype(np.uint8)
    return Question(part, node, node, wanted)

"""A walk or a trace in progress: batches of nodes in, batches of answers out."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from eventwalk._engines.choose import make_engine
from eventwalk._engines.trie import Trie
from eventwalk._errors import EventGraphError, counted, shown, warn, whole_number
from eventwalk._model.arrays import Array, objects
from eventwalk._model.events import Events
from eventwalk._model.graph import EventGraph, require_events
from eventwalk._model.seeds import checked_seed
from eventwalk._model.trace import Trace
from eventwalk._progress import progress
from eventwalk._walking.sources import BATCH, given_batches, random_batches
from eventwalk._walking.structure import Driver

# A structure in Python is slow, so it gets smaller batches, which keeps the progress bar moving.
DRIVER_BATCH = 1 << 10


def is_successor(structure: object) -> bool:
    return isinstance(structure, str) and structure == "successor"


def equip(
    graph: EventGraph,
    start: int,
    start_active: Iterable[Any] | None,
    structure: Any,
    engine: str,
    **tuning: Any,
) -> tuple[str, Any]:
    """The name of what will answer the queries, and that engine or Driver."""
    events = graph._events
    active = events.mask(start_active, "start_active")
    if is_successor(structure):
        events.require_one_order(graph._place)
        return make_engine(graph, start, active, engine, **tuning)
    if engine != "auto":
        raise EventGraphError(
            f"the engine {shown(engine)} answers only successor queries; "
            "leave it out with another structure"
        )
    return _drive(structure, events, graph._place, active)


def _drive(structure: Any, *context: Any) -> tuple[str, Driver]:
    return structure if isinstance(structure, str) else "custom", Driver(structure, *context)


@dataclass
class Journey:
    events: Events
    batches: Iterator[Array]
    engine_name: str
    engine: Any
    length: int | None  # if known in advance
    graph: EventGraph | None = None
    node: int = -1
    seed: int | None = None
    steps: int = 0
    queries: int = 0

    @classmethod
    def on_graph(
        cls,
        graph: EventGraph,
        steps: int | None,
        walk: Iterator[Array] | None,
        seed: int | None,
        start: Any,
        **equipment: Any,
    ) -> "Journey":
        require_events(graph)
        if (steps is None) == (walk is None):
            raise EventGraphError("give either steps, for a random walk, or a walk")
        if walk is None:
            steps, seed = whole_number(steps, "steps"), checked_seed(seed)
            node = start_node(graph, start)
            batches = random_batches(graph, node, steps, seed)
        elif seed is not None:
            raise EventGraphError("a given walk takes no seed")
        else:
            node, batches = given_batches(graph, walk)
            if start is not None and start_node(graph, start) != node:
                raise EventGraphError(
                    f"start is {shown(start)}, but the walk starts at {graph._place(node)}"
                )
        name, engine = equip(graph, node, online=False, **equipment)
        return cls(graph._events, batches, name, engine, steps, graph, node, seed)

    @classmethod
    def on_trace(cls, trace: Trace, start_active: Any, structure: Any) -> "Journey":
        events, size = trace._events, len(trace)
        active = events.mask(start_active, "start_active")
        engine: Any
        if is_successor(structure):
            events.require_one_order(trace._place)
            name, engine = "trie", Trie(events.packed, active)
        else:
            name, engine = _drive(structure, events, trace._place, active)
        rows = (
            np.arange(at, min(at + BATCH, size), dtype=np.int32) for at in range(0, size, BATCH)
        )
        return cls(events, rows, name, engine, size)

    @property
    def gives_ranks(self) -> bool:
        return not isinstance(self.engine, Driver)

    @property
    def dead_end(self) -> bool:
        return self.length is not None and self.steps < self.length

    def __iter__(self) -> Iterator[tuple[Array, Array]]:
        """Batches of nodes with their answers. `steps` counts the batches before this one."""
        with progress("steps", self.length) as advanced:
            for nodes, answers in self._by_engine() if self.gives_ranks else self._by_driver():
                yield nodes, answers
                self.steps += len(nodes)
                self.queries += len(answers)
                self.node = int(nodes[-1])
                advanced(len(nodes))
        if self.dead_end:
            assert self.graph
            warn_of_dead_end(self.graph, self.node, self.steps)

    def _by_engine(self) -> Iterator[tuple[Array, Array]]:
        ranks = np.empty(BATCH, np.int32)
        for nodes in filter(len, self.batches):
            yield nodes, ranks[: self.engine.feed(nodes, ranks)]

    def _by_driver(self) -> Iterator[tuple[Array, Array]]:
        enter = self.engine.enter
        for batch in self.batches:
            for at in range(0, len(batch), DRIVER_BATCH):
                nodes = batch[at : at + DRIVER_BATCH]
                outcomes = map(enter, nodes.tolist(), itertools.count(self.steps + 1))
                yield nodes, objects([answer for asked, answer in outcomes if asked])


def start_node(graph: EventGraph, start: Any) -> int:
    return 0 if start is None else graph._names.position(start, "start")


def warn_of_dead_end(graph: EventGraph, node: int, steps: int) -> None:
    warn(f"the walk stops after {counted(steps, 'step')}: {graph._place(node)} is a dead end")

"""A walk or a trace in progress: batches of nodes in, batches of answers out."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

import numpy as np

from eventwalk._engines import ENGINES, Trie, make_engine
from eventwalk._errors import EventGraphError, choice, counted, option, shown, warn, whole_number
from eventwalk._model.arrays import Array, objects
from eventwalk._model.events import Events, Place
from eventwalk._model.graph import Graph, require_events
from eventwalk._model.names import Names
from eventwalk._model.seeds import checked_seed
from eventwalk._model.trace import Trace
from eventwalk._progress import progress
from eventwalk._walking.batches import BATCH, Batch, given_batches, random_batches, split_start
from eventwalk._walking.driver import Driver
from eventwalk._walking.row_trie import RowTrie

# A structure in Python is slow, so it gets smaller batches, which keeps the progress bar moving.
DRIVER_BATCH = 1 << 10


def is_successor(structure: object) -> bool:
    return isinstance(structure, str) and structure == "successor"


def equip(
    graph: Graph,
    start: int,
    start_active: Iterable[Any] | None,
    structure: Any,
    engine: str,
    **tuning: Any,
) -> tuple[str, Any]:
    """The name of what will answer the queries, and that engine or Driver."""
    events = graph.events
    active = events.mask(start_active, "start_active")
    if is_successor(structure):
        events.require_one_order(graph.place)
        return make_engine(graph, start, active, engine, **tuning)
    if choice(engine, "engine", ENGINES) != "auto":
        raise EventGraphError(
            f"the engine {shown(engine)} answers only successor queries; "
            "leave it out with another structure"
        )
    return _drive(structure, events, graph.place, active)


def equip_rows(events: Events, place: Place, active: Array, structure: Any) -> tuple[str, Any]:
    """Likewise for events that may come in any order."""
    if not is_successor(structure):
        return _drive(structure, events, place, active)
    events.require_one_order(place)
    return "trie", Trie(events.packed, active)


def _drive(structure: Any, *context: Any) -> tuple[str, Driver]:
    return structure if isinstance(structure, str) else "custom", Driver(structure, *context)


@dataclass
class Journey:
    events: Events
    batches: Iterator[Batch]
    engine_name: str
    engine: Any
    length: int | None  # if known in advance
    names: Names | None = None
    node: int = -1
    seed: int | None = None
    steps: int = 0
    queries: int = 0
    # On a machine a step has several rows of `events`. Only those below `openers` begin one, and
    # `homes` has the node of each.
    openers: int | None = None
    homes: Array | None = None

    @classmethod
    def on_graph(
        cls,
        graph: Graph,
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
            batches = partial(random_batches, graph, node, steps, seed)
        elif seed is not None:
            raise EventGraphError("a given walk takes no seed")
        else:
            node, walk = split_start(graph, walk)
            batches = partial(given_batches, graph, node, walk)
            if start is not None and start_node(graph, start) != node:
                raise EventGraphError(
                    f"start is {shown(start)}, but the walk starts at {graph.place(node)}"
                )
        name, engine = equip(graph, node, online=False, **equipment)
        return cls(graph.events, batches(engine), name, engine, steps, graph.names, node, seed)

    @classmethod
    def on_trace(cls, trace: Trace, start_active: Any, structure: Any) -> "Journey":
        events, size = trace.events, len(trace)
        active = events.mask(start_active, "start_active")
        if is_successor(structure):
            events.require_one_order(trace.place)
            name, engine = "trie", cast(Any, RowTrie(events, active))
        else:
            name, engine = _drive(structure, events, trace.place, active)
        rows = (
            np.arange(at, min(at + BATCH, size), dtype=np.int32) for at in range(0, size, BATCH)
        )
        return cls(events, map(Batch, rows), name, engine, size)

    @property
    def gives_ranks(self) -> bool:
        return not isinstance(self.engine, Driver)

    @property
    def dead_end(self) -> bool:
        return self.length is not None and self.steps < self.length

    def travel(self, receive: Callable[[Array, Array], object]) -> None:
        """Hand over batches of nodes with their answers. `steps` counts the earlier batches.

        This is no generator, which would take a structure's StopIteration for its own end.
        """
        size, ranks = BATCH if self.gives_ranks else DRIVER_BATCH, np.empty(BATCH, np.int32)
        with progress("walking", self.length, "steps") as advanced:
            for batch, answered in self.batches:
                for at in range(0, len(batch), size):
                    nodes = batch[at : at + size]
                    if answered is not None:
                        answers = answered
                    elif self.gives_ranks:
                        answers = ranks[: self.engine.feed(nodes, ranks)]
                    else:
                        answers = self._driven(nodes)
                    receive(nodes, answers)
                    self.steps += (
                        taken := len(nodes) if self.openers is None else self._begun(nodes)
                    )
                    self.queries += len(answers)
                    self.node = int(self.positions(nodes[-1:])[0])
                    advanced(taken)
        if self.dead_end:
            assert self.names
            warn_of_dead_end(self.names, self.node, self.steps)

    def _begun(self, nodes: Array) -> int:
        return int((nodes < self.openers).sum())

    def positions(self, nodes: Array) -> Array:
        return nodes if self.homes is None else self.homes[nodes]

    def step_numbers(self, nodes: Array) -> Array:
        """Of each node in the batch that is being handed over."""
        if self.openers is None:
            return np.arange(self.steps + 1, self.steps + 1 + len(nodes))
        return self.steps + (nodes < self.openers).cumsum()

    def _driven(self, nodes: Array) -> Array:
        enter, steps = self.engine.enter, zip(self.step_numbers(nodes).tolist(), nodes.tolist())
        try:
            outcomes = [enter(node, step) for step, node in steps]
        except BaseException as error:
            if self.seed is not None:
                error.add_note(f"on the random walk with seed {self.seed}")
            raise
        return objects([answer for asked, answer in outcomes if asked])


def start_node(graph: Graph, start: Any) -> int:
    return 0 if start is None else graph.names.position(start, option("start"))


def warn_of_dead_end(names: Names, node: int, steps: int) -> None:
    warn(f"the walk stops after {counted(steps, 'step')}: node {shown(names[node])} is a dead end")

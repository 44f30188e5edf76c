"""Running a whole walk or trace."""

from collections.abc import Iterable, Iterator, Sized
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._api.graph import EventGraph, graph_record
from eventwalk._api.machine import Machine, model_record
from eventwalk._api.traces import trace_record
from eventwalk._engines import EPSILON, MEMORY_LIMIT, EngineName
from eventwalk._errors import EventGraphError, counted, shown
from eventwalk._machines import Transition
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.items import Item
from eventwalk._model.names import Node
from eventwalk._unfolding import journey_for
from eventwalk._walking import (
    Batch,
    Journey,
    Structure,
    StructureName,
    all_answers,
    name_batches,
    random_nodes,
)


class Run:
    """What came of a walk or a trace."""

    answers: np.ma.MaskedArray[Any, Any]
    """One entry for each query step, masked where there is no answer."""
    steps: int
    end: Node
    """The last node; None for a trace."""
    dead_end: bool
    """Whether a random walk stopped early, at a node with no way on."""
    seed: int | None
    engine: str
    counters: dict[str, int]
    structure: Any
    """The structure in its final state; None for successor search."""

    def __init__(self, journey: Journey, transitions: list[Transition] | None = None) -> None:
        self._transitions, self._taken = transitions, list[Array]()
        if transitions is not None:
            journey.batches = _noting(journey.batches, len(transitions), self._taken)
        self.answers = all_answers(journey)
        self.steps, self.dead_end = journey.steps, journey.dead_end
        self.end = None if journey.names is None else journey.names[journey.node]
        self.seed, self.engine = journey.seed, journey.engine_name
        self.counters = journey.engine.counters()
        self.structure = None if journey.gives_ranks else journey.engine.structure
        self._events, self._active = journey.events, journey.engine.active()

    @cached_property
    def active(self) -> frozenset[Item]:
        """The active set at the end."""
        return frozenset(self._events.items.take(self._active))

    def transitions(self) -> list[Transition]:
        """The steps that a run on a machine took."""
        if self._transitions is None:
            raise EventGraphError("only a run on a machine keeps its steps; see random_walk")
        return [self._transitions[number] for batch in self._taken for number in batch.tolist()]

    def __repr__(self) -> str:
        end = "" if self.end is None else f", ends at {shown(self.end)}"
        return (
            f"<Run: {counted(self.steps, 'step')}, {counted(len(self.answers), 'answer')}{end}"
            f" with {counted(int(self._active.sum()), 'item')} active>"
        )


def _noting(batches: Iterator[Batch], openers: int, taken: list[Array]) -> Iterator[Batch]:
    for batch in batches:
        taken.append(batch.nodes[batch.nodes < openers])
        yield batch


def run(
    graph: EventGraph | Machine,
    steps: int | None = None,
    *,
    walk: Iterable[Node | Transition] | None = None,
    seed: int | None = None,
    start: Node = None,
    start_active: Iterable[Any] | None = None,
    engine: EngineName = "auto",
    structure: StructureName | Structure = "successor",
    epsilon: float = EPSILON,
    memory_limit: float = MEMORY_LIMIT,
) -> Run:
    """Take `steps` random steps, or follow `walk`, and answer the queries on the way.

    A given walk names its start node first, and the start node's event is not applied. `epsilon`
    and `memory_limit` (bytes) concern only the engine ``"links"``.

    On a machine, a random step picks among the enabled transitions, by weight. A given walk may
    name transitions in place of nodes.

    >>> import eventwalk as ew
    >>> g = ew.cycle(["i1", "q0", "i2", "d1", "d2"])
    >>> run(g, walk=[0, 1, 2, 1, 0, 1]).answers.tolist()
    [None, 2, 1]
    """
    model = model_record(graph)
    journey = journey_for(
        model,
        steps,
        None if walk is None else name_batches(walk),
        seed,
        start,
        start_active=start_active,
        structure=structure,
        engine=engine,
        epsilon=epsilon,
        memory_limit=memory_limit,
    )
    if not isinstance(model, Graph):
        return Run(journey, [rule.shown for rule in model.rules])
    if isinstance(walk, Sized):
        journey.length = len(walk) - 1
    return Run(journey)


def replay(
    trace: Iterable[Any],
    *,
    start_active: Iterable[Any] | None = None,
    structure: StructureName | Structure = "successor",
) -> Run:
    """Apply every event of a trace: labels, pairs ``(op, item)``, or what `read_trace` gives.

    >>> replay([("insert", 5), ("query", 3), ("query", 6)]).answers.tolist()
    [5, None]
    """
    return Run(Journey.on_trace(trace_record(trace), start_active, structure))


def random_walk(
    graph: EventGraph, steps: int, *, seed: int | None = None, start: Node = None
) -> Array:
    """The nodes that `run` visits with this seed, the start first."""
    return random_nodes(graph_record(graph), steps, seed=seed, start=start)

"""Running a whole walk or trace."""

from collections.abc import Iterable, Sized
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._engines.choose import EPSILON, MEMORY_LIMIT
from eventwalk._errors import counted, shown, whole_number
from eventwalk._memory import require_memory
from eventwalk._model.arrays import Array, narrowest, numeric_if_possible
from eventwalk._model.graph import EventGraph, require_edges
from eventwalk._model.items import Item
from eventwalk._model.names import Node
from eventwalk._model.seeds import checked_seed
from eventwalk._model.trace import as_trace
from eventwalk._walking.answers import Answers
from eventwalk._walking.journey import Journey, start_node, warn_of_dead_end
from eventwalk._walking.sources import BATCH, name_batches, random_batches
from eventwalk._walking.structure import Structure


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

    def __init__(self, journey: Journey, answers: Any) -> None:
        self.answers, self.steps, self.dead_end = answers, journey.steps, journey.dead_end
        self.end = None if journey.graph is None else journey.graph._names[journey.node]
        self.seed, self.engine = journey.seed, journey.engine_name
        self.counters = journey.engine.counters()
        self.structure = None if journey.gives_ranks else journey.engine.structure
        self._events, self._active = journey.events, journey.engine.active()

    @cached_property
    def active(self) -> frozenset[Item]:
        """The active set at the end."""
        return frozenset(self._events.items.take(self._active))

    def __repr__(self) -> str:
        end = "" if self.end is None else f", ends at {shown(self.end)}"
        return (
            f"<Run: {counted(self.steps, 'step')}, {counted(len(self.answers), 'answer')}{end}"
            f" with {counted(int(self._active.sum()), 'item')} active>"
        )


def run(
    graph: EventGraph,
    steps: int | None = None,
    *,
    walk: Iterable[Node] | None = None,
    seed: int | None = None,
    start: Node = None,
    start_active: Iterable[Any] | None = None,
    engine: str = "auto",
    structure: str | Structure = "successor",
    epsilon: float = EPSILON,
    memory_limit: float = MEMORY_LIMIT,
) -> Run:
    """Take `steps` random steps, or follow `walk`, and answer the queries on the way.

    A given walk names its start node first, and the start node's event is not applied. `epsilon`
    and `memory_limit` (bytes) concern only the engine ``"links"``.

    >>> import eventwalk as ew
    >>> g = ew.cycle(["i1", "q0", "i2", "d1", "d2"])
    >>> run(g, walk=[0, 1, 2, 1, 0, 1]).answers.tolist()
    [None, 2, 1]
    """
    journey = Journey.on_graph(
        graph,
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
    if isinstance(walk, Sized):
        journey.length = len(walk) - 1
    return _finish(journey)


def replay(
    trace: Iterable[Any],
    *,
    start_active: Iterable[Any] | None = None,
    structure: str | Structure = "successor",
) -> Run:
    """Apply every event of a trace: labels, pairs ``(op, item)``, or what `read_trace` gives.

    >>> replay([("insert", 5), ("query", 3), ("query", 6)]).answers.tolist()
    [5, None]
    """
    return _finish(Journey.on_trace(as_trace(trace), start_active, structure))


def random_walk(
    graph: EventGraph, steps: int, *, seed: int | None = None, start: Node = None
) -> Array:
    """The nodes that `run` visits with this seed, the start first."""
    require_edges(graph)
    steps, node = whole_number(steps, "steps"), start_node(graph, start)
    if graph._arcs.positive().degrees.all():
        require_memory(16 * steps, f"a walk of {steps:,} steps")
    batches = random_batches(graph, node, steps, checked_seed(seed))
    nodes = np.concatenate([np.array([node], np.int32), *(batch.copy() for batch in batches)])
    if len(nodes) <= steps:
        warn_of_dead_end(graph, nodes[-1], len(nodes) - 1)
    return graph._names.array(nodes)


def _finish(journey: Journey) -> Run:
    if not journey.gives_ranks:
        given: list[Any] = []
        journey.travel(lambda _, answers: given.extend(answers))
        return Run(journey, _masked(given))
    answers = Answers(journey.events.items.as_answers, journey.length or BATCH)
    journey.travel(lambda _, ranks: answers.extend(ranks))
    return Run(journey, answers.result())


def _masked(answers: list[Any]) -> Any:
    missing = np.array([answer is None for answer in answers], bool)
    present = numeric_if_possible(narrowest([answer for answer in answers if answer is not None]))
    values = np.full(len(answers), None if present.dtype == object else 0, present.dtype)
    values[~missing] = present
    return np.ma.MaskedArray(values, missing)

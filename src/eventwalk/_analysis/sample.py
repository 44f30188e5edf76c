"""Exact, independent samples of the state in the limit of a random walk.

Draw the node from the stationary distribution, and run the reversed chain from it until it has met
every item. No burn-in is needed, and nothing is approximated.
"""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eventwalk._analysis.decorated import State
from eventwalk._analysis.equilibrium import Equilibrium
from eventwalk._analysis.hindsight import draw_states
from eventwalk._analysis.parallel import run_tasks
from eventwalk._analysis.recurrence import position_in
from eventwalk._errors import EventGraphError, whole_number
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._model.chain import Chain
from eventwalk._model.graph import EventGraph
from eventwalk._model.names import Node
from eventwalk._model.ops import INSERT
from eventwalk._model.seeds import checked_seed, stream_state

# Samples times items, since every sample is held in memory.
MAX_ENTRIES = 10**9
# Enough batches to share out evenly and to show progress.
BATCHES = 100


@dataclass(frozen=True)
class _Job:
    backwards: Arcs
    cumulative: Array
    events: Array
    asked: Array
    seed: int

    @cached_property
    def chain(self) -> Chain:
        return Chain(self.backwards)


def _batch(job: _Job, numbers: range) -> tuple[Array, Array]:
    nodes, last = draw_states(job.chain, job.cumulative, job.events, job.asked, job.seed, numbers)
    return nodes, last[:, job.asked.view(bool)] == INSERT


def viewpoint(equilibrium: Equilibrium, graph: EventGraph, at: Node) -> Array:
    """The distribution of the walker's node: stationary, or else certainly `at`."""
    if at is None:
        return equilibrium.share
    return (np.arange(len(equilibrium.share)) == position_in(equilibrium.graph, graph, at)) * 1.0


def draw(
    equilibrium: Equilibrium,
    nodes: Array,
    asked: Array,
    size: int,
    seed: int,
    executor: Executor | None,
) -> tuple[Array, Array]:
    """Each sample's node, and whether each asked item is active. `nodes` is their distribution."""
    events = equilibrium.graph._events.packed
    job = _Job(
        equilibrium.backwards, nodes.cumsum(), events, asked.view(np.uint8), stream_state(seed)
    )
    step = max(1, min(-(-size // BATCHES), 10**7 // (len(asked) + 1)))
    batches = [range(start, min(start + step, size)) for start in range(0, max(size, 1), step)]
    at, active = zip(*run_tasks(executor, _batch, job, batches))
    return np.concatenate(at), np.concatenate(active)


def sample(
    graph: EventGraph,
    samples: int,
    *,
    at: Node = None,
    seed: int | None = None,
    executor: Executor | None = None,
) -> list[State]:
    """States ``(node, active set)`` as a long random walk has them, overall or `at` one node.

    A seed gives the same samples with any executor. Each costs about one cover time.

    >>> import eventwalk as ew
    >>> sample(ew.path(["i1", "d1"]), 2, at=0)
    [(0, frozenset({1})), (0, frozenset({1}))]
    """
    samples, seed = whole_number(samples, "samples"), checked_seed(seed)
    equilibrium = Equilibrium.of(graph)
    part, events = equilibrium.graph, equilibrium.graph._events
    if samples > (most := MAX_ENTRIES // (len(part.items) + 10)):
        raise EventGraphError(f"at most {most:,} samples of this graph fit in memory at once")
    nodes, drawn = draw(
        equilibrium, viewpoint(equilibrium, graph, at), events.two_sided, samples, seed, executor
    )
    certain = frozenset(events.items.take(events.inserted & ~events.deleted))
    items = events.items.values[events.two_sided]
    sets = (certain.union(items[row].tolist()) for row in drawn)
    return list(zip(part._names.take(nodes), sets))

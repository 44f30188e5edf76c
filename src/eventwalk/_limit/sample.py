"""Exact, independent samples of the state in the limit of a random walk.

Draw the node from the stationary distribution, and run the reversed chain from it until it has met
every item. No burn-in is needed, and nothing is approximated.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, shown, whole_number
from eventwalk._limit.equilibrium import SEEDED_NODES, Equilibrium
from eventwalk._limit.reversed_walk import draw_on_line, draw_states
from eventwalk._limit.solving import MAX_HITTING_TIME, Work, most_steps
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._model.chain import Chain
from eventwalk._model.graph import Graph, State
from eventwalk._model.names import Node
from eventwalk._model.ops import INSERT
from eventwalk._model.recurrence import position_in, recurrent_part
from eventwalk._model.seeds import checked_seed, stream_state
from eventwalk._progress import progress
from eventwalk._workers import run_tasks

# For samples × (items + OVERHEAD). An active item takes at most 64 bytes of a set: about 4 GB.
MAX_ENTRIES, OVERHEAD = 7 * 10**7, 4
# Equal sets are one object, as far as this many are remembered.
SHARED_SETS = 1 << 16
# Enough batches to share out evenly and to show progress.
BATCHES = 100


@dataclass(frozen=True)
class _Job:
    backwards: Arcs
    line: tuple[Array, Array] | None  # as draw_on_line takes it
    cumulative: Array
    events: Array
    asked: Array
    seed: int
    summary: Callable[[Array, Array], Any]

    @cached_property
    def chain(self) -> Chain:
        return Chain(self.backwards)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "chain"}


def _batch(job: _Job, numbers: range) -> Any:
    task = job.cumulative, job.events, job.asked, job.seed, numbers
    walk = partial(draw_on_line, *job.line) if job.line else partial(draw_states, job.chain)
    nodes, last = walk(*task)
    return job.summary(nodes, last[:, job.asked.view(bool)] == INSERT)


def _packed(nodes: Array, active: Array) -> tuple[Array, Array]:
    return nodes, np.packbits(active, axis=1)


def viewpoint(equilibrium: Equilibrium, graph: Graph, at: Node) -> Array:
    """The distribution of the walker's node: stationary, or else certainly `at`."""
    if at is None:
        return equilibrium.share
    return (np.arange(len(equilibrium.share)) == position_in(equilibrium.graph, graph, at)) * 1.0


def _line(equilibrium: Equilibrium) -> tuple[Array, Array] | None:
    """A long path or cycle, if it is an electrical network. A path is, whatever its weights."""
    graph = equilibrium.graph
    if len(graph) <= SEEDED_NODES or not (ring := graph.ring):
        return None
    if graph.shape == "cycle" and not graph.symmetric:
        return None
    flows = equilibrium.backwards.matrix(equilibrium.backwards.weights)
    with np.errstate(divide="ignore"):
        return ring.nodes, 1 / np.ravel(flows[ring.nodes, np.roll(ring.nodes, -1)])


def _require_soon_met(equilibrium: Equilibrium, nodes: Array, asked: Array) -> None:
    """Refuse where the reversed walk would not end."""
    graph, share, arcs = equilibrium.graph, equilibrium.share, equilibrium.backwards
    if graph.symmetric and arcs.uniform:
        return
    # From one visit of v to the next, the chance to meet an item is at most its share over v's.
    shares = np.bincount(graph.events.updates + 1, share, len(asked) + 1)[1:]
    if nodes @ share > MAX_HITTING_TIME * shares[asked].min():
        rare = graph.events.items[int(np.flatnonzero(asked)[shares[asked].argmin()])]
        raise EventGraphError(
            f"a random walk meets the item {shown(rare)} so rarely that no sample would end; "
            "even out the weights"
        )
    if graph.symmetric and _commute_bound(arcs) > most_steps(len(graph)):
        laplacian = equilibrium.laplacian
        laplacian.do(Work(1), lambda method: method.grounded(laplacian.matrix, laplacian.inner))


def _commute_bound(arcs: Arcs) -> float:
    """To one node from any other: the resistance, at most that of one path, times all weights."""
    from scipy.sparse.csgraph import dijkstra

    assert arcs.weights is not None
    return dijkstra(arcs.matrix(1 / arcs.weights), indices=0).max() * arcs.weights.sum()


def draw(
    equilibrium: Equilibrium,
    nodes: Array,
    asked: Array,
    size: int,
    seed: int,
    executor: Executor | None,
    summary: Callable[[Array, Array], Any],
) -> list[Any]:
    """For each batch, the `summary` of its samples' nodes and of which asked items are active.

    `nodes` is the distribution of the node.
    """
    events, flags = equilibrium.graph.events.packed, asked.view(np.uint8)
    if not (line := _line(equilibrium)) and asked.any():
        _require_soon_met(equilibrium, nodes, asked)
    job = _Job(
        equilibrium.backwards, line, nodes.cumsum(), events, flags, stream_state(seed), summary
    )
    step = max(1, min(-(-size // BATCHES), 10**7 // (len(asked) + 1)))
    batches = [range(start, min(start + step, size)) for start in range(0, max(size, 1), step)]
    return run_tasks(executor, _batch, job, batches, "sampling")


def draw_samples(
    graph: Graph,
    samples: int,
    *,
    at: Node = None,
    seed: int | None = None,
    executor: Executor | None = None,
) -> list[State]:
    samples, seed = whole_number(samples, "samples"), checked_seed(seed)
    part = recurrent_part(graph, at_random=True)
    if samples > (most := MAX_ENTRIES // (len(part.items) + OVERHEAD)):
        raise EventGraphError(
            f"at most {most:,} samples of this graph fit in memory at once; "
            "draw more in several runs, each with its own seed"
        )
    equilibrium = Equilibrium.of(part, as_seeded=True)
    part, events = equilibrium.graph, equilibrium.graph.events
    nodes = viewpoint(equilibrium, graph, at)
    batches = draw(equilibrium, nodes, events.two_sided, samples, seed, executor, _packed)
    certain = events.items.take(events.inserted & ~events.deleted)
    items = events.items.values[events.two_sided].astype(object)

    @lru_cache(SHARED_SETS)
    def active(row: bytes) -> frozenset[Any]:
        bits = np.unpackbits(np.frombuffer(row, np.uint8), count=len(items))
        # A set that is copied gets a smaller table than one that has grown.
        return frozenset({*certain, *items[bits.view(bool)].tolist()})

    states: list[State] = []
    with progress("collecting", samples, "samples") as advanced:
        for positions, rows in batches:
            states += zip(part.names.take(positions), map(active, map(np.ndarray.tobytes, rows)))
            advanced(len(rows))
    return states

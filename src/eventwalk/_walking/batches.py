"""Walks as batches of checked node positions, so that any length takes the same memory."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, shown
from eventwalk._model.arrays import Array
from eventwalk._model.columns import as_array, frame_columns, require_order
from eventwalk._model.graph import Graph, bad_hop
from eventwalk._model.seeds import stream_state
from eventwalk._walking.hops import check_hops
from eventwalk._walking.random_steps import random_steps

# Large enough to hide Python's share of the work, and small enough to stay in the cache.
BATCH = 1 << 16


def random_batches(graph: Graph, start: int, steps: int, seed: int) -> Iterator[Array]:
    """Ends early at a dead end. Each batch overwrites the last."""
    source = random_steps(graph, start, stream_state(seed))
    buffer = np.empty(min(steps, BATCH), np.int32)
    for done in range(0, steps, BATCH):
        wanted = buffer[: steps - done]
        drawn = source.draw(wanted)
        yield wanted[:drawn]
        if drawn < len(wanted):
            return


def name_batches(walk: Iterable[Any]) -> Iterator[Array]:
    """A user's walk, cut into arrays of names."""
    require_order(walk, "walk")
    if frame_columns(walk) is not None or hasattr(walk, "to_pylist"):
        walk = as_array(walk, "walk")
    if isinstance(walk, np.ndarray) and walk.ndim:
        return (as_array(walk[done : done + BATCH], "walk") for done in range(0, len(walk), BATCH))
    if isinstance(walk, str | bytes | np.ndarray) or not isinstance(walk, Iterable):
        raise EventGraphError(f"walk takes a sequence of nodes, not {shown(walk)}")
    nodes = iter(walk)
    return (as_array(part, "walk") for part in iter(lambda: [*itertools.islice(nodes, BATCH)], []))


def given_batches(graph: Graph, batches: Iterator[Array]) -> tuple[int, Iterator[Array]]:
    """The start of a walk that comes as batches of names, and its later nodes."""
    opening = next(batches, None)
    if opening is None:
        raise EventGraphError("the walk is empty; it needs at least its start node")
    start = graph.names.position(opening.item(0), "the walk's start")
    return start, _checked(graph, start, itertools.chain([opening[1:]], batches))


def _checked(graph: Graph, node: int, batches: Iterable[Array]) -> Iterator[Array]:
    arcs, ring, buffer, done = graph.arcs, graph.ring, np.empty(BATCH, np.int32), 0
    natural = bool(ring and ring.natural)
    for names in filter(len, batches):
        are_positions = graph.names.values is None and names.dtype == np.int64
        walk = np.ascontiguousarray(names if are_positions else graph.names.find(names))
        nodes = buffer[: len(walk)]
        good = check_hops(arcs.starts, arcs.heads, natural, node, walk, nodes)
        if good < len(walk):
            yield nodes[:good]
            tail = nodes[good - 1] if good else node
            raise bad_hop(graph, done + good + 1, tail, names.item(good))
        node, done = nodes[-1], done + len(nodes)
        yield nodes

"""Walks as batches of checked node positions, so that any length takes the same memory."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from eventwalk._engines import Engine, Trie
from eventwalk._errors import EventGraphError, shown
from eventwalk._model.arrays import Array
from eventwalk._model.columns import as_array, frame_columns, require_order
from eventwalk._model.graph import Graph, bad_hop
from eventwalk._model.seeds import stream_state
from eventwalk._walking.hops import follow_hops
from eventwalk._walking.random_steps import GraphSteps, random_steps

# Large enough to hide Python's share of the work, and small enough to stay in the cache.
BATCH = 1 << 16


class Batch(NamedTuple):
    nodes: Array
    ranks: Array | None = None  # the answers, if the engine was fed as the nodes came


def random_batches(
    graph: Graph, start: int, steps: int, seed: int, engine: object = None
) -> Iterator[Batch]:
    """Ends early at a dead end. Each batch overwrites the last."""
    source = random_steps(graph, start, stream_state(seed))
    if fused := isinstance(source, GraphSteps) and isinstance(engine, Trie):
        source.lay_out(graph.arcs, steps)
    nodes, ranks = np.empty((2, min(steps, BATCH)), np.int32)
    for done in range(0, steps, BATCH):
        wanted = nodes[: steps - done]
        if fused:
            drawn, queries = source.drive(engine, wanted, ranks)
            yield Batch(wanted[:drawn], ranks[:queries])
        else:
            yield Batch(wanted[: (drawn := source.draw(wanted))])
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


def split_start(graph: Graph, batches: Iterator[Array]) -> tuple[int, Iterator[Array]]:
    """The start of a walk that comes as batches of names, and its later names."""
    opening = next(batches, None)
    if opening is None:
        raise EventGraphError("the walk is empty; it needs at least its start node")
    start = graph.names.position(opening.item(0), "the walk's start")
    return start, itertools.chain([opening[1:]], batches)


def given_batches(
    graph: Graph, node: int, batches: Iterable[Array], answerer: object
) -> Iterator[Batch]:
    """Ends in an error at the first bad hop. Each batch overwrites the last."""
    arcs, ring, done = graph.arcs, graph.ring, 0
    nodes, ranks = np.empty((2, BATCH), np.int32)
    natural = bool(ring and ring.natural)
    engine = answerer if isinstance(answerer, Engine) else None
    for names in filter(len, batches):
        are_positions = graph.names.values is None and names.dtype == np.int64
        walk = np.ascontiguousarray(names if are_positions else graph.names.find(names))
        good, queries = follow_hops(
            arcs.starts, arcs.heads, natural, node, walk, engine, nodes, ranks
        )
        node, done = nodes[good - 1] if good else node, done + good
        yield Batch(nodes[:good], None if engine is None else ranks[:queries])
        if good < len(walk):
            raise bad_hop(graph, done + 1, node, names.item(good))

"""Making graphs. Every graph that comes from outside ends in `assemble`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, shown, truth
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array, first, frozen
from eventwalk._model.columns import as_sequence, frame_columns
from eventwalk._model.events import Events, Place, known_op
from eventwalk._model.graph import Graph, require_finite_weights
from eventwalk._model.names import Names


def assemble(
    names: Names,
    events: Events,
    tails: Array,
    heads: Array,
    *,
    two_way: Any = True,
    weights: Array | None = None,
    positions: Array | None = None,
    edge_place: Place | None = None,
) -> Graph:
    """A graph from edges between node positions. `two_way` is one flag, or one an edge."""
    if not names.size:
        raise EventGraphError("the graph has no nodes")

    if weights is not None and (bad := first(~(np.isfinite(weights) & (weights >= 0)))) is not None:
        where = f"{edge_place(bad)}: " if edge_place else ""
        raise EventGraphError(
            f"{where}{names.edge(tails[bad], heads[bad])} has weight {weights[bad]}; "
            "a weight must be a finite number, 0 or more"
        )
    arcs = Arcs.of(names.size, tails, heads, weights, two_way)
    require_finite_weights(arcs, names)
    return Graph(
        names,
        events,
        arcs,
        bool(np.all(two_way)) or arcs.mirrored(),
        None if positions is None else frozen(positions, np.float64),
    )


def numbered(index: int) -> str:
    return f"node {index}"


def line_edges(size: int, closed: bool) -> tuple[Array, Array]:
    """The edges of a path, or of a cycle, through nodes in order."""
    tails = np.arange(size if closed else max(size - 1, 0))
    return tails, (tails + 1) % max(size, 1)


def cycle(events: Iterable[Any]) -> Graph:
    return _line(events, closed=True)


def path(events: Iterable[Any]) -> Graph:
    return _line(events, closed=False)


def _line(given: Iterable[Any], closed: bool) -> Graph:
    events = Events.from_python(given, numbered)
    return assemble(Names(len(events)), events, *line_edges(len(events), closed))


def from_arrays(
    edges: Any, ops: Any, items: Any, *, directed: bool = False, weights: Any = None
) -> Graph:
    codes, values = _op_codes(ops), as_sequence(items, "items")
    if len(codes) != len(values):
        raise EventGraphError(f"there are {len(codes):,} ops but {len(values):,} items")
    ends = _edge_array(edges, len(codes))
    weights = None if weights is None else _weight_array(weights, len(ends))
    events, two_way = Events.of(codes, values, numbered), not truth(directed, "directed")
    return assemble(Names(len(codes)), events, *ends.T, two_way=two_way, weights=weights)


def _op_codes(ops: Any) -> Array:
    words = as_sequence(ops, "ops").tolist()
    try:
        code_of = {word: known_op(word, lambda _: "", 0) for word in set(words)}
        return np.fromiter(map(code_of.get, words), np.uint8, len(words))
    except (EventGraphError, TypeError):
        # Go through in order, to name the first node at fault.
        return np.array([known_op(word, numbered, node) for node, word in enumerate(words)])


def _weight_array(weights: Any, size: int) -> Array:
    given = as_sequence(weights, "weights")
    if len(given) != size:
        raise EventGraphError(f"there are {size:,} edges but {len(given):,} weights")
    if given.dtype != object:
        return given.astype(np.float64)
    result = np.empty(size)
    for edge, weight in enumerate(given.tolist()):
        try:
            result[edge] = float(weight)
        except (TypeError, ValueError, OverflowError):
            raise EventGraphError(
                f"weights must be numbers, but that of edge {edge} is {shown(weight)}"
            ) from None
    return result


def _edge_array(edges: Any, size: int) -> Array:
    if (frame := frame_columns(edges)) is not None:
        backwards = [str(name).lower() for name in frame] in (["target", "source"], ["to", "from"])
        columns = [as_sequence(column, "edges") for column in frame.values()]
        edges = np.transpose(columns[:: -1 if backwards else 1])
    if isinstance(edges, np.ndarray) and np.ma.is_masked(edges):
        raise EventGraphError("some of the edges are masked; leave those rows out")
    try:
        ends = np.asarray(edges if isinstance(edges, np.ndarray) else list(edges))
    except (TypeError, ValueError):
        ends = np.array([None])
    if not ends.size:
        return np.empty((0, 2), np.int64)
    if ends.ndim != 2 or ends.shape[1] != 2 or ends.dtype.kind not in "iu":
        raise EventGraphError("edges must be an array of integers with shape (k, 2)")
    if (bad := first(((ends < 0) | (ends >= size)).any(axis=1))) is not None:
        raise EventGraphError(
            f"edge {bad} is {ends[bad].tolist()}, but the nodes are 0 to {size - 1}"
        )
    return ends

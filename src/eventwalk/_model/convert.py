"""Graphs from networkx."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, shown
from eventwalk._model.arrays import Array, narrowest, objects
from eventwalk._model.build import assemble
from eventwalk._model.doubts import BEHAVIOR, warn_of_dropped
from eventwalk._model.events import Events
from eventwalk._model.graph import EventGraph
from eventwalk._model.names import Names
from eventwalk._model.ops import NONE, op_of

# The attributes that can hold an item's coordinates, most specific first.
COORDINATES = (
    ("x", "y", "dx", "dy"),
    ("x1", "y1", "dx", "dy"),
    ("x1", "y1", "x2", "y2"),
    ("x", "y"),
)


def from_networkx(graph: Any) -> EventGraph:
    """An event graph with the same nodes, in the same order.

    A node's event is its attributes ``op`` and ``item`` (or ``key``), or else its ``label``, or
    else its name. Edges may have a ``weight``.

    >>> import networkx as nx
    >>> from_networkx(nx.cycle_graph(["i1", "i2", "d1", "d2"])).event("d2")
    ('delete', 2)
    """
    if not hasattr(type(graph), "is_directed") or not hasattr(graph, "adj"):
        raise EventGraphError(f"expected a networkx graph, not {type(graph).__name__}")
    nodes = [name.item() if isinstance(name, np.generic) else name for name in graph]
    names, attributes = Names(len(nodes), narrowest(nodes)), list(graph.nodes.values())
    has_items = any("item" in each or "key" in each for each in attributes)
    events = Events.from_python(
        objects([_event(name, each, has_items) for name, each in zip(nodes, attributes)]),
        lambda position: f"node {shown(nodes[position])}",
    )
    position_of, edges = dict(zip(graph, range(len(nodes)))), list(graph.edges(data="weight"))
    tails, heads = (
        np.array([position_of[edge[end]] for edge in edges], np.int64) for end in (0, 1)
    )
    marked = (each for *_, each in graph.edges(data=True))
    warn_of_dropped(
        ((edge, each) for edge, each in enumerate(marked) if not each.keys().isdisjoint(BEHAVIOR)),
        events.items.values,
        lambda edge: names.edge(tails[edge], heads[edge]),
    )
    weighted = any(weight is not None for _, _, weight in edges)
    return assemble(
        names,
        events,
        tails,
        heads,
        two_way=not graph.is_directed(),
        weights=np.array([_weight(*edge) for edge in edges]) if weighted else None,
        positions=_positions(attributes),
    )


def _event(name: Any, attributes: Mapping[str, Any], has_items: bool) -> Any:
    op = attributes.get("op")
    if op_of(op) != NONE or (isinstance(op, str) and op.strip()):
        for columns in () if has_items else COORDINATES:
            if all(column in attributes for column in columns):
                return op, tuple(attributes[column] for column in columns)
        return op, attributes.get("item", attributes.get("key"))
    label = attributes.get("label")
    label = name if label is None or (isinstance(label, str) and not label.strip()) else label
    is_pair = isinstance(label, tuple) and len(label) == 2 and op_of(label[0])
    return label if isinstance(label, str) or is_pair else None


def _weight(tail: Any, head: Any, weight: Any) -> float:
    try:
        return 1.0 if weight is None else float(weight)
    except (TypeError, ValueError, OverflowError):
        raise EventGraphError(
            f"the edge from {shown(tail)} to {shown(head)} has weight {shown(weight)}, "
            "which is not a number"
        ) from None


def _positions(attributes: list[Mapping[str, Any]]) -> Array | None:
    try:
        pairs = [each["pos"] if "pos" in each else (each["x"], each["y"]) for each in attributes]
        positions = np.array(pairs, np.float64)
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return positions if positions.shape[1:] == (2,) and np.isfinite(positions).all() else None

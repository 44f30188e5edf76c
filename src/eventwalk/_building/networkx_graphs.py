"""Graphs from networkx, and back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eventwalk._building.assembly import assemble
from eventwalk._errors import EventGraphError, shown
from eventwalk._model.arrays import Array, narrowest, objects
from eventwalk._model.doubts import BEHAVIOR, warn_of_dropped
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.items import COORDINATES
from eventwalk._model.labels import resembles_event
from eventwalk._model.names import Names
from eventwalk._model.ops import NONE, op_of


def from_networkx(graph: Any) -> Graph:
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


def to_networkx(graph: Graph) -> Any:
    import networkx as nx

    result = nx.Graph() if graph.symmetric else nx.DiGraph()
    names = graph.names.tolist()
    for name, op, item in zip(names, *graph.events.columns()):
        blank = {"op": "none"} if resembles_event(name) else {}
        result.add_node(name, **({"op": op, "item": item} if op else blank))
    if graph.positions is not None:
        positions = map(tuple, graph.positions.tolist())
        nx.set_node_attributes(result, dict(zip(names, positions)), "pos")
    tails, heads, weights = graph.edges()
    ends = graph.names.take(tails), graph.names.take(heads)
    if weights is None:
        result.add_edges_from(zip(*ends))
    else:
        result.add_weighted_edges_from(zip(*ends, weights.tolist()))
    return result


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

"""The event graph."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from eventwalk._errors import EventGraphError, counted, listed, on_command_line, shown
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array, first, frozen
from eventwalk._model.events import Events
from eventwalk._model.items import Item
from eventwalk._model.labels import resembles_event
from eventwalk._model.names import Names, Node
from eventwalk._model.ops import NONE, OP_WORDS
from eventwalk._model.traversal import components, follow
from eventwalk._notebook import Pictured


class Ring(NamedTuple):
    """A cycle or a path, laid out in order. A path is a cycle whose closing edge is never used."""

    nodes: Array  # the node at each place
    places: Array  # the place of each node
    closed: bool
    natural: bool  # every node is its own place


@dataclass(frozen=True, eq=False, repr=False)
class EventGraph(Pictured):
    """An immutable graph whose nodes insert, delete or query items.

    Make one with `read`, `cycle`, `path`, `from_arrays`, `from_networkx`, `generate` or `learn`.
    """

    _names: Names
    _events: Events
    _arcs: Arcs
    _reversed_arcs: Arcs  # the same object as _arcs when they are equal, weights included
    _positions: Array | None = None  # (n, 2), for drawing

    def __len__(self) -> int:
        return self._names.size

    @cached_property
    def nodes(self) -> Sequence[Node]:
        """The nodes' names, in order."""
        return range(len(self)) if self._names.values is None else tuple(self._names.tolist())

    @cached_property
    def items(self) -> Sequence[Item]:
        """The items that some node inserts or deletes, in order."""
        return tuple(self._events.items.take(self._events.updated))

    @cached_property
    def directed(self) -> bool:
        """Whether some arc lacks its reverse."""
        return not self._symmetric and not self._arcs.same_pairs(self._reversed_arcs)

    @property
    def weighted(self) -> bool:
        """Whether weights change the odds of a random step."""
        return not self._arcs.uniform

    @cached_property
    def connected(self) -> bool:
        """Whether the graph is in one part, directions aside."""
        return not self._parts().any()

    @cached_property
    def shape(self) -> str:
        """``"cycle"``, ``"path"``, ``"tree"`` or ``"general"``, however the nodes are numbered."""
        arcs = self._arcs
        if self.directed or not self.connected or (arcs.tails == arcs.heads).any():
            return "general"
        thin = arcs.degrees.max() <= 2
        if len(arcs.heads) == 2 * (len(self) - 1):
            return "path" if thin else "tree"
        return "cycle" if thin else "general"

    def event(self, node: Node) -> tuple[str, Item] | None:
        """The node's ``(op, item)``, or None if it has no event."""
        position = self._names.position(node, "event")
        op = self._events.ops[position]
        return None if op == NONE else (OP_WORDS[op], self._events.item(position))

    def neighbors(self, node: Node) -> list[Node]:
        """The nodes that are one step from this one."""
        return self._names.take(self._arcs.of_node(self._names.position(node, "neighbors")))

    def largest_component(self) -> "EventGraph":
        """The part of the graph that has the most nodes."""
        parts = self._parts()
        return self._subgraph(np.flatnonzero(parts == np.bincount(parts).argmax()))

    def undirected(self) -> "EventGraph":
        """The graph with every arc usable both ways. The weights of opposite arcs add up."""
        if self._symmetric:
            return self
        arcs = self._arcs
        return self._with_arcs(Arcs.of(len(self), arcs.tails, arcs.heads, arcs.weights, True))

    def unweighted(self) -> "EventGraph":
        """The graph without its weights."""
        return self._with_arcs(replace(self._arcs, weights=None))

    def to_networkx(self) -> Any:
        """A networkx graph with the node attributes ``op`` and ``item``, and any ``weight``."""
        import networkx as nx

        result = nx.Graph() if self._symmetric else nx.DiGraph()
        names = self._names.tolist()
        for name, op, item in zip(names, *self._events.columns()):
            blank = {"op": "none"} if resembles_event(name) else {}
            result.add_node(name, **({"op": op, "item": item} if op else blank))
        if self._positions is not None:
            positions = map(tuple, self._positions.tolist())
            nx.set_node_attributes(result, dict(zip(names, positions)), "pos")
        tails, heads, weights = self._edges()
        ends = self._names.take(tails), self._names.take(heads)
        if weights is None:
            result.add_edges_from(zip(*ends))
        else:
            result.add_weighted_edges_from(zip(*ends, weights.tolist()))
        return result

    def __eq__(self, other: object) -> bool:
        """Graphs are equal if their nodes, events, edges and weights are, in the same order."""
        if not isinstance(other, EventGraph):
            return NotImplemented
        return (
            self._arcs.same_pairs(other._arcs)
            and self._arcs.same_weights(other._arcs)
            and self._names.tolist() == other._names.tolist()
            and self._events.columns() == other._events.columns()
        )

    def __hash__(self) -> int:
        return hash((len(self), len(self._arcs.heads)))

    def __repr__(self) -> str:
        return f"<EventGraph: {self._description()}>"

    def _description(self) -> str:
        words = ["weighted"] * self.weighted + ["directed"] * self.directed
        words.append("graph" if self.shape == "general" else self.shape)
        edges = counted(self._edge_count, "arc" if self.directed else "edge")
        items = counted(int(self._events.updated.sum()), "item")
        return f"{' '.join(words)} with {counted(len(self), 'node')}, {edges} and {items}"

    @property
    def _symmetric(self) -> bool:
        return self._arcs is self._reversed_arcs

    @property
    def _edge_count(self) -> int:
        arcs = self._arcs
        return len(arcs.heads) if self.directed else int((arcs.tails <= arcs.heads).sum())

    def _edges(self) -> tuple[Array, Array, Array | None]:
        """Tails, heads and weights: each edge once if the graph is symmetric, else each arc."""
        arcs, tails = self._arcs, self._arcs.tails
        kept = tails <= arcs.heads if self._symmetric else slice(None)
        return tails[kept], arcs.heads[kept], None if arcs.weights is None else arcs.weights[kept]

    def _parts(self) -> Array:
        return components(self._arcs.starts, self._arcs.heads)

    @cached_property
    def _ring(self) -> Ring | None:
        if self.shape not in ("cycle", "path") or len(self) < 2:
            return None
        nodes = frozen(follow(self._arcs.starts, self._arcs.heads, self._arcs.degrees.argmin()))
        places = np.empty_like(nodes)
        places[nodes] = np.arange(len(self))
        natural = bool((nodes[1:] > nodes[:-1]).all())
        return Ring(nodes, nodes if natural else frozen(places), self.shape == "cycle", natural)

    def _place(self, position: int) -> str:
        return f"node {shown(self._names[position])}"

    def _with_arcs(self, arcs: Arcs) -> "EventGraph":
        require_finite_weights(arcs, self._names)
        return replace(self, _arcs=arcs, _reversed_arcs=reversed_arcs(arcs))

    def _subgraph(self, nodes: Array) -> "EventGraph":
        arcs = self._arcs.among(nodes)
        return EventGraph(
            Names(len(nodes), self._names.array(nodes)),
            self._events.take(nodes),
            arcs,
            arcs if self._symmetric else reversed_arcs(arcs),
            None if self._positions is None else frozen(self._positions[nodes]),
        )


def reversed_arcs(arcs: Arcs) -> Arcs:
    transposed = arcs.transposed()
    return arcs if arcs.same_pairs(transposed) and arcs.same_weights(transposed) else transposed


def require_finite_weights(arcs: Arcs, names: Names) -> None:
    if arcs.weights is not None and (bad := first(np.isinf(arcs.weights))) is not None:
        edge = names.edge(arcs.tails[bad], arcs.heads[bad])
        raise EventGraphError(f"the weights of {edge} add up to infinity")


def require_graph(graph: object) -> None:
    if not isinstance(graph, EventGraph):
        raise EventGraphError(
            f"expected an EventGraph, not {type(graph).__name__}; "
            "make one with read, from_networkx, cycle or path"
        )


def require_edges(graph: EventGraph) -> None:
    require_graph(graph)
    if not len(graph._arcs.heads):
        raise EventGraphError("the graph has no edges, so no walk can take a step")


def require_events(graph: EventGraph) -> None:
    require_edges(graph)
    if not len(graph._events.items):
        call = "generate --on" if on_command_line.get() else "generate(on=graph)"
        raise EventGraphError(
            f"no node has an event; label nodes like insert(3), or add events with {call}"
        )


def bad_hop(graph: EventGraph, step: int, tail: int, name: Any) -> EventGraphError:
    if graph._names.get(name) < 0:
        return graph._names.unknown(name, f"step {step}")
    here = graph._names[tail]
    return EventGraphError(
        f"step {step}: there is no edge from {shown(here)} to {shown(name)}; "
        f"the neighbors of {shown(here)} are: {listed(graph.neighbors(here))}"
    )

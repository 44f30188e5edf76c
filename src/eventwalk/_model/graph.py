"""The event graph as the algorithms take it: a record of read-only arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from eventwalk._errors import EventGraphError, counted, listed, on_command_line, shown
from eventwalk._model.arc_loops import components, follow
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array, first, frozen, inverse
from eventwalk._model.events import Events
from eventwalk._model.items import Item
from eventwalk._model.names import Names, Node

Shape: TypeAlias = Literal["cycle", "path", "tree", "general"]
State: TypeAlias = tuple[Node, frozenset[Item]]


class Ring(NamedTuple):
    """A cycle or a path, laid out in order. A path is a cycle whose closing edge is never used."""

    nodes: Array  # the node at each place
    places: Array  # the place of each node
    closed: bool
    natural: bool  # every node is its own place


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    names: Names
    events: Events
    arcs: Arcs
    symmetric: bool  # every arc has a reverse of the same weight
    positions: Array | None = None  # (n, 2), for drawing

    def __len__(self) -> int:
        return self.names.size

    @cached_property
    def items(self) -> Sequence[Item]:
        return tuple(self.events.items.take(self.events.updated))

    @cached_property
    def directed(self) -> bool:
        return not self.symmetric and not self.arcs.mirrored(weighed=False)

    @property
    def weighted(self) -> bool:
        return not self.arcs.uniform

    @cached_property
    def connected(self) -> bool:
        return not self.parts().any()

    @cached_property
    def shape(self) -> Shape:
        arcs = self.arcs
        if self.directed or not self.connected or (arcs.tails == arcs.heads).any():
            return "general"
        thin = arcs.degrees.max() <= 2
        if len(arcs.heads) == 2 * (len(self) - 1):
            return "path" if thin else "tree"
        return "cycle" if thin else "general"

    def neighbors(self, position: int) -> list[Node]:
        return self.names.take(self.arcs.of_node(position))

    def largest_component(self) -> "Graph":
        parts = self.parts()
        return self.subgraph(np.flatnonzero(parts == np.bincount(parts).argmax()))

    def undirected(self) -> "Graph":
        if self.symmetric:
            return self
        arcs = self.arcs
        return self.with_arcs(Arcs.of(len(self), arcs.tails, arcs.heads, arcs.weights, True))

    def unweighted(self) -> "Graph":
        return self.with_arcs(replace(self.arcs, weights=None))

    def same_as(self, other: "Graph") -> bool:
        return (
            self.arcs.same_as(other.arcs)
            and self.names.tolist() == other.names.tolist()
            and self.events.columns() == other.events.columns()
        )

    def description(self) -> str:
        words = ["weighted"] * self.weighted + ["directed"] * self.directed
        words.append("graph" if self.shape == "general" else self.shape)
        edges = counted(self.edge_count, "arc" if self.directed else "edge")
        items = counted(int(self.events.updated.sum()), "item")
        return f"{' '.join(words)} with {counted(len(self), 'node')}, {edges} and {items}"

    @property
    def reversed_arcs(self) -> Arcs:
        return self.arcs if self.symmetric else self.arcs.transposed

    @property
    def edge_count(self) -> int:
        arcs = self.arcs
        return len(arcs.heads) if self.directed else int((arcs.tails <= arcs.heads).sum())

    def edges(self) -> tuple[Array, Array, Array | None]:
        """Tails, heads and weights: each edge once if the graph is symmetric, else each arc."""
        arcs, tails = self.arcs, self.arcs.tails
        kept = tails <= arcs.heads if self.symmetric else slice(None)
        return tails[kept], arcs.heads[kept], None if arcs.weights is None else arcs.weights[kept]

    def parts(self) -> Array:
        return components(self.arcs.starts, self.arcs.heads)

    @cached_property
    def ring(self) -> Ring | None:
        if self.shape not in ("cycle", "path") or len(self) < 2:
            return None
        nodes = frozen(follow(self.arcs.starts, self.arcs.heads, self.arcs.degrees.argmin()))
        places = inverse(nodes)
        natural = bool((nodes[1:] > nodes[:-1]).all())
        return Ring(nodes, nodes if natural else frozen(places), self.shape == "cycle", natural)

    def place(self, position: int) -> str:
        return f"node {shown(self.names[position])}"

    def with_arcs(self, arcs: Arcs) -> "Graph":
        require_finite_weights(arcs, self.names)
        return replace(self, arcs=arcs, symmetric=arcs.mirrored())

    def subgraph(self, nodes: Array) -> "Graph":
        arcs = self.arcs.among(nodes)
        return Graph(
            self.names.among(nodes),
            self.events.take(nodes),
            arcs,
            self.symmetric or arcs.mirrored(),
            None if self.positions is None else frozen(self.positions[nodes]),
        )


def require_finite_weights(arcs: Arcs, names: Names) -> None:
    if arcs.weights is not None and (bad := first(np.isinf(arcs.weights))) is not None:
        edge = names.edge(arcs.tails[bad], arcs.heads[bad])
        raise EventGraphError(f"the weights of {edge} add up to infinity")


def require_edges(graph: Graph) -> None:
    if not len(graph.arcs.heads):
        raise EventGraphError("the graph has no edges, so no walk can take a step")


def require_events(graph: Graph) -> None:
    require_edges(graph)
    if not len(graph.events.items):
        call = "generate --on" if on_command_line.get() else "generate(on=graph)"
        raise EventGraphError(
            f"no node has an event; label nodes like insert(3), or add events with {call}"
        )


def bad_hop(graph: Graph, step: int, tail: int, name: Any) -> EventGraphError:
    if graph.names.get(name) < 0:
        return graph.names.unknown(name, f"step {step}")
    here = graph.names[tail]
    return EventGraphError(
        f"step {step}: there is no edge from {shown(here)} to {shown(name)}; "
        f"the neighbors of {shown(here)} are: {listed(graph.neighbors(tail))}"
    )

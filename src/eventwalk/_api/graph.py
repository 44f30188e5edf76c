"""The event graph, as users hold it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from eventwalk._api.wrapper import Pictured, unwrapped
from eventwalk._building import to_networkx
from eventwalk._errors import EventGraphError
from eventwalk._machines import Machine
from eventwalk._model.graph import Graph, Shape
from eventwalk._model.items import Item
from eventwalk._model.names import Node
from eventwalk._model.ops import NONE, OP_WORDS


class EventGraph(Pictured[Graph]):
    """An immutable graph whose nodes insert, delete or query items.

    Make one with `read`, `cycle`, `path`, `from_arrays`, `from_networkx`, `generate` or `learn`.
    """

    def __len__(self) -> int:
        return len(self._record)

    @cached_property
    def nodes(self) -> Sequence[Node]:
        """The nodes' names, in order."""
        names = self._record.names
        return range(len(self)) if names.values is None else tuple(names.tolist())

    @property
    def items(self) -> Sequence[Item]:
        """The items that some node inserts or deletes, in order."""
        return self._record.items

    @property
    def directed(self) -> bool:
        """Whether some arc lacks its reverse."""
        return self._record.directed

    @property
    def weighted(self) -> bool:
        """Whether weights change the odds of a random step."""
        return self._record.weighted

    @property
    def connected(self) -> bool:
        """Whether the graph is in one part, directions aside."""
        return self._record.connected

    @property
    def shape(self) -> Shape:
        """``"cycle"``, ``"path"``, ``"tree"`` or ``"general"``, however the nodes are numbered."""
        return self._record.shape

    def event(self, node: Node) -> tuple[str, Item] | None:
        """The node's ``(op, item)``, or None if it has no event."""
        events, position = self._record.events, self._record.names.position(node, "event")
        op = events.ops[position]
        return None if op == NONE else (OP_WORDS[op], events.item(position))

    def neighbors(self, node: Node) -> list[Node]:
        """The nodes that are one step from this one."""
        return self._record.neighbors(self._record.names.position(node, "neighbors"))

    def largest_component(self) -> "EventGraph":
        """The part of the graph that has the most nodes."""
        return EventGraph(self._record.largest_component())

    def undirected(self) -> "EventGraph":
        """The graph with every arc usable both ways. The weights of opposite arcs add up."""
        return self if self._record.symmetric else EventGraph(self._record.undirected())

    def unweighted(self) -> "EventGraph":
        """The graph without its weights."""
        return EventGraph(self._record.unweighted())

    def to_networkx(self) -> Any:
        """A networkx graph with the node attributes ``op`` and ``item``, and any ``weight``."""
        return to_networkx(self._record)

    def __eq__(self, other: object) -> bool:
        """Graphs are equal if their nodes, events, edges and weights are, in the same order."""
        if not isinstance(other, EventGraph):
            return NotImplemented
        return self._record.same_as(unwrapped(other))

    def __hash__(self) -> int:
        return hash((len(self), len(self._record.arcs.heads)))

    def __repr__(self) -> str:
        return f"<EventGraph: {self._record.description()}>"


def graph_record(graph: object) -> Graph:
    if isinstance(graph, EventGraph) and isinstance(record := unwrapped(graph), Graph):
        return record
    if isinstance(graph, Pictured) and isinstance(unwrapped(graph), Machine):
        raise EventGraphError(
            "this takes an EventGraph, not a machine; "
            "check, shortest_walk, run, limit, cover and draw take one"
        )
    raise EventGraphError(
        f"expected an EventGraph, not {type(graph).__name__}; "
        "make one with read, from_networkx, cycle or path"
    )

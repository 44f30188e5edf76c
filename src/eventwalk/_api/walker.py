# cython: embedsignature=True, embedsignature.format=clinic
"""The online walker: one checked step a call."""

import functools
from collections.abc import Iterable
from typing import Any

import cython
from cython.cimports.cpython.long import PyLong_AsLongAndOverflow
from cython.cimports.eventwalk._engines.engine import NO_QUERY, Engine
from cython.cimports.eventwalk._kernel import Ints, Long, Longs, unlikely
from cython.cimports.eventwalk._walking.hops import is_arc

from eventwalk._api.graph import EventGraph, graph_record
from eventwalk._engines import EPSILON, MEMORY_LIMIT, EngineName
from eventwalk._errors import counted, shown
from eventwalk._model.graph import bad_hop, require_events
from eventwalk._model.items import Item
from eventwalk._model.names import Node
from eventwalk._walking import Structure, StructureName, equip, is_successor, start_node


@cython.cclass
class Walker:
    """Walker(graph, start=None, *, start_active=None, engine='auto', structure='successor', \
epsilon=0.25, memory_limit=4e9)\n--\n
    A walk that is chosen one step at a time, as an adversary would.

    The options are those of `run`. A step that raises leaves the walker as it was. A copy goes on
    from the same state, on its own.

    >>> import eventwalk as ew
    >>> walker = Walker(ew.path(["q0", "i7"]))
    >>> walker.step(1), walker.step(0)
    (None, 7)
    """

    _graph: Any
    _engine_name: Any
    _answerer: Any  # the engine, or the Driver of another structure
    _engine: Engine  # None with a Driver
    # A walk gives the same few answers again and again. So they are kept as objects, by the low
    # bits of their ranks, and a step neither allocates nor branches on its op.
    _recent: list[Any]
    _recent_ranks: cython.int[1024]
    _items: Any
    _numbers: Longs  # the items, if all are 64-bit integers
    _positions: Any  # None if names are positions
    _starts: Ints
    _heads: Ints
    _node: cython.int
    _steps: Long
    _options: Any

    def __init__(
        self,
        graph: EventGraph,
        start: Node = None,
        *,
        start_active: Iterable[Any] | None = None,
        engine: EngineName = "auto",
        structure: StructureName | Structure = "successor",
        epsilon: Any = EPSILON,
        memory_limit: Any = MEMORY_LIMIT,
    ) -> None:
        record = graph_record(graph)
        require_events(record)
        node, items, names = start_node(record, start), record.events.items.values, record.names
        tuning = {"online": True, "epsilon": epsilon, "memory_limit": memory_limit}
        name, answerer = equip(record, node, start_active, structure, engine, **tuning)
        self._engine_name, self._answerer = name, answerer
        self._options = {"engine": engine, "epsilon": epsilon, "memory_limit": memory_limit}
        self._options["structure"] = structure
        self._engine = answerer if is_successor(structure) else None
        self._items = None if items.dtype == "int64" else items.tolist()
        if self._items is None:
            self._numbers = items
        self._recent, self._recent_ranks = [None] * 1024, [NO_QUERY] * 1024
        self._positions = None if names.values is None else names.position_of
        self._starts, self._heads = record.arcs.starts, record.arcs.heads
        self._graph, self._node, self._steps = record, node, 0

    @cython.binding(False)
    def step(self, node: Node) -> Any:
        """Move to a neighbor. Gives the answer at a query node, and otherwise None."""
        head: cython.long
        overflow: cython.int = 0
        if self._graph is not None and self._positions is None and type(node) is int:
            head = PyLong_AsLongAndOverflow(node, cython.address(overflow))
        else:
            head = self._position(node)
        starts: cython.p_const_int = cython.address(self._starts[0])
        heads: cython.p_const_int = cython.address(self._heads[0])
        if head >> 31 or not is_arc(starts, heads, self._node, cython.cast(cython.int, head)):
            raise bad_hop(self._graph, self._steps + 1, self._node, node)

        if self._engine is None:
            answer = self._answerer.enter(head, self._steps + 1)[1]
        else:
            rank: cython.int = self._engine.step(head)
            slot: cython.int = rank & 1023
            if unlikely(self._recent_ranks[slot] != rank):
                self._recent[slot], self._recent_ranks[slot] = self._answer(rank), rank
            answer = self._recent[slot]
        self._node = head
        self._steps += 1
        return answer

    @cython.cfunc
    def _answer(self, rank: cython.int) -> Any:
        if rank == NO_QUERY or rank == self._engine.universe:
            return None
        return self._numbers[rank] if self._items is None else self._items[rank]

    @cython.cfunc
    def _position(self, node: Node) -> cython.long:
        if self._positions is not None and type(node) in (int, str):
            position = self._positions.get(node)
            if position is not None:
                return position
        return self._graph.names.get(node)

    @property
    def node(self) -> Node:
        """Where the walker stands."""
        return self._graph.names[self._node]

    @property
    def active(self) -> frozenset[Item]:
        """The active set. This takes time in proportion to the number of items."""
        return frozenset(self._graph.events.items.take(self._answerer.active()))

    @property
    def steps(self) -> int:
        return self._steps

    @property
    def engine(self) -> str:
        return self._engine_name

    @property
    def counters(self) -> dict[str, int]:
        return self._answerer.counters()

    @property
    def structure(self) -> Any:
        """The structure being driven; None for successor search."""
        return self._answerer.structure if self._engine is None else None

    @property
    def _events(self) -> Any:
        return self._graph.events

    def __reduce__(self) -> Any:
        """A copy is built afresh from the state, so that it shares no engine with this walker."""
        if self._graph is None or not isinstance(self._options["structure"], str):
            raise TypeError("a Walker that drives a structure of your own cannot be copied")
        make = functools.partial(Walker, start_active=self.active, **self._options)
        return make, (EventGraph(self._graph), self.node), self._steps

    def __setstate__(self, steps: Long) -> None:
        self._steps = steps

    def __repr__(self) -> str:
        return f"<Walker at {shown(self.node)} after {counted(self._steps, 'step')}>"

"""The sink, state by state, for a strongly connected graph. Here an active set is a bit mask."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from eventwalk._deciding import UNLIMITED, OpenRoutes
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.ops import INSERT
from eventwalk._progress import Deadline, OutOfBudget, progress

State = tuple[int, int]

# For all the nodes' tables together.
MAX_TABLE_BITS = 1 << 32


class Decoration:
    """The decorated graph over some of the items, which are numbered from bit 0 up."""

    def __init__(self, graph: Graph, items: Array) -> None:
        self.graph, self.ranks = graph, np.flatnonzero(items)
        bit_of = np.full(len(items) + 1, -1)
        bit_of[self.ranks] = np.arange(len(self.ranks))
        self.bits: list[int] = bit_of[graph.events.updates].tolist()
        self.inserts: list[bool] = (graph.events.ops == INSERT).tolist()
        self.neighbors = [graph.arcs.of_node(node).tolist() for node in range(len(graph))]

    def enter(self, node: int, active: int) -> State:
        if (bit := self.bits[node]) < 0:
            return node, active
        return node, active | 1 << bit if self.inserts[node] else active & ~(1 << bit)

    def successors(self, state: State) -> Iterator[State]:
        return (self.enter(node, state[1]) for node in self.neighbors[state[0]])

    def sink_state(self) -> State:
        """The end of a walk that meets every item, whatever it does to each."""
        graph, events = self.graph, self.graph.events
        all_inserts = np.where(events.updates < 0, 0, events.updates << 2 | INSERT).astype(np.int32)
        routes = OpenRoutes(graph.arcs, all_inserts, len(events.items), [0])
        wanted = np.full(len(events.items), INSERT, np.uint8)
        walk = routes.tour(0, wanted, events.updates.clip(max=0), UNLIMITED, UNLIMITED)
        state = 0, 0
        for node in walk.tolist():
            state = self.enter(node, state[1])
        return state

    def sink(self, most: int, deadline: Deadline) -> set[State]:
        """All that one state of the sink can reach."""
        stack = [self.sink_state()]
        states = set(stack)
        with progress("states") as advanced:
            while stack:
                for onward in self.successors(stack.pop()):
                    if onward not in states:
                        states.add(onward)
                        stack.append(onward)
                        if not len(states) % 4096:
                            advanced(4096)
                            deadline.check()
                if len(states) > most:
                    raise OutOfBudget
        return states

    def fits_tables(self) -> bool:
        return len(self.graph) + len(self.ranks) << len(self.ranks) <= MAX_TABLE_BITS

    def sink_tables(self, deadline: Deadline) -> list[int]:
        """For each node, one integer whose bit X says that (node, X) is in the sink.

        An event moves all the sets at once, by a mask and a shift.
        """
        lacking = [self._sets_lacking(bit) for bit in range(len(self.ranks))]
        node, active = self.sink_state()
        tables, queue, queued = [0] * len(self.graph), deque([node]), {node}
        tables[node] = 1 << active
        with progress("nodes") as advanced:
            while queue:
                queued.remove(node := queue.popleft())
                advanced(1)
                for onward in self.neighbors[node]:
                    deadline.check()
                    sets = tables[node]
                    if (bit := self.bits[onward]) >= 0:
                        sets = (sets | sets >> (1 << bit)) & lacking[bit]
                        sets <<= self.inserts[onward] << bit
                    sets |= tables[onward]
                    if sets != tables[onward]:
                        tables[onward] = sets
                        if onward not in queued:
                            queued.add(onward)
                            queue.append(onward)
        return tables

    def _sets_lacking(self, bit: int) -> int:
        sets = (1 << (1 << bit)) - 1
        for higher in range(bit + 1, len(self.ranks)):
            sets |= sets << (1 << higher)
        return sets

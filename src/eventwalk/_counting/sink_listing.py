"""The sink, state by state, for a strongly connected graph. Here an active set is a bit mask."""

from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np

from eventwalk._deciding import UNLIMITED, OpenRoutes
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.ops import INSERT
from eventwalk._progress import Deadline, OutOfBudget, progress

State = tuple[int, int]

# For all the nodes' tables together.
MAX_TABLE_BITS = 1 << 32
# The arcs looked at, and the steps taken, in a second of a tour. It cannot watch the clock itself.
TOUR_SPEEDS = 1e8, 1e6


class Decoration:
    """The decorated graph over some of the items, which are numbered from bit 0 up."""

    def __init__(self, graph: Graph, items: Array) -> None:
        self.graph, self.ranks = graph, np.flatnonzero(items)
        bit_of = np.full(len(items) + 1, -1)
        bit_of[self.ranks] = np.arange(len(self.ranks))
        self.bits: list[int] = bit_of[graph.events.updates].tolist()
        self.inserts: list[bool] = (graph.events.ops == INSERT).tolist()
        self.starts, self.heads = graph.arcs.starts.data, graph.arcs.heads.data

    def neighbors(self, node: int) -> Iterable[int]:
        return self.heads[self.starts[node] : self.starts[node + 1]]

    def enter(self, node: int, active: int) -> State:
        if (bit := self.bits[node]) < 0:
            return node, active
        return node, active | 1 << bit if self.inserts[node] else active & ~(1 << bit)

    def successors(self, state: State) -> Iterator[State]:
        return (self.enter(node, state[1]) for node in self.neighbors(state[0]))

    def sink_state(self, deadline: Deadline) -> State:
        """The end of a walk that meets every item, whatever it does to each."""
        graph, events = self.graph, self.graph.events
        all_inserts = np.where(events.updates < 0, 0, events.updates << 2 | INSERT).astype(np.int32)
        routes = OpenRoutes(graph.arcs, all_inserts, len(events.items), [0])
        wanted = np.full(len(events.items), INSERT, np.uint8)
        work, steps = (int(min(deadline.remaining * each, UNLIMITED)) for each in TOUR_SPEEDS)
        walk = routes.tour(0, wanted, events.updates.clip(max=0), work, steps)
        if walk is None:
            raise OutOfBudget
        deadline.check()
        last = np.zeros(len(events.items) + 1, np.int64)
        np.maximum.at(last, events.updates[walk], np.arange(len(walk)))
        active = np.packbits(events.ops[walk[last[self.ranks]]] == INSERT, bitorder="little")
        return int(walk[-1]), int.from_bytes(active.tobytes(), "little")

    def sink(self, most: int, deadline: Deadline) -> set[State]:
        """All that one state of the sink can reach."""
        stack = [self.sink_state(deadline)]
        states = set(stack)
        with progress("listing", unit="states") as advanced:
            while stack:
                for onward in self.successors(stack.pop()):
                    deadline.check()
                    if onward not in states:
                        states.add(onward)
                        stack.append(onward)
                        if len(states) > most:
                            raise OutOfBudget
                        if not len(states) % 4096:
                            advanced(4096)
        return states

    def fits_tables(self) -> bool:
        return len(self.graph) + len(self.ranks) << len(self.ranks) <= MAX_TABLE_BITS

    def sink_tables(self, deadline: Deadline) -> list[int]:
        """For each node, one integer whose bit X says that (node, X) is in the sink.

        An event moves all the sets at once, by a mask and a shift.
        """
        lacking = [self._sets_lacking(bit, deadline) for bit in range(len(self.ranks))]
        node, active = self.sink_state(deadline)
        tables, queue, queued = [0] * len(self.graph), deque([node]), {node}
        tables[node] = 1 << active
        with progress("counting") as advanced:
            while queue:
                queued.remove(node := queue.popleft())
                advanced(1)
                for onward in self.neighbors(node):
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

    def _sets_lacking(self, bit: int, deadline: Deadline) -> int:
        deadline.check()
        sets = (1 << (1 << bit)) - 1
        for higher in range(bit + 1, len(self.ranks)):
            sets |= sets << (1 << higher)
        return sets

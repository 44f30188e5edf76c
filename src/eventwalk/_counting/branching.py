"""Counting the sink of any undirected graph exactly, by memoised branching.

Run the fringe search with the active set undecided. When it stalls, fix one item on its frontier,
each way in turn. What happens next depends only on the nodes reached and on the values of the items
that are fixed but not yet met, so equal subproblems merge and their multiplicities add. Each branch
fixes exactly one item, so the subproblems form layers, and only two layers are held at a time.

Sets of nodes are integers, with a bit for each node.
"""

from collections import Counter

import numpy as np

from eventwalk._model.arrays import Array, bit_set
from eventwalk._model.graph import Graph
from eventwalk._progress import Deadline, OutOfBudget, progress

MEMORY = 1 << 30

# The nodes reached, the nodes next to them, the nodes known to be passable, and the red ones.
Subproblem = tuple[int, int, int, int]


class _Branching:
    def __init__(self, graph: Graph, deadline: Deadline) -> None:
        events = graph.events
        self.neighbors: list[int] = []
        for node in range(len(graph)):
            deadline.check()
            self.neighbors.append(bit_set(graph.arcs.of_node(node)))
        # An item with only inserts, or only deletes, has one possible value, and blocks nothing.
        open_nodes = np.flatnonzero(events.updating(events.two_sided))
        self.harmless = (1 << len(graph)) - 1 ^ bit_set(open_nodes)
        by_event: Counter[int] = Counter()
        packed = events.packed.tolist()
        for node in open_nodes.tolist():
            by_event[packed[node]] |= 1 << node
        self.alike = [by_event[event] for event in packed]
        self.opposite = [by_event[event ^ 3] for event in packed]

    def spread(self, reached: int, frontier: int, passable: int, red: int) -> Subproblem:
        """Go on with the fringe search until it stalls."""
        while ready := frontier & passable:
            node = ready.bit_length() - 1
            reached |= 1 << node
            frontier = (frontier | self.neighbors[node]) & ~reached
            passable |= self.opposite[node]
            red &= ~self.opposite[node]
        return reached, frontier, passable, red

    def branches(self, problem: Subproblem) -> list[Subproblem]:
        reached, frontier, passable, red = problem
        undecided = frontier & ~red
        if not undecided:
            return []
        node = (undecided & -undecided).bit_length() - 1
        one, other = self.alike[node], self.opposite[node]
        return [
            self.spread(reached, frontier, passable | one, red | other),
            self.spread(reached, frontier, passable | other, red | one),
        ]


def count_by_branching(graph: Graph, times: Array, deadline: Deadline) -> int:
    """The number of states of the sink, with those at each node counted so many times."""
    if len(graph) ** 2 // 2 > MEMORY:
        raise OutOfBudget
    search, most = _Branching(graph, deadline), MEMORY // (len(graph) + 500)
    layer: Counter[Subproblem] = Counter()
    for node in np.flatnonzero(times).tolist():
        deadline.check()
        layer[search.spread(0, 1 << node, search.harmless, 0)] += int(times[node])
    items = int(graph.events.two_sided.sum())
    with progress("counting", items, "items") as advanced:
        for _ in range(items):
            earlier, layer = layer, Counter()
            for problem, ways in earlier.items():
                deadline.check()
                if len(layer) > most:
                    raise OutOfBudget
                for branch in search.branches(problem):
                    layer[branch] += ways
            advanced(1)
    return sum(ways for (_, frontier, _, _), ways in layer.items() if not frontier)

"""A* on the reversed walk, whose moves go from key to key. If it finishes, it is exact."""

import heapq
import itertools
from typing import Any

import numpy as np

from eventwalk._deciding import FREE, UNLIMITED, Question, routes_for
from eventwalk._model.arrays import Array
from eventwalk._progress import Deadline

MEMORY = 1 << 29
# Distances are kept to at most this many items, and in at most this many table entries.
LANDMARKS = 32
LANDMARK_ENTRIES = 4 * 10**6
# The work of weighing one move, in arcs searched.
MOVE = 4000


class _Bound:
    """A lower bound on the steps from a node to an entry, by way of the pending items.

    It is the larger of two. Each pending item must be stepped onto, from another item at best. And
    the walk is at least as long as its detour through any one of them.
    """

    def __init__(self, question: Question, ranks: Array, deadline: Deadline) -> None:
        from scipy.sparse.csgraph import dijkstra

        def distances(matrix: Any, nodes: Array) -> Array:
            deadline.check()
            return dijkstra(matrix, indices=nodes, min_only=True)

        graph, self.required = question.graph, question.required[ranks]
        arcs, updates = graph.reversed_arcs, graph.events.updates
        back = graph.arcs.matrix()
        self.to_entry = distances(back, question.entries)
        keys = np.flatnonzero(question.blue)
        from_keys = distances(arcs.matrix(), np.append(keys, question.at))
        into_key = question.blue[arcs.heads]
        approach = np.full(len(question.wanted), float(len(graph)))
        np.minimum.at(approach, updates[arcs.heads[into_key]], from_keys[arcs.tails[into_key]] + 1)
        detour = np.full(len(question.wanted), np.inf)
        np.minimum.at(detour, updates[keys], self.to_entry[keys])
        self.approach, self.detour = approach[ranks], detour[ranks]

        pending = np.flatnonzero(self.required)
        most = max(1, min(LANDMARKS, LANDMARK_ENTRIES // len(graph)))
        self.landmarks = pending[np.argsort(-self.detour[pending], kind="stable")[:most]]
        self.via = np.zeros((len(graph), len(self.landmarks)))
        for column, rank in enumerate(ranks[self.landmarks]):
            self.via[:, column] = distances(back, keys[updates[keys] == rank]) + detour[rank]

    def __call__(self, node: int, unmet: Array) -> float:
        pending = self.required & unmet
        if not pending.any():
            return float(self.to_entry[node])
        stepping = self.approach[pending].sum() + self.detour[pending].min()
        return float(max(stepping, self.via[node][pending[self.landmarks]].max(initial=0)))


class BestFirst:
    """A state is a node, and a mask of the unmet among the constrained items."""

    def __init__(self, question: Question, deadline: Deadline) -> None:
        self.question, self.ranks = question, np.flatnonzero(question.wanted != FREE)
        self.bound, self.routes = _Bound(question, self.ranks, deadline), routes_for(question)
        self.updates, self.ticket = question.graph.events.updates, itertools.count()
        self.heap: list[Any] = []
        self.cheapest: dict[tuple[int, bytes], int] = {}
        # One expansion can add a state for each blue node.
        self.most_states = MEMORY // (len(self.ranks) + 400) - int(question.blue.sum())
        self._offer(question.at, np.ones(len(self.ranks), bool), 1, 0, None, UNLIMITED)

    @property
    def steps(self) -> int:
        """No walk has fewer, unless `improve` has been given or has found one as short."""
        return int(self.heap[0][0]) if self.heap else UNLIMITED

    def improve(self, best: Array, work: float, deadline: Deadline) -> Array:
        """The better of this reversed walk and any that is found."""
        while self.steps < len(best) and len(self.cheapest) < self.most_states and work > 0:
            total, negated, _, (node, packed), trail = state = heapq.heappop(self.heap)
            if -negated > self.cheapest[node, packed]:
                continue
            unmet = np.frombuffer(packed, bool)
            keys, entry = self._moves(node, unmet)
            work -= len(self.question.graph.arcs.heads) + MOVE * (len(keys) + 1)
            if entry >= 0 and not (self.bound.required & unmet).any():
                last_leg = self.routes.path_to(entry)
                if len(last_leg) - negated < len(best):
                    best = np.concatenate([self._retrace(trail), last_leg])
            for key, distance in keys:
                if deadline.remaining <= 0:
                    heapq.heappush(self.heap, state)
                    return best
                self._offer(key, unmet, distance - negated, total, trail, len(best))
            if deadline.remaining <= 0:
                break
        return best

    def _offer(
        self, node: int, unmet: Array, steps: int, floor: float, trail: Any, known: int
    ) -> None:
        unmet = self._after(node, unmet)
        key = node, unmet.tobytes()
        if steps < self.cheapest.get(key, UNLIMITED):
            self.cheapest[key] = steps
            total = max(floor, steps + self.bound(node, unmet))
            if total < known:
                # Among equals the deepest goes first, which finds a tight walk sooner.
                heapq.heappush(self.heap, (total, -steps, next(self.ticket), key, (node, trail)))

    def _retrace(self, trail: Any) -> Array:
        stops = []
        while trail:
            node, trail = trail
            stops.append(node)
        legs, unmet = [np.array(stops[-1:], np.int32)], np.ones(len(self.ranks), bool)
        for one, other in itertools.pairwise(reversed(stops)):
            unmet = self._after(one, unmet)
            self._moves(one, unmet)
            legs.append(self.routes.path_to(other))
        return np.concatenate(legs)

    def _moves(self, node: int, unmet: Array) -> Any:
        wanted = self.question.wanted.copy()
        wanted[self.ranks[~unmet]] = FREE
        return self.routes.moves(node, wanted)

    def _after(self, node: int, unmet: Array) -> Array:
        return unmet & (self.ranks != self.updates[node])

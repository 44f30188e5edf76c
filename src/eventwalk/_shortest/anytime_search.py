"""Short certifying walks on any graph, for as long as time allows. The problem is NP-hard.

Two searches take turns on the reversed walk, whose moves go from key to key. A* raises a lower
bound, and proves the optimum if it finishes. A local search lowers the upper bound: it cuts the
best walk short, makes another move there, and completes the walk greedily.
"""

import heapq
import itertools
import random
from typing import Any

import numpy as np

from eventwalk._deciding import FREE, UNLIMITED, Question, one_stage, routes_for
from eventwalk._model.arrays import Array
from eventwalk._progress import Deadline, progress

MEMORY = 1 << 30
# Distances are kept to at most this many items, and in at most this many table entries.
LANDMARKS = 32
LANDMARK_ENTRIES = 4 * 10**6


class _Bound:
    """A lower bound on the steps from a node to an entry, by way of the pending items.

    It is the larger of two. Each pending item must be stepped onto, from another item at best. And
    the walk is at least as long as its detour through any one of them.
    """

    def __init__(self, question: Question) -> None:
        from scipy.sparse.csgraph import dijkstra

        graph, self.required = question.graph, question.required
        arcs, updates = graph.reversed_arcs, graph.events.updates
        onward, back = arcs.matrix(), graph.arcs.matrix()
        self.to_entry = dijkstra(back, indices=question.entries, min_only=True)
        keys = np.flatnonzero(question.blue)
        from_keys = dijkstra(onward, indices=[question.at, *keys], min_only=True)
        into_key = question.blue[arcs.heads]
        self.approach = np.full(len(question.wanted), float(len(graph)))
        np.minimum.at(
            self.approach, updates[arcs.heads[into_key]], from_keys[arcs.tails[into_key]] + 1
        )

        detour = np.full(len(question.wanted), np.inf)
        np.minimum.at(detour, updates[keys], self.to_entry[keys])
        pending = np.flatnonzero(self.required)
        most = max(1, min(LANDMARKS, LANDMARK_ENTRIES // len(graph)))
        self.landmarks = pending[np.argsort(-detour[pending], kind="stable")[:most]]
        self.via = np.zeros((len(graph), len(self.landmarks)))
        for column, rank in enumerate(self.landmarks):
            to_item = dijkstra(back, indices=keys[updates[keys] == rank], min_only=True)
            self.via[:, column] = to_item + detour[rank]
        self.detour = detour

    def __call__(self, node: int, wanted: Array) -> float:
        pending = self.required & (wanted != FREE)
        if not pending.any():
            return float(self.to_entry[node])
        stepping = self.approach[pending].sum() + self.detour[pending].min()
        return float(max(stepping, self.via[node][pending[self.landmarks]].max(initial=0)))


class AnytimeSearch:
    def __init__(self, question: Question, reversed_walk: Array) -> None:
        self.question, self.best = question, reversed_walk
        self.routes, self.bound = routes_for(question), _Bound(question)
        self.updates = question.graph.events.updates
        self.stage = one_stage(question, question.required)
        self.random, self.ticket = random.Random(0), itertools.count()
        self.heap: list[Any] = []
        self.cheapest: dict[tuple[int, bytes], int] = {}
        self._offer(question.at, question.wanted, 0, 0, None)

    @property
    def lower_bound(self) -> int:
        """On the steps of the reversed walk up to its entry."""
        return int(min([len(self.best) - 1, *(state[0] for state in self.heap[:1])]))

    def run(self, deadline: Deadline) -> None:
        with progress("states") as advanced:
            while self.lower_bound < len(self.best) - 1 and deadline.remaining > 0:
                if len(self.cheapest) * (len(self.question.wanted) + 400) < MEMORY:
                    self._expand(deadline)
                self._mutate()
                advanced(1)

    def _offer(self, node: int, wanted: Array, steps: int, floor: float, trail: Any) -> None:
        wanted = self._after([node], wanted)
        key = node, wanted.tobytes()
        if steps < self.cheapest.get(key, UNLIMITED):
            self.cheapest[key] = steps
            total = max(floor, steps + self.bound(node, wanted))
            if total < len(self.best) - 1:
                # Among equals the deepest goes first, which finds a tight walk sooner.
                heapq.heappush(self.heap, (total, -steps, next(self.ticket), key, (node, trail)))

    def _expand(self, deadline: Deadline) -> None:
        total, negated, _, (node, packed), trail = state = heapq.heappop(self.heap)
        if -negated > self.cheapest[node, packed]:
            return
        wanted = np.frombuffer(packed, np.uint8)
        keys, entry = self.routes.moves(node, wanted)
        if entry >= 0 and not (self.question.required & (wanted != FREE)).any():
            last_leg = self.routes.path_to(entry)
            if len(last_leg) - negated < len(self.best) - 1:
                self.best = np.concatenate([self._retrace(trail), last_leg])
        for key, distance in keys:
            if deadline.remaining <= 0:
                heapq.heappush(self.heap, state)
                return
            self._offer(key, wanted, distance - negated, total, trail)

    def _retrace(self, trail: Any) -> Array:
        stops = []
        while trail:
            node, trail = trail
            stops.append(node)
        legs, wanted = [np.array(stops[-1:], np.int32)], self.question.wanted
        for one, other in itertools.pairwise(reversed(stops)):
            wanted = self._after([one], wanted)
            self.routes.moves(one, wanted)
            legs.append(self.routes.path_to(other))
        return np.concatenate(legs)

    def _mutate(self) -> None:
        kept = self.best[: self.random.randrange(len(self.best)) + 1]
        wanted = self._after(kept, self.question.wanted)
        keys, _ = self.routes.moves(kept[-1], wanted)
        if keys:
            key, _ = self.random.choice(keys[:6])
            kept = np.concatenate([kept, self.routes.path_to(key)])
            rest = self.routes.tour(key, wanted, self.stage, 10**8, len(self.best) - len(kept))
            if rest is not None and len(kept) + len(rest) - 1 <= len(self.best):
                self.best = np.concatenate([kept, rest[1:]])

    def _after(self, nodes: Any, wanted: Array) -> Array:
        result = np.append(wanted, np.uint8(FREE))
        result[self.updates[nodes]] = FREE
        return result[:-1]

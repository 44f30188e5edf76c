"""Deciding a question on a directed graph, where a walk cannot turn back.

Going backwards, meeting an item never hurts. So the search absorbs its strong component among the
nodes that are not red, meets the items there, and repeats until nothing changes. Only then does it
branch, on the arc by which to leave. A branch is dropped if even the fringe search, which may turn
back, fails from it. The worst case is exponential, as a chain of one-way diamonds encodes 3-SAT.
"""

from typing import Any

import numpy as np

from eventwalk._deciding.certifying_walk import UNLIMITED, forwards, one_stage, routes_for
from eventwalk._deciding.fringe import Fringe
from eventwalk._deciding.question import FREE, Question
from eventwalk._model.arrays import Array
from eventwalk._progress import Deadline, progress

# Past this, the search forgets where it has been, which costs time but not correctness.
MEMO_BYTES = 1 << 29

# The keys met so far, latest group first, as a linked list: (keys, earlier) or None.
History = tuple[Any, Any] | None


def fringe_succeeds(question: Question, fringe: Fringe, node: int, wanted: Array) -> Array | None:
    """The nodes that the fringe search reaches, if they hold all that the question needs."""
    reached = fringe.search(node, wanted)
    unmet = fringe.unmet()
    if not len(reached) or (unmet & question.required).any():
        return None
    events, entries = question.graph.events, question.entries
    seen = entries[fringe.parent()[entries] >= 0]
    # A node that was seen has been reached, unless it is still waiting for its item.
    return None if np.append(unmet, False)[events.updates[seen]].all() else reached


class DirectedSearch:
    def __init__(self, question: Question, fringe: Fringe, deadline: Deadline) -> None:
        self.question, self.fringe, self.deadline = question, fringe, deadline
        self.arcs, self.events = question.graph.reversed_arcs, question.graph.events
        self.tails = self.arcs.tails
        self.back, self.forth = routes_for(question), routes_for(question, backwards=False)
        self.entries = set(question.entries.tolist())

    def walk(self) -> Array | None:
        """A walk that answers the question, or None if there is none."""
        question = self.question
        # Heading straight for the required items often works, and then the walk has no detours.
        tour = self._tour(one_stage(question, question.required))
        if tour is not None:
            return tour
        stack: list[tuple[int, Array, History]] = [(question.at, question.wanted, None)]
        seen: set[tuple[int, bytes]] = set()
        with progress("searching", unit="branches") as advanced:
            while stack:
                advanced(1)
                node, wanted, history = stack.pop()
                self.deadline.check()
                if fringe_succeeds(question, self.fringe, node, wanted) is None:
                    continue
                wanted = np.append(wanted, np.uint8(FREE))
                part, history = self._settle(node, wanted, history)
                wanted = wanted[:-1]
                if not self._pending(wanted) and not self.entries.isdisjoint(part.tolist()):
                    return self._tour(self._stages(history))
                key = int(part.min()), np.packbits(wanted == FREE).tobytes()
                if len(seen) * (len(key[1]) + 150) > MEMO_BYTES:
                    seen.clear()
                if key not in seen:
                    seen.add(key)
                    stack += [(onward, wanted, history) for onward in self._exits(part)]
        return None

    def _pending(self, wanted: Array) -> int:
        required = self.question.required
        return int((required & (wanted[: len(required)] != FREE)).sum())

    def _settle(self, node: int, wanted: Array, history: History) -> tuple[Array, History]:
        """Make every move that needs no choice, updating `wanted`. Gives the component reached."""
        node, history = self._follow_corridor(node, wanted, history)
        while True:
            self.deadline.check()
            part = np.intersect1d(
                self.back.reach(node, wanted), self.forth.reach(node, wanted), True
            )
            keys = part[wanted[self.events.updates[part]] != FREE]
            if not len(keys):
                return part, history
            wanted[self.events.updates[keys]] = FREE
            history = keys, history

    def _follow_corridor(self, node: int, wanted: Array, history: History) -> tuple[int, History]:
        """Where only one arc leads on, take it, so that long one-way paths cost linear time."""
        updates, ops = self.events.updates, self.events.ops
        for _ in range(self.arcs.size):
            onward = self.arcs.of_node(node)
            if len(onward) != 1 or node in self.entries:
                break
            if wanted[updates[node]] != FREE:
                wanted[updates[node]], history = FREE, ([node], history)
            if wanted[updates[onward[0]]] not in (FREE, ops[onward[0]]):
                break
            node = int(onward[0])
        return node, history

    def _exits(self, part: Array) -> list[int]:
        inside = np.zeros(self.arcs.size, bool)
        inside[part] = True
        return np.unique(self.arcs.heads[inside[self.tails] & ~inside[self.arcs.heads]]).tolist()

    def _stages(self, history: History) -> Array:
        groups = []
        while history:
            keys, history = history
            groups.append(keys)
        stage = np.full(self.arcs.size, -1, np.int32)
        for number, keys in enumerate(reversed(groups)):
            stage[keys] = number
        return stage

    def _tour(self, stage: Array) -> Array | None:
        question = self.question
        tour = self.back.tour(question.at, question.wanted, stage, UNLIMITED, UNLIMITED)
        return None if tour is None else forwards(question, tour)

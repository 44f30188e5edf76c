"""The evidence behind a verdict, and its checkers. They share no code with the searches."""

from dataclasses import dataclass

import numpy as np

from eventwalk._deciding.question import FREE, Question
from eventwalk._model.arrays import Array
from eventwalk._progress import Advance, Deadline, progress


def _are_nodes(nodes: Array, question: Question) -> bool:
    return bool(((nodes >= 0) & (nodes < len(question.graph))).all())


def _red(question: Question, wanted: Array) -> Array:
    events = question.graph.events
    goal = np.append(wanted, FREE)[events.updates]
    return (goal != FREE) & (goal != events.ops)


def _met(question: Question, nodes: Array) -> Array:
    met = np.zeros(len(question.wanted) + 1, bool)
    met[question.graph.events.updates[nodes]] = True
    return met[:-1]


def _first_meetings_suffice(question: Question, order: Array) -> bool:
    """Whether, in this order, every required item is met, and no item first at a red node."""
    earliest = np.full(len(question.wanted) + 1, len(order))
    np.minimum.at(earliest, question.graph.events.updates[order], np.arange(len(order)))
    met = earliest[:-1] < len(order)
    red = _red(question, question.wanted)[order[earliest[:-1][met]]]
    return bool(met[question.required].all() and not red.any())


def _reach(question: Question, node: int, blocked: Array, *, backwards: bool = True) -> Array:
    """A mask of the nodes that a walk reaches from `node` without entering a blocked one."""
    from scipy.sparse.csgraph import breadth_first_order

    arcs = question.graph.reversed_arcs if backwards else question.graph.arcs
    matrix = arcs.matrix((~blocked[arcs.heads]).astype(float))
    matrix.eliminate_zeros()
    reached = np.zeros(len(blocked), bool)
    reached[breadth_first_order(matrix, node, return_predecessors=False)] = True
    return reached


def _suffices(question: Question, nodes: Array, pending: Array) -> bool:
    """Whether a set of nodes holds an end for the reversed walk and every pending item."""
    return bool(nodes[question.entries].any() and _met(question, nodes)[pending].all())


@dataclass(frozen=True, eq=False)
class Tree:
    """Yes, on an undirected graph: the order in which a reversed walk can discover nodes.

    Each node hangs from an earlier one, so the walk can reach it through nodes that it has seen.
    """

    order: Array
    parent: Array  # by node

    def proves(self, question: Question) -> bool:
        graph, order = question.graph, self.order
        if graph.directed or not len(order) or not _are_nodes(order, question):
            return False
        time = np.full(len(graph), len(graph))
        time[order] = np.arange(len(order))
        tails = graph.arcs.tails
        hanging = np.zeros(len(graph), bool)
        hanging[tails[self.parent[tails] == graph.arcs.heads]] = True
        return bool(
            order[0] == question.at
            and (time < len(graph)).sum() == len(order)
            and hanging[order[1:]].all()
            and (time[self.parent[order[1:]]] < time[order[1:]]).all()
            and (time[question.entries] < len(graph)).any()
            and _first_meetings_suffice(question, order)
        )


@dataclass(frozen=True, eq=False)
class Walk:
    """Yes: the walk itself."""

    nodes: Array

    def proves(self, question: Question) -> bool:
        nodes, arcs = self.nodes.astype(np.int64), question.graph.arcs
        if not len(nodes) or not _are_nodes(nodes, question):
            return False
        edges = set((arcs.tails.astype(np.int64) << 32 | arcs.heads).tolist())
        return bool(
            (nodes[0], nodes[-1]) == (question.source, question.at)
            and edges.issuperset((nodes[:-1] << 32 | nodes[1:]).tolist())
            and _first_meetings_suffice(question, nodes[:0:-1])
        )


@dataclass(frozen=True, eq=False)
class Barrier:
    """No: red nodes that cut `at` off from every node that could undo them.

    A walk that entered the barrier would leave the item of its last visit there wrong for good. So
    after its first node it stays on the near side, and something that it needs is not there. The
    barrier is empty if the arcs alone do not lead where the walk must go.
    """

    nodes: Array

    def proves(self, question: Question) -> bool:
        if question.trivial or not _are_nodes(self.nodes, question):
            return False
        if not _red(question, question.wanted)[self.nodes].all():
            return False
        if question.at in self.nodes:
            return True
        near = self.near_side(question)
        undone = _met(question, near) & _met(question, self.nodes)
        return not undone.any() and not _suffices(question, near, question.required)

    def near_side(self, question: Question) -> Array:
        blocked = np.zeros(len(question.graph), bool)
        blocked[self.nodes] = True
        return _reach(question, question.at, blocked) & ~blocked[question.at]


@dataclass(frozen=True, eq=False)
class Escape:
    """No: the node is transient, as a walk can go from it to `refuge` and never return."""

    refuge: int

    def proves(self, question: Question) -> bool:
        nowhere = np.zeros(len(question.graph), bool)
        onward = _reach(question, question.at, nowhere, backwards=False)
        back = _reach(question, question.at, nowhere)
        return bool(question.about_sink and onward[self.refuge] and not back[self.refuge])


class Exhaustion:
    """No, on a directed graph, with no short proof. Checking is a second, plainer search."""

    def proves(self, question: Question, deadline: Deadline | None = None) -> bool:
        with progress("verifying", unit="branches") as advanced:
            return not question.trivial and self._all_fail(question, deadline, advanced)

    def _all_fail(self, question: Question, deadline: Deadline | None, advanced: Advance) -> bool:
        stack, seen = [(question.at, question.wanted)], set()
        while stack:
            advanced(1)
            if deadline:
                deadline.check()
            node, wanted = stack.pop()
            if _red(question, wanted)[node]:
                continue
            hope, _ = self._grow(question, node, wanted, round_trip=False)
            if not _suffices(question, hope, question.required & (wanted != FREE)):
                continue
            part, wanted = self._grow(question, node, wanted, round_trip=True)
            if _suffices(question, part, question.required & (wanted != FREE)):
                return False
            arcs = question.graph.reversed_arcs
            for onward in set(arcs.heads[part[arcs.tails] & ~part[arcs.heads]].tolist()):
                if (key := (onward, wanted.tobytes())) not in seen:
                    seen.add(key)
                    stack.append((onward, wanted))
        return True

    @staticmethod
    def _grow(
        question: Question, node: int, wanted: Array, round_trip: bool
    ) -> tuple[Array, Array]:
        """Meet the items within reach, and again, until none is new."""
        while True:
            red = _red(question, wanted)
            part = _reach(question, node, red)
            if round_trip:
                part &= _reach(question, node, red, backwards=False)
            met = _met(question, part) & (wanted != FREE)
            if not met.any():
                return part, wanted
            wanted = np.where(met, FREE, wanted)


class Nowhere(Exhaustion):
    """No, at any node. Checking tries each blue node, as a walk could stop at its last one."""

    def proves(self, question: Question, deadline: Deadline | None = None) -> bool:
        open_nodes = question.blue.copy()
        with progress("verifying", unit="branches") as advanced:
            for node in np.flatnonzero(open_nodes).tolist():
                if not open_nodes[node]:
                    continue
                if not self._all_fail(question.at_node(node), deadline, advanced):
                    return False
                if not question.graph.directed:
                    open_nodes &= ~self._grow(question, node, question.wanted, round_trip=False)[0]
        return bool(question.required.any())


Proof = Tree | Walk | Barrier | Escape | Exhaustion

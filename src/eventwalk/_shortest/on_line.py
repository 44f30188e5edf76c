"""Shortest certifying walks on a path or a cycle, in time quadratic in the number of items.

Unroll a cycle into an endless line. The reversed walk has always visited an interval around its
start, and that interval fixes the items met. Only a few places matter on each side, the stops:
where an item first occurs, and where the walk may end. A state is (stops taken on the left, stops
taken on the right, the end at which the walker stands).
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Long, Longs, MutableBytes, MutableLongs

from eventwalk._deciding import FREE, Question
from eventwalk._progress import Deadline, OutOfBudget

# One byte each, to trace the walk back.
MAX_CELLS = 10**9
NEVER = cython.declare(Long, 1 << 60)


class _Side:
    """The stops in one direction from the start, which is stop 0."""

    def __init__(self, question: Question, direction: int) -> None:
        ring, size = question.graph.ring, len(question.graph)
        assert ring
        origin = int(ring.places[question.at])
        length = 2 * size if ring.closed else size - origin if direction > 0 else origin + 1
        nodes = ring.nodes[(origin + direction * np.arange(length)) % size]
        updates = question.graph.events.updates[nodes]
        ranks, firsts = np.unique(updates, return_index=True)
        constrained = np.append(question.wanted, FREE)[ranks] != FREE
        ranks, firsts = ranks[constrained], firsts[constrained]
        self.entries = np.flatnonzero(np.isin(nodes, question.entries))
        self.offsets = np.unique(np.concatenate([[0], firsts, self.entries]))
        self.stop_of = np.full(len(question.wanted), NEVER)
        self.stop_of[ranks] = np.searchsorted(self.offsets, firsts)
        self.red_ranks = ranks[~question.blue[nodes[firsts]]]

    def needs(self, other: "_Side") -> Any:
        """For each stop, how many stops the other side must have taken before it is harmless."""
        needs = np.zeros(len(self.offsets), np.int64)
        needs[self.stop_of[self.red_ranks]] = other.stop_of[self.red_ranks]
        return needs


def shortest_on_line(question: Question, deadline: Deadline) -> Any:
    """The reversed walk, up to its entry."""
    left, right = _Side(question, -1), _Side(question, 1)
    if len(left.offsets) * len(right.offsets) > MAX_CELLS:
        raise OutOfBudget
    # With l stops on the left, cover[l] on the right meet the remaining required items.
    cover = np.zeros(len(left.offsets) + 1, np.int64)
    on_left = left.stop_of[question.required].clip(max=len(left.offsets))
    np.maximum.at(cover, on_left, right.stop_of[question.required])
    cover = np.maximum.accumulate(np.flip(cover))
    cover = np.array(np.flip(cover)[1:])
    goals = np.concatenate([-left.entries, right.entries])

    turned = np.zeros((len(left.offsets), len(right.offsets)), np.uint8)
    needs = left.needs(right), right.needs(left)
    row, column, at_right, goal = _fill(
        left.offsets, right.offsets, *needs, cover, goals, turned, deadline
    )
    turns = [goal]
    while row or column:
        turns.append(right.offsets[column] if at_right else -left.offsets[row])
        switch = turned[row, column] >> at_right & 1
        row, column, at_right = row - (1 - at_right), column - at_right, at_right ^ int(switch)
    stops = np.flip([*turns, 0])
    moves = np.diff(stops)
    offsets = np.concatenate([[0], np.repeat(np.sign(moves), np.abs(moves)).cumsum()])
    ring = question.graph.ring
    assert ring
    return ring.nodes[(ring.places[question.at] + offsets) % len(question.graph)]


def _fill(
    left: Longs,
    right: Longs,
    left_needs: Longs,
    right_needs: Longs,
    cover: Longs,
    goals: Longs,
    turned: Any,
    deadline: Deadline,
) -> Any:
    """The best final state and goal. Bit e of `turned`: end e was reached from the other end."""
    to_left: MutableLongs = np.full(right.shape[0], NEVER)
    to_right: MutableLongs = np.full(right.shape[0], NEVER)
    row: cython.Py_ssize_t
    column: cython.Py_ssize_t
    index: cython.Py_ssize_t
    best: Long = NEVER
    ending = None
    for row in range(left.shape[0]):
        deadline.check()
        marks: MutableBytes = turned[row]
        for column in range(right.shape[0]):
            width: Long = left[row] + right[column]
            at_left: Long = NEVER if row or column else 0
            at_right: Long = at_left
            if row and column >= left_needs[row]:
                onward: Long = to_left[column] + left[row] - left[row - 1]
                marks[column] = to_right[column] + width < onward
                at_left = min(onward, to_right[column] + width, NEVER)
            if column and row >= right_needs[column]:
                onward = to_right[column - 1] + right[column] - right[column - 1]
                marks[column] |= (to_left[column - 1] + width < onward) << 1
                at_right = min(onward, to_left[column - 1] + width, NEVER)
            to_left[column], to_right[column] = at_left, at_right
            if column < cover[row] or min(at_left, at_right) >= best:
                continue
            for index in range(goals.shape[0]):
                if -left[row] <= goals[index] <= right[column]:
                    from_left: Long = at_left + goals[index] + left[row]
                    from_right: Long = at_right + right[column] - goals[index]
                    if min(from_left, from_right) < best:
                        best = min(from_left, from_right)
                        ending = row, column, int(from_right < from_left), goals[index]
    return ending

"""Breadth-first searches from one state, each costing only what it visits."""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Bytes, Ints, MutableInts


@cython.final
@cython.cclass
class Searches:
    starts: Ints
    moves: Ints  # by tail
    tails: Ints
    heads: Ints
    rules: Ints
    came_by: MutableInts  # -1 where the last search has not been
    queue: MutableInts
    queued: cython.int

    def __init__(self, size: int, tails: Any, heads: Any, rules: Any) -> None:
        self.tails, self.heads = tails.astype(np.int32), heads.astype(np.int32)
        self.rules, self.moves = rules.astype(np.int32), tails.argsort(kind="stable").astype("i")
        self.starts = np.bincount(tails + 1, minlength=size + 1).cumsum(dtype=np.int32)
        self.came_by, self.queue = np.full(size, -1, np.int32), np.empty(size, np.int32)
        self.queued = 0

    def leaving(self, state: cython.int) -> list[int]:
        return list(self.moves[self.starts[state] : self.starts[state + 1]])

    def route(self, one: cython.int, other: cython.int) -> list[int]:
        """The moves of a shortest way, which must exist."""
        self._begin(one)
        done: cython.int = 0
        at: cython.int
        while self.came_by[other] < 0 and done < self.queued:
            for at in range(self.starts[self.queue[done]], self.starts[self.queue[done] + 1]):
                self._take(self.moves[at])
            done += 1
        return self.way_to(other)

    def nearest(
        self, state: cython.int, wanted: Bytes, parts: Ints, barred: Callable[[int], Any] | None
    ) -> list[int]:
        """The nearest moves of wanted rules. A move between two parts may be barred."""
        self._begin(state)
        found: list[int] = []
        done: cython.int = 0
        layer_end: cython.int = 1
        at: cython.int
        while done < layer_end:
            state = self.queue[done]
            for at in range(self.starts[state], self.starts[state + 1]):
                move: cython.int = self.moves[at]
                if parts[self.heads[move]] != parts[state] and barred and barred(move):
                    continue
                if wanted[self.rules[move]]:
                    found.append(move)
                else:
                    self._take(move)
            done += 1
            if done == layer_end and not found:
                layer_end = self.queued
        return found

    def way_to(self, state: cython.int) -> list[int]:
        """The moves by which the last search came to a state."""
        assert self.came_by[state] >= 0
        moves = []
        while state != self.queue[0]:
            moves.append(self.came_by[state])
            state = self.tails[self.came_by[state]]
        return moves[::-1]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _begin(self, state: cython.int) -> cython.void:
        at: cython.int
        for at in range(self.queued):
            self.came_by[self.queue[at]] = -1
        self.queue[0], self.queued, self.came_by[state] = state, 1, 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _take(self, move: cython.int) -> cython.void:
        if self.came_by[self.heads[move]] < 0:
            self.came_by[self.heads[move]], self.queue[self.queued] = move, self.heads[move]
            self.queued += 1

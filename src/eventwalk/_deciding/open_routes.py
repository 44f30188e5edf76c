"""Breadth-first searches through the nodes that are not red, each costing only what it visits."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._deciding.colors import FREE, is_key, is_red
from cython.cimports.eventwalk._kernel import (
    Ints,
    Long,
    MutableBytes,
    MutableInts,
    MutableLongs,
    allow_interrupt,
)

# What a search stops at, besides the keys of a stage (which is a number from 0 up).
NOTHING = cython.declare(cython.int, -2)
ENTRY = cython.declare(cython.int, -3)


@cython.final
@cython.cclass
class OpenRoutes:
    starts: Ints
    heads: Ints
    events: Ints
    wanted: MutableBytes
    is_entry: MutableBytes
    stage: Ints
    queue: MutableInts
    parent: MutableInts
    depth: MutableInts
    stamp: MutableLongs
    searches: Long
    size: cython.int
    work: Long

    def __init__(self, arcs: Any, events: Any, ranks: int, entries: Any) -> None:
        self.starts, self.heads, self.events = arcs.starts, arcs.heads, events
        self.wanted = np.full(ranks + 1, FREE, np.uint8)
        self.is_entry = (np.bincount(entries, minlength=len(events)) > 0).view(np.uint8)
        self.queue, self.parent, self.depth, self.stage = np.zeros((4, len(events)), np.int32)
        self.stamp = np.zeros(len(events), np.int64)
        self.searches = self.size = self.work = 0

    def reach(self, node: cython.int, wanted: Any) -> Any:
        """Every node within reach, without meeting any item."""
        self._load(wanted)
        self._search(node, NOTHING, True)
        return np.array(self.queue[: self.size])

    def moves(self, node: cython.int, wanted: Any) -> Any:
        """The keys that can be visited next, their distances, and the nearest entry or -1."""
        self._load(wanted)
        self._search(node, NOTHING, False)
        keys, entry = [], -1
        index: cython.int
        for index in range(self.size):
            node = self.queue[index]
            if is_key(self.events[node], cython.address(self.wanted[0])):
                keys.append((node, self.depth[node]))
            elif entry < 0 and self.is_entry[node]:
                entry = node
        return keys, entry

    def path_to(self, node: cython.int) -> Any:
        """The steps to a node that the last search reached."""
        result = np.empty(self.depth[node], np.int32)
        path: MutableInts = result
        while self.depth[node]:
            path[self.depth[node] - 1] = node
            node = self.parent[node]
        return result

    def tour(
        self, node: cython.int, wanted: Any, stage: Any, most_work: Long, most_steps: Long
    ) -> Any:
        """Go to the nearest key again and again, stage by stage, and then to the nearest entry.

        `stage` numbers the keys to visit, and is -1 elsewhere; an item has one stage. Gives the
        nodes from `node` on, or None if the walk gets stuck or runs past a limit.
        """
        self._load(wanted)
        self.stage, self.work = stage, 0
        order = np.argsort(stage, kind="stable")[np.count_nonzero(stage < 0) :]
        targets: Ints = order.astype(np.int32)
        unmet: cython.p_uchar = cython.address(self.wanted[0])
        legs = [np.array([node], np.int32)]
        done: cython.Py_ssize_t = 0
        steps: Long = 0
        self._meet(node)
        while self.work <= most_work and steps <= most_steps:
            while done < targets.shape[0] and not is_key(self.events[targets[done]], unmet):
                done += 1
            last: cython.bint = done == targets.shape[0]
            node = self._search(node, ENTRY if last else self.stage[targets[done]], True)
            if node < 0:
                break
            legs.append(self.path_to(node))
            if last:
                return np.concatenate(legs)
            steps += self.depth[node]
            behind: cython.int = node
            while self.depth[behind]:
                self._meet(behind)
                behind = self.parent[behind]
            allow_interrupt()
        return None

    def _load(self, wanted: Any) -> None:
        np.asarray(self.wanted)[: len(wanted)] = wanted

    @cython.cfunc
    @cython.exceptval(check=False)
    def _meet(self, node: cython.int) -> cython.void:
        if is_key(self.events[node], cython.address(self.wanted[0])):
            self.wanted[self.events[node] >> 2] = FREE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _search(self, node: cython.int, goal: cython.int, past_keys: cython.bint) -> cython.int:
        """The nearest node that is a goal, or -1."""
        wanted: cython.p_uchar = cython.address(self.wanted[0])
        arc: cython.int
        done: cython.int = 0
        self.searches += 1
        self.queue[0], self.size, self.depth[node], self.stamp[node] = node, 1, 0, self.searches
        if goal == ENTRY and self.is_entry[node]:
            return node
        while done < self.size:
            node = self.queue[done]
            done += 1
            if not past_keys and is_key(self.events[node], wanted):
                continue
            for arc in range(self.starts[node], self.starts[node + 1]):
                self.work += 1
                onward: cython.int = self.heads[arc]
                if self.stamp[onward] == self.searches or is_red(self.events[onward], wanted):
                    continue
                self.stamp[onward], self.parent[onward] = self.searches, node
                self.depth[onward] = self.depth[node] + 1
                self.queue[self.size] = onward
                self.size += 1
                if goal == ENTRY:
                    if self.is_entry[onward]:
                        return onward
                elif self.stage[onward] == goal and is_key(self.events[onward], wanted):
                    return onward
        return -1

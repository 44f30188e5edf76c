"""Compiled loops over arcs in compressed rows: making and reversing them, and their shape."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    Doubles,
    Ints,
    Longs,
    MutableDoubles,
    MutableInts,
    prefetch,
)


def counted_rows(size: int, keys: Longs) -> tuple[Any, Any, Any]:
    """Starts, heads and how often each arc occurs, from ascending ``tail << 32 | head``."""
    distinct: cython.Py_ssize_t = keys.shape[0] > 0
    index: cython.Py_ssize_t
    for index in range(1, keys.shape[0]):
        distinct += keys[index] != keys[index - 1]
    rows = np.zeros(size + 1, np.int32), np.empty(distinct, np.int32), np.zeros(distinct, np.int32)
    ends: MutableInts = rows[0]
    heads: MutableInts = rows[1]
    counts: MutableInts = rows[2]
    arc: cython.int = -1
    for index in range(keys.shape[0]):
        arc += index == 0 or keys[index] != keys[index - 1]
        ends[(keys[index] >> 32) + 1], heads[arc] = arc + 1, keys[index] & 0x7FFFFFFF
        counts[arc] += 1
    np.maximum.accumulate(rows[0], out=rows[0])
    return rows


def transpose(starts: Ints, heads: Ints, weights: Doubles | None) -> tuple[Any, Any, Any]:
    """A counting sort by head. It is stable, so each new row ascends."""
    size: cython.int = starts.shape[0] - 1
    count: cython.int = heads.shape[0]
    bounds, tails = np.zeros(size + 2, np.int32), np.empty(count, np.int32)
    moved = None if weights is None else np.empty(count)
    free: MutableInts = bounds
    new_heads: MutableInts = tails
    new_weights: MutableDoubles = moved
    node: cython.int
    arc: cython.int
    for arc in range(count):
        free[heads[arc] + 2] += 1
    for node in range(size):
        free[node + 2] += free[node + 1]
    for node in range(size):
        for arc in range(starts[node], starts[node + 1]):
            if arc < count - 16:
                prefetch(cython.address(free[heads[arc + 16] + 1]))
            place: cython.int = free[heads[arc] + 1]
            free[heads[arc] + 1], new_heads[place] = place + 1, node
            if weights is not None:
                new_weights[place] = weights[arc]
    return bounds[: size + 1], tails, moved


def is_mirrored(starts: Ints, heads: Ints, weights: Doubles | None) -> bool:
    """Whether each arc has a reverse, of the same weight. If so, each row is met in its order."""
    unmet: MutableInts = np.array(starts)
    node: cython.int
    arc: cython.int
    for node in range(starts.shape[0] - 1):
        for arc in range(starts[node], starts[node + 1]):
            back: cython.int = unmet[heads[arc]]
            if back == starts[heads[arc] + 1] or heads[back] != node:
                return False
            if weights is not None and weights[back] != weights[arc]:
                return False
            unmet[heads[arc]] = back + 1
    return True


def components(starts: Ints, heads: Ints) -> Any:
    """Number the parts of a graph by their first nodes, ignoring directions. O(m log n)."""
    size: cython.int = starts.shape[0] - 1
    result = np.arange(size, dtype=np.int32)
    leader: MutableInts = result
    node: cython.int
    arc: cython.int
    parts: cython.int = 0
    for node in range(size):
        for arc in range(starts[node], starts[node + 1]):
            one: cython.int = _root(leader, node)
            other: cython.int = _root(leader, heads[arc])
            leader[max(one, other)] = min(one, other)
    # A leader comes before its followers, so it has its number by the time they ask.
    for node in range(size):
        if leader[node] == node:
            leader[node] = parts
            parts += 1
        else:
            leader[node] = leader[leader[node]]
    return result


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _root(leader: MutableInts, node: cython.int) -> cython.int:
    while leader[node] != node:
        leader[node] = leader[leader[node]]
        node = leader[node]
    return node


def follow(starts: Ints, heads: Ints, node: cython.int) -> Any:
    """The nodes of a cycle in order, or those of a path from the end `node`."""
    result = np.empty(starts.shape[0] - 1, np.int32)
    order: MutableInts = result
    previous: cython.int = -1
    place: cython.int
    for place in range(order.shape[0]):
        order[place] = node
        onward: cython.int = heads[starts[node]]
        if onward == previous:
            onward = heads[starts[node + 1] - 1]
        previous, node = node, onward
    return result

"""Compiled traversals that tell a graph's shape."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Ints, MutableInts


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

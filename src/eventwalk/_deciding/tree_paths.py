"""Paths in the tree of a fringe search."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Bytes, Ints, MutableBytes, MutableInts


def needed_keys(order: Ints, parent: Ints, key_for: Ints, goals: Bytes) -> Any:
    """The goals, and the keys of all red nodes on the way to them or to such keys, as a mask.

    `key_for` gives each red node the node where its item was met, and is -1 for the others.
    """
    result = np.array(goals)
    needed: MutableBytes = result
    on_way: MutableBytes = np.array(goals)
    index: cython.Py_ssize_t
    for index in range(order.shape[0] - 1, -1, -1):
        node: cython.int = order[index]
        if on_way[node]:
            on_way[parent[node]] = True
            if key_for[node] >= 0:
                needed[key_for[node]] = on_way[key_for[node]] = True
    return result.view(bool)


def tree_path(
    parent: Ints, time: Ints, scratch: MutableInts, one: cython.int, other: cython.int
) -> Any:
    """The steps from one node to the other. A parent's `time` is less than its children's."""
    rising: cython.Py_ssize_t = 0
    falling: cython.Py_ssize_t = scratch.shape[0]
    while one != other:
        if time[one] > time[other]:
            scratch[rising] = one = parent[one]
            rising += 1
        else:
            falling -= 1
            scratch[falling], other = other, parent[other]
    return np.concatenate([scratch[:rising], scratch[falling:]])

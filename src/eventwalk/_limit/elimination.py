"""What eliminating the nodes of a connected graph in order will fill in, before any arithmetic."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    Ints,
    Long,
    Longs,
    MutableInts,
    MutableLongs,
    allow_interrupt,
)


def elimination_tree(starts: Ints, heads: Ints) -> Any:
    """Each node's parent, its first neighbor at the time it is eliminated, by Liu's method."""
    result = np.full(starts.shape[0] - 1, -1, np.int32)
    parents: MutableInts = result
    ancestors: MutableInts = result.copy()
    node: cython.int
    arc: cython.int
    for node in range(parents.shape[0]):
        for arc in range(starts[node], starts[node + 1]):
            below: cython.int = heads[arc]
            while 0 <= below < node:
                above: cython.int = ancestors[below]
                ancestors[below] = node
                if above < 0:
                    parents[below] = node
                below = above
    return result


def column_counts(starts: Ints, heads: Ints, parents: Ints, most: Long) -> Any:
    """How many entries each column of a factor has. None past `most` in all."""
    counts = np.zeros(parents.shape[0], np.int32)
    return counts if _climb(starts, heads, parents, counts, None, most) else None


def filled_in(starts: Ints, heads: Ints, parents: Ints, column_starts: Any) -> Any:
    """For each node in turn, the later nodes that are its neighbors when it is eliminated."""
    later = np.empty(column_starts[parents.shape[0]], np.int32)
    _climb(starts, heads, parents, column_starts.copy(), later, len(later))
    return later


@cython.cfunc
def _climb(
    starts: Ints, heads: Ints, parents: Ints, cursors: MutableInts, into: Any, most: Long
) -> cython.bint:
    """A row's entries are the paths up the tree from its node's neighbors. False past `most`.

    Each moves its column's cursor on, and is written there unless `into` is None.
    """
    writing: cython.bint = into is not None
    later: MutableInts = into if writing else np.empty(0, np.int32)
    last_row: MutableInts = np.arange(parents.shape[0], dtype=np.int32)
    total: Long = 0
    node: cython.int
    arc: cython.int
    for node in range(parents.shape[0]):
        for arc in range(starts[node], starts[node + 1]):
            below: cython.int = heads[arc]
            while below < node and last_row[below] != node:
                last_row[below] = node
                if writing:
                    later[cursors[below]] = node
                cursors[below] += 1
                total += 1
                below = parents[below]
        if total > most:
            return False
        if node & 0xFF == 0:
            allow_interrupt()
    return True


def postorder(parents: Ints) -> Any:
    """Each node's place, and the first place of its subtree. Parents come after their children."""
    size: cython.int = parents.shape[0]
    result = np.empty(size, np.int32), np.zeros(size, np.int32)
    places: MutableInts = result[0]
    firsts: MutableInts = result[1]
    sizes: MutableInts = np.ones(size, np.int32)
    free: MutableInts = np.zeros(size, np.int32)
    node: cython.int
    for node in range(size - 1):
        sizes[parents[node]] += sizes[node]
    for node in range(size - 1, -1, -1):
        if node < size - 1:
            firsts[node] = free[parents[node]]
            free[parents[node]] += sizes[node]
        free[node], places[node] = firsts[node], firsts[node] + sizes[node] - 1
    return result


def slots_in_blocks(parents: Ints, from_the_top: Longs, lanes: cython.int) -> Any:
    """Cut the tree into connected blocks. A slot is the block's root times `lanes`, and a lane."""
    result = np.empty(parents.shape[0], np.int64)
    slots: MutableLongs = result
    taken: MutableInts = np.zeros(parents.shape[0], np.int32)
    index: cython.int
    for index in range(from_the_top.shape[0]):
        node: Long = from_the_top[index]
        root: Long = slots[parents[node]] // lanes if index else node
        root = root if taken[root] < lanes else node
        slots[node] = root * lanes + taken[root]
        taken[root] += 1
    return result

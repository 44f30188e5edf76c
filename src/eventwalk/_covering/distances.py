"""Distances between some of a network's states, by breadth-first searches that share a sweep."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Ints, MutableInts, bit, lowest_bit

WORDS = cython.declare(cython.const[cython.int], 8)


def distances(starts: Ints, heads: Ints, sources: Any, targets: Any, far: int) -> Any:
    """A row for each source, with `far` for a target that it cannot reach."""
    distinct, columns = np.unique(targets, return_inverse=True)
    column_of = np.full(starts.shape[0] - 1, -1, np.int32)
    column_of[distinct] = np.arange(len(distinct))
    table = np.full((len(sources), len(distinct)), far, np.int32)
    for first in range(0, len(sources), 64 * WORDS):
        rows = slice(first, first + 64 * WORDS)
        _sweep(starts, heads, sources[rows], column_of, table[rows])
    return table[:, columns]


def _sweep(
    starts: Ints, heads: Ints, sources: Any, column_of: Ints, table: cython.int[:, ::1]
) -> None:
    """Each state has a bit for each source."""
    size = column_of.shape[0]
    seen: cython.ulonglong[:, ::1] = np.zeros((size, WORDS), np.uint64)
    arriving: cython.ulonglong[:, ::1] = np.zeros((size, WORDS), np.uint64)
    fresh: cython.ulonglong[:, ::1] = np.zeros((size, WORDS), np.uint64)
    layer: MutableInts = np.resize(np.unique(sources), size).astype(np.int32)
    onward: MutableInts = np.empty(size, np.int32)
    queued_at: MutableInts = np.full(size, -1, np.int32)
    count: cython.int = len(np.unique(sources))
    depth: cython.int = 0
    row: cython.int
    source: cython.int
    index: cython.int
    word: cython.int
    arc: cython.int
    for row, source in enumerate(sources):
        arriving[source, row // 64] |= bit(row % 64)
    while count:
        for index in range(count):
            state: cython.int = layer[index]
            for word in range(WORDS):
                bits: cython.ulonglong = arriving[state, word] & ~seen[state, word]
                seen[state, word] |= bits
                fresh[index, word] = bits
                while bits and column_of[state] >= 0:
                    table[64 * word + lowest_bit(bits), column_of[state]] = depth
                    bits &= bits - 1
        queued: cython.int = 0
        for index in range(count):
            for arc in range(starts[layer[index]], starts[layer[index] + 1]):
                state, bits = heads[arc], 0
                for word in range(WORDS):
                    bits |= fresh[index, word] & ~seen[state, word]
                    arriving[state, word] |= fresh[index, word]
                if bits and queued_at[state] != depth:
                    queued_at[state], onward[queued] = depth, state
                    queued += 1
        layer, onward, count, depth = onward, layer, queued, depth + 1

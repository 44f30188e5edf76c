"""Distances between some of a network's states."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Ints, MutableInts


def distances(starts: Ints, heads: Ints, sources: Ints, targets: Any, far: cython.int) -> Any:
    """A row for each source, with `far` for a target that it cannot reach."""
    table = np.empty((sources.shape[0], len(targets)), np.int32)
    found = np.empty(starts.shape[0] - 1, np.int32)
    distance: MutableInts = found
    queue: MutableInts = np.empty_like(found)
    row: cython.int
    arc: cython.int
    for row in range(sources.shape[0]):
        found.fill(far)
        queue[0], distance[sources[row]] = sources[row], 0
        size: cython.int = 1
        done: cython.int = 0
        while done < size:
            state: cython.int = queue[done]
            done += 1
            for arc in range(starts[state], starts[state + 1]):
                if distance[heads[arc]] == far:
                    distance[heads[arc]], queue[size] = distance[state] + 1, heads[arc]
                    size += 1
        table[row] = found[targets]
    return table

"""The inner loops of the estimate. A particle is a state of the sink: a node, and an op by rank."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._deciding.colors import FREE
from cython.cimports.eventwalk._deciding.fringe import Fringe
from cython.cimports.eventwalk._kernel import (
    DELETE,
    INSERT,
    Bytes,
    Ints,
    MutableBytes,
    MutableInts,
    allow_interrupt,
)


def complete(fringe: Fringe, nodes: Ints, sets: cython.uchar[:, ::1], fixed: Bytes) -> Any:
    """Rewrite the items that are not `fixed` so that each row is in the sink at its node.

    Gives a mask of the rows for which that is possible.
    """
    result = np.zeros(nodes.shape[0], np.uint8)
    possible: MutableBytes = result
    row: cython.Py_ssize_t
    index: cython.Py_ssize_t
    with cython.nogil:
        for row in range(nodes.shape[0]):
            for index in range(fixed.shape[0]):
                fringe.wanted[index] = sets[row, index] if fixed[index] else FREE
            possible[row] = fringe.run(nodes[row]) == fringe.events.shape[0]
            if possible[row]:
                # Each item takes the op of the node where the search first met it.
                for index in range(fringe.reached - 1, -1, -1):
                    event: cython.int = fringe.events[fringe.queue[index]]
                    if event & 3 == INSERT or event & 3 == DELETE:
                        sets[row, event >> 2] = event & 3
    return result.view(bool)


def multiplicities(fringe: Fringe, sets: cython.uchar[:, ::1]) -> Any:
    """For each row, the number of nodes at which it is in the sink."""
    result = np.zeros(sets.shape[0], np.int32)
    counts: MutableInts = result
    row: cython.Py_ssize_t
    node: cython.int
    index: cython.Py_ssize_t
    for row in range(sets.shape[0]):
        allow_interrupt()
        with cython.nogil:
            for node in range(fringe.events.shape[0]):
                for index in range(sets.shape[1]):
                    fringe.wanted[index] = sets[row, index]
                counts[row] += fringe.run(node) == fringe.events.shape[0]
    return result

"""The compiled loops for paths and cycles: finding the spans, and counting their chains roughly.

Events are packed, and a node that blocks nothing has the event 0.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Ints, Long, MutableDoubles, MutableInts
from cython.cimports.libc.math import log2

# A count is two floats a and b, which stand for a × 2^(BITS × b). One alone would overflow.
BITS = cython.declare(cython.int, 512)
UNIT = cython.declare(cython.double, 2.0**512)


def span_ends(line: Ints) -> Any:
    """For each place, the right end of the span that begins there, or 0."""
    result = np.zeros(line.shape[0], np.int32)
    ends: MutableInts = result
    latest: MutableInts = np.full((np.max(line) >> 2) + 1, -1, np.int32)
    place: cython.int
    for place in range(line.shape[0]):
        if line[place]:
            before: cython.int = latest[line[place] >> 2]
            if before >= 0 and line[before] != line[place]:
                ends[before] = place
            latest[line[place] >> 2] = place
    return result


def bits_on_line(events: Any, closed: bool, deadline: Any) -> Any:
    """For each place, log₂ of the number of its sets. It only adds, so rounding stays small."""
    size: cython.int = len(events)
    skipped: cython.int = size if closed else 0
    ends: Ints = span_ends(np.tile(events, 3) if closed else events)
    last: cython.int = ends.shape[0] - 1
    storage: MutableDoubles = np.zeros(2 * ends.shape[0])
    tree: cython.p_double = cython.address(storage[0])
    result = np.empty(size)
    bits: MutableDoubles = result
    storage_of_total: MutableDoubles = np.empty(2)
    total: cython.p_double = cython.address(storage_of_total[0])
    place: cython.int
    for place in range(skipped + size):
        if not place & 0xFFFF:
            deadline.check()
        if place >= skipped:
            _sum_chains(total, tree, last - place)
            bits[place - skipped] = log2(total[0]) + BITS * total[1]
        if ends[place] > skipped:
            _sum_chains(total, tree, last - ends[place])
            index: Long = last - ends[place] + 1
            while index <= last:
                _add(total, tree + 2 * index)
                index += index & -index
    return result


@cython.cfunc
@cython.exceptval(check=False)
def _sum_chains(total: cython.p_double, tree: cython.p_double, index: Long) -> cython.void:
    """The empty chain, and those in a prefix of the Fenwick tree."""
    total[0], total[1] = 1, 0
    while index:
        _add(tree + 2 * index, total)
        index &= index - 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _add(count: cython.p_double, to: cython.p_double) -> cython.void:
    if count[1] == to[1]:
        to[0] += count[0]
    elif count[1] + 1 == to[1]:
        to[0] += count[0] / UNIT
    elif count[1] > to[1]:
        to[0] = count[0] + (to[0] / UNIT if count[1] == to[1] + 1 else 0)
        to[1] = count[1]
    if to[0] >= UNIT:
        to[0] /= UNIT
        to[1] += 1

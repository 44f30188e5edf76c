"""The compiled loops for paths and cycles: finding the spans, and counting their chains roughly.

Events are packed, and a node that blocks nothing has the event 0.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Ints, MutableDoubles, MutableInts
from cython.cimports.libc.math import log2

# A count is digits × 2^(BITS × scale), since a float alone would overflow.
Wide = cython.struct(digits=cython.double, scale=cython.double)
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


def bits_on_line(events: Any, closed: bool) -> Any:
    """For each place, log₂ of the number of its sets. It only adds, so rounding stays small."""
    size: cython.int = len(events)
    skipped: cython.int = size if closed else 0
    ends: Ints = span_ends(np.tile(events, 3) if closed else events)
    last: cython.int = ends.shape[0] - 1
    storage: MutableDoubles = np.zeros(2 * ends.shape[0])
    tree: cython.pointer(Wide) = cython.cast(cython.pointer(Wide), cython.address(storage[0]))
    result = np.empty(size)
    bits: MutableDoubles = result
    place: cython.int
    total: Wide
    for place in range(skipped + size):
        if place >= skipped:
            total = _chains_beyond(tree, last - place)
            bits[place - skipped] = log2(total.digits) + BITS * total.scale
        if ends[place] > skipped:
            total = _chains_beyond(tree, last - ends[place])
            index: cython.int = last - ends[place] + 1
            while index <= last:
                tree[index] = _sum(tree[index], total)
                index += index & -index
    return result


@cython.cfunc
@cython.exceptval(check=False)
def _chains_beyond(tree: cython.pointer(Wide), index: cython.int) -> Wide:
    total: Wide = Wide(1, 0)
    while index:
        total = _sum(total, tree[index])
        index &= index - 1
    return total


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _sum(one: Wide, other: Wide) -> Wide:
    if one.scale < other.scale:
        one, other = other, one
    if one.scale == other.scale:
        one.digits += other.digits
    elif one.scale == other.scale + 1:
        one.digits += other.digits / UNIT
    if one.digits >= UNIT:
        return Wide(one.digits / UNIT, one.scale + 1)
    return one

"""The loops that measure a workload. Events are as in `Events.packed`, and none is empty."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    DELETE,
    INSERT,
    Bytes,
    Ints,
    Long,
    MutableBytes,
    MutableInts,
    MutableLongs,
    Word,
)
from cython.cimports.eventwalk._learning.records import Window, Windows

RUN = 10
SIEVE_BITS = 22
_RUN = cython.declare(cython.int, RUN)
_BASE = cython.declare(Word, 0xD1342543DE82EF95)
_OLDEST = cython.declare(Word, pow(0xD1342543DE82EF95, RUN, 2**64))

WINDOW = np.dtype([("hash", "u8"), ("length", "i4"), ("oldest", "i4"), ("events", "i4", RUN)])


def activity(events: Ints, items: Ints) -> tuple[int, int, int]:
    """Idle updates, all updates, and the sum of the active set's sizes after each event.

    `items` numbers the events' items from 1, with no gaps.
    """
    active: MutableBytes = np.zeros(events.shape[0] + 1, np.uint8)
    idle: Long = 0
    updates: Long = 0
    size: Long = 0
    total: Long = 0
    index: cython.Py_ssize_t
    for index in range(events.shape[0]):
        op: cython.int = events[index] & 3
        if op in (INSERT, DELETE):
            change: cython.int = (op == INSERT) - active[items[index]]
            active[items[index]] = op == INSERT
            idle, updates, size = idle + (change == 0), updates + 1, size + change
        total += size
    return idle, updates, total


def hits_by_size(items: Ints) -> Any:
    """For each size from 0, the hits of an LRU cache. `items` is as for `activity`.

    A use hits if fewer items than the size were used since its item's last. A Fenwick tree marks
    the uses that have been repeated, so that an item counts once. O(n log n).
    """
    length: cython.int = items.shape[0]
    result = np.zeros(length + 1, np.int32)
    hits: MutableInts = result
    repeated: MutableInts = np.zeros(length + 1, np.int32)
    last: MutableInts = np.zeros(length + 1, np.int32)
    repeats: cython.int = 0
    now: cython.int
    for now in range(1, length + 1):
        then: cython.int = last[items[now - 1]]
        last[items[now - 1]] = now
        if not then:
            continue
        depth: cython.int = now - then - repeats
        at: cython.int = then
        while at:
            depth += repeated[at]
            at &= at - 1
        hits[depth] += 1
        repeats += 1
        while then <= length:
            repeated[then] += 1
            then += then & -then
    return result.cumsum()


def run_hashes(events: Ints, cases: Ints, of_case: Any, sieve: Bytes) -> Any:
    """A rolling hash of each run of `RUN` events in a case, if the sieve has its leading bits.

    `of_case` is a `WINDOW` for each case, which carries its last events on to the next call.
    """
    windows: Windows = of_case
    result = np.empty(events.shape[0], np.int64)
    hashes: MutableLongs = result
    shift: cython.int = 64 - SIEVE_BITS
    count: cython.Py_ssize_t = 0
    index: cython.Py_ssize_t
    for index in range(events.shape[0]):
        window: cython.pointer[Window] = cython.address(windows[cases[index]])
        oldest: cython.int = window.oldest
        rolled: Word = (window.hash + events[index] - window.events[oldest] * _OLDEST) * _BASE
        window.events[oldest] = events[index]
        window.hash, window.oldest = rolled, oldest + 1 if oldest + 1 < _RUN else 0
        window.length += 1
        hashes[count] = rolled
        lead: Word = rolled >> shift
        count += (window.length >= _RUN) & sieve[lead >> 3] >> (lead & 7)
    return result[:count]


def gather(events: Ints, cases: Ints, places: MutableInts, ends: Ints, out: MutableInts) -> None:
    """Put each event at the next place of its case, until that reaches the case's end."""
    index: cython.Py_ssize_t
    for index in range(events.shape[0]):
        case: cython.int = cases[index]
        if places[case] < ends[case]:
            out[places[case]] = events[index]
            places[case] += 1

"""Numbering and counting 64-bit keys, in a hash table with linear probing."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    Ints,
    Long,
    Longs,
    MutableInts,
    MutableLongs,
    Word,
    prefetch,
    unlikely,
)
from cython.cimports.eventwalk._learning.records import Slot, Slots

_SLOT = np.dtype([("key", np.int64), ("number", np.int32), ("count", np.int32)])
# How many keys ahead to fetch a slot, so that several cache misses overlap.
AHEAD = cython.declare(cython.int, 16)


@cython.final
@cython.cclass
class Tally:
    """Keys are numbered from 1 in order of first appearance. An empty slot has number 0."""

    table = cython.declare(object, visibility="readonly")
    size = cython.declare(cython.int, visibility="readonly")
    slots: cython.pointer[Slot]
    mask: Word
    shift: cython.int
    room: Long

    def __init__(self) -> None:
        self._allocate(10)

    def _allocate(self, bits: int) -> None:
        self.table = np.zeros(1 << bits, _SLOT)
        view: Slots = self.table
        self.slots, self.mask, self.shift = cython.address(view[0]), (1 << bits) - 1, 64 - bits
        # A collision is a mispredicted branch, so a table is kept sparse while that is cheap.
        self.room = (1 << bits) // (4 if bits < 21 else 2)

    def _grow(self) -> None:
        old: Slots = self.table
        self._allocate(65 - self.shift)
        index: cython.Py_ssize_t
        for index in range(old.shape[0]):
            if old[index].number:
                self._slot(old[index].key)[0] = old[index]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _home(self, key: Word) -> Word:
        golden: Word = 0x9E3779B97F4A7C15
        key *= golden
        return (key ^ key >> 32) * golden >> self.shift

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _slot(self, key: Long) -> cython.pointer[Slot]:
        at: Word = self._home(key)
        while unlikely(self.slots[at].key != key and self.slots[at].number != 0):
            at = (at + 1) & self.mask
        return self.slots + at

    def add(self, keys: Longs) -> Any:
        """Count the keys, and give their numbers."""
        result = np.empty(keys.shape[0], np.int32)
        numbers: MutableInts = result
        index: cython.Py_ssize_t
        for index in range(keys.shape[0]):
            if index + AHEAD < keys.shape[0]:
                prefetch(self.slots + self._home(keys[index + AHEAD]))
            slot: cython.pointer[Slot] = self._slot(keys[index])
            if unlikely(not slot.number):
                if self.size >= self.room:
                    self._grow()
                    slot = self._slot(keys[index])
                self.size += 1
                slot.key, slot.number = keys[index], self.size
            slot.count += 1
            numbers[index] = slot.number
        return result

    def find(self, keys: Longs) -> Any:
        """The number of each key, or 0."""
        result = np.empty(keys.shape[0], np.int32)
        numbers: MutableInts = result
        index: cython.Py_ssize_t
        for index in range(keys.shape[0]):
            if index + AHEAD < keys.shape[0]:
                prefetch(self.slots + self._home(keys[index + AHEAD]))
            numbers[index] = self._slot(keys[index]).number
        return result

    def by_number(self) -> tuple[Any, Any]:
        """The key and the count for each number, with zeros for the number 0."""
        result = np.zeros(self.size + 1, np.int64), np.zeros(self.size + 1, np.int32)
        keys: MutableLongs = result[0]
        counts: MutableInts = result[1]
        at: Word
        for at in range(self.mask + 1):
            slot: Slot = self.slots[at]
            keys[slot.number], counts[slot.number] = slot.key, slot.count
        return result


def numbered(events: Ints, number_of: MutableInts) -> Any:
    """Number events as a tally would, through an array. No event is 0, so that entry counts."""
    result = np.empty(events.shape[0], np.int32)
    numbers: MutableInts = result
    index: cython.Py_ssize_t
    for index in range(events.shape[0]):
        if unlikely(not number_of[events[index]]):
            number_of[0] += 1
            number_of[events[index]] = number_of[0]
        numbers[index] = number_of[events[index]]
    return result


def paired(numbers: Ints, cases: Ints, latest: MutableInts) -> Any:
    """Keys that hold each number below the one before it in its case, which `latest` follows."""
    result = np.empty(numbers.shape[0], np.int64)
    keys: MutableLongs = result
    index: cython.Py_ssize_t
    for index in range(numbers.shape[0]):
        keys[index] = cython.cast(Long, latest[cases[index]]) << 32 | numbers[index]
        latest[cases[index]] = numbers[index]
    return result

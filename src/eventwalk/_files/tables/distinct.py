"""Numbering the distinct strings of bytes in a column, in the order in which they first appear.

A string is kept as a word with its number and size, and then its bytes, padded to whole words. A
slot of the hash table has 24 bits of the hash and the string's place. Look-ups go in small groups,
which ask for their slots and then their strings ahead of time, so that cache misses overlap.
"""

import secrets
from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    Bytes,
    Ints,
    Long,
    Longs,
    MutableBytes,
    MutableInts,
    MutableWords,
    Word,
    high_product,
    prefetch,
    unlikely,
)
from cython.cimports.libc.string import memcpy

GROUP = cython.declare(cython.const[cython.Py_ssize_t], 128)
PLACE = cython.declare(cython.const[Word], 0xFFFFFFFFFF)
SIZE = cython.declare(cython.const[Word], 0xFFFFFFFF)
FACTOR = cython.declare(cython.const[Word], 0x4F1BBCDCBFA53E0B)


@cython.final
@cython.cclass
class Distinct:
    count = cython.declare(cython.Py_ssize_t, visibility="readonly")
    slots: MutableWords
    words: MutableWords
    used: cython.Py_ssize_t
    seed: Word

    def __init__(self) -> None:
        self.slots, self.words = np.zeros(1 << 9, np.uint64), np.zeros(1 << 9, np.uint64)
        self.count, self.used, self.seed = 0, 1, secrets.randbits(64)
        # An empty slot leads here, to a size that no string has.
        self.words[0] = SIZE

    def add(self, data: Bytes, spans: Any) -> Any:
        """The number of each span's bytes. The spans must lie within the data."""
        result = np.empty(len(spans), np.int32)
        ends: Longs = spans.reshape(-1)
        codes: MutableInts = result
        text: cython.p_const_uchar = cython.address(data[0])
        limit: cython.p_const_uchar = text + data.shape[0]
        hashes = cython.declare(Word[128])
        places = cython.declare(Word[128])
        first: cython.Py_ssize_t = 0
        index: cython.Py_ssize_t
        while first < codes.shape[0]:
            group: cython.Py_ssize_t = min(GROUP, codes.shape[0] - first)
            span: cython.pointer[cython.const[Long]] = cython.address(ends[2 * first])
            if 2 * (self.count + group) > self.slots.shape[0]:
                self._spread()
            slots: cython.pointer[Word] = cython.address(self.slots[0])
            mask: Word = self.slots.shape[0] - 1
            for index in range(group):
                size: Long = span[2 * index + 1] - span[2 * index]
                hashes[index] = _hash(text + span[2 * index], size, limit, self.seed)
                prefetch(slots + (hashes[index] & mask))
            words: cython.pointer[Word] = cython.address(self.words[0])
            for index in range(group):
                at: Word = hashes[index] & mask
                while unlikely((slots[at] ^ hashes[index]) & ~PLACE != 0) and slots[at]:
                    at = (at + 1) & mask
                places[index] = slots[at] & PLACE
                prefetch(words + places[index])
                prefetch(words + places[index] + 1 + ((span[2 * index + 1] - span[2 * index]) >> 3))
            for index in range(group):
                start: cython.p_const_uchar = text + span[2 * index]
                size = span[2 * index + 1] - span[2 * index]
                if unlikely(not _holds(words + places[index], start, size, limit)):
                    codes[first + index] = self._code(start, size, limit, hashes[index])
                    words = cython.address(self.words[0])
                else:
                    codes[first + index] = words[places[index]] >> 32
            first += group
        return result

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _code(
        self, text: cython.p_const_uchar, size: Long, limit: cython.p_const_uchar, hashed: Word
    ) -> cython.int:
        mask: Word = self.slots.shape[0] - 1
        at: Word = hashed & mask
        length: Long = (size + 7) >> 3
        index: Long
        while self.slots[at]:
            entry: cython.pointer[Word] = cython.address(self.words[self.slots[at] & PLACE])
            if not (self.slots[at] ^ hashed) & ~PLACE and _holds(entry, text, size, limit):
                return entry[0] >> 32
            at = (at + 1) & mask
        if unlikely(self.used + length + 1 > self.words.shape[0]):
            larger = np.empty(3 * (self.used + length + 1), np.uint64)
            larger[: self.used] = np.asarray(self.words)[: self.used]
            self.words = larger
        self.slots[at] = hashed & ~PLACE | self.used
        self.words[self.used] = cython.cast(Word, self.count) << 32 | size
        for index in range(length):
            self.words[self.used + 1 + index] = _word(text, index, size, limit)
        self.used += length + 1
        self.count += 1
        return self.count - 1

    @cython.cfunc
    def _spread(self) -> cython.void:
        self.slots = np.zeros(self.slots.shape[0] * (8 if self.count < 1 << 18 else 2), np.uint64)
        mask: Word = self.slots.shape[0] - 1
        place: cython.Py_ssize_t = 1
        while place < self.used:
            size: Long = self.words[place] & SIZE
            text = cython.cast(cython.p_const_uchar, cython.address(self.words[place]) + 1)
            hashed: Word = _hash(text, size, text + (size + 7 & ~7), self.seed)
            at: Word = hashed & mask
            while self.slots[at]:
                at = (at + 1) & mask
            self.slots[at] = hashed & ~PLACE | place
            place += 1 + ((size + 7) >> 3)

    def strings(self) -> tuple[Any, Any]:
        """Data, and the span of each string in it."""
        result = np.empty((self.count, 2), np.int64)
        spans: Long[:, ::1] = result
        place: cython.Py_ssize_t = 1
        index: cython.Py_ssize_t
        for index in range(self.count):
            size: Long = self.words[place] & SIZE
            spans[index, 0], spans[index, 1] = 8 * place + 8, 8 * place + 8 + size
            place += 1 + ((size + 7) >> 3)
        return np.asarray(self.words)[: self.used].view(np.uint8), result


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _word(text: cython.p_const_uchar, index: Long, size: Long, limit: cython.p_const_uchar) -> Word:
    """Eight bytes of a string, with zeros past its end. Nothing is read from `limit` on."""
    word: Word = 0
    text, size = text + 8 * index, min(size - 8 * index, 8)
    if unlikely(text + 8 > limit):
        memcpy(cython.address(word), text, size)
        return word
    memcpy(cython.address(word), text, 8)
    return word & ~cython.cast(Word, 0) >> (64 - 8 * size)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _holds(
    entry: cython.pointer[Word], text: cython.p_const_uchar, size: Long, limit: cython.p_const_uchar
) -> cython.bint:
    if entry[0] & SIZE != cython.cast(Word, size):
        return False
    differences: Word = 0
    index: Long = 0
    while 8 * index < size:
        differences |= entry[index + 1] ^ _word(text, index, size, limit)
        index += 1
    return not differences


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _hash(text: cython.p_const_uchar, size: Long, limit: cython.p_const_uchar, seed: Word) -> Word:
    index: Long = 0
    while 8 * index < size:
        seed ^= _word(text, index, size, limit)
        seed = high_product(seed, FACTOR) ^ seed * FACTOR
        index += 1
    seed += size
    return high_product(seed, FACTOR) ^ seed * FACTOR


def least_by_code(values: Bytes, codes: Ints, count: int) -> Any:
    """For each code below `count`, the least of its values that is not zero, or else zero."""
    result = np.full(count, 255, np.uint8)
    least: MutableBytes = result
    index: cython.Py_ssize_t
    for index in range(min(values.shape[0], codes.shape[0])):
        value: cython.uchar = values[index] - 1
        least[codes[index]] = min(least[codes[index]], value)
    return result + np.uint8(1)

"""Ranking many texts: multikey quicksort on their UTF-8, whose order is Python's."""

import secrets
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.list import PyList_GET_ITEM
from cython.cimports.cpython.unicode import PyUnicode_AsUTF8AndSize
from cython.cimports.eventwalk._kernel import Long, Longs, Word, high_product, prefetch, random_word

# A key has the next seven bytes of a text, and below them how many are left, or 8 if more.
Entry = cython.struct(key=Word, index=Long)
Text = cython.struct(start=cython.p_const_char, size=cython.Py_ssize_t)


def rank_texts(given: list[str]) -> tuple[Any, Any]:
    """The distinct texts in order, as an array, and the rank of each text."""
    count: Long = len(given)
    room: Word[:, :, ::1] = np.empty((2, count + 1, 2), np.uint64)
    entries = cython.cast(cython.pointer[Entry], cython.address(room[0, 0, 0]))
    texts = cython.cast(cython.pointer[Text], cython.address(room[1, 0, 0]))
    state: Word = secrets.randbits(64)
    index: Long
    for index in range(count):
        texts[index].start = PyUnicode_AsUTF8AndSize(
            given[index], cython.address(texts[index].size)
        )
        entries[index].index = index
    _load(texts, entries, count, 0)
    _sort(texts, entries, count, 0, cython.address(state))
    order, opens = np.asarray(room)[0, :count, 1].astype(np.int64), np.asarray(room)[0, :count, 0]
    ranks = np.empty(count, np.int32)
    ranks[order] = opens.cumsum() - 1
    return _picked(given, order[opens != 0]), ranks


@cython.cfunc
def _picked(given: list[str], indices: Longs) -> object:
    """Counting a reference touches a text, which lies anywhere in memory. So ask ahead."""
    result = np.empty(indices.shape[0], object)
    picked: object[::1] = result  # type: ignore[type-arg, valid-type]
    index: cython.Py_ssize_t
    for index in range(indices.shape[0]):
        if index + 16 < indices.shape[0]:
            prefetch(PyList_GET_ITEM(given, indices[index + 16]))
        picked[index] = given[indices[index]]  # type: ignore[index]
    return result


@cython.cfunc
@cython.exceptval(check=False)
def _load(
    texts: cython.pointer[Text], entries: cython.pointer[Entry], count: Long, depth: Long
) -> cython.void:
    index: Long
    at: Long
    for index in range(count):
        if index + 8 < count:
            prefetch(texts + entries[index + 8].index)
            prefetch(texts[entries[index + 4].index].start + depth)
        text = texts[entries[index].index]
        key: Word = min(text.size - depth, 8)
        for at in range(min(text.size - depth, 7)):
            key |= cython.cast(Word, cython.cast(cython.uchar, text.start[depth + at])) << (
                56 - 8 * at
            )
        entries[index].key = key


@cython.cfunc
@cython.exceptval(check=False)
def _sort(
    texts: cython.pointer[Text],
    entries: cython.pointer[Entry],
    count: Long,
    depth: Long,
    state: cython.pointer[Word],
) -> cython.void:
    """Afterwards a key is 1 if its text differs from the one before, and otherwise 0."""
    index: Long
    while count > 1:
        pivot: Word = entries[high_product(random_word(state), count)].key
        below: Long = _partition(entries, count, pivot, False)
        equal: Long = _partition(entries + below, count - below, pivot, True)
        _sort(texts, entries, below, depth, state)
        _sort(texts, entries + below + equal, count - below - equal, depth, state)
        entries, count, depth = entries + below, equal, depth + 7
        if equal == 1 or pivot & 255 < 8:
            break
        _load(texts, entries, count, depth)
    for index in range(count):
        entries[index].key = index == 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _partition(entries: cython.pointer[Entry], count: Long, pivot: Word, ties: cython.bint) -> Long:
    """Bring the keys below the pivot, or else those equal to it, to the front."""
    front: Long = 0
    index: Long
    for index in range(count):
        entry = entries[index]
        if not ties or entry.key == pivot:
            entries[index] = entries[front]
            entries[front] = entry
            front += ties | (entry.key < pivot)
    return front

"""Turning ranks back into items, as they arrive."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Ints, Long, Longs, MutableBytes, MutableLongs


@cython.final
@cython.cclass
class Answers:
    table: Any
    codes: Longs  # the 64 bits that stand for each rank: the number itself, or the rank
    values: Any
    missing: Any
    count: cython.Py_ssize_t

    def __init__(self, table: Any, most: int) -> None:
        self.table, self.count = table, 0
        codes = np.arange(len(table)) if table.dtype == object else table.view(np.int64)
        self.codes = np.append(codes, 0)
        # Pages that are never written cost nothing, so a generous guess saves copying.
        capacity = min(most, 1 << 26)
        self.values, self.missing = np.empty(capacity, np.int64), np.zeros(capacity, np.uint8)

    def extend(self, ranks: Ints) -> None:
        end: cython.Py_ssize_t = self.count + ranks.shape[0]
        if end > len(self.values):
            self.values = _grown(self.values[: self.count], 2 * end)
            self.missing = _grown(self.missing[: self.count], 2 * end)
        values: MutableLongs = self.values
        missing: MutableBytes = self.missing
        none: cython.int = len(self.table)
        with cython.nogil:
            _look_up(
                cython.address(ranks[0]),
                ranks.shape[0],
                cython.address(self.codes[0]),
                none,
                cython.address(values[self.count]),
                cython.address(missing[self.count]),
            )
        self.count = end

    def result(self) -> Any:
        values, missing = self.values[: self.count], self.missing[: self.count].view(bool)
        if self.table.dtype != object:
            return np.ma.MaskedArray(values.view(self.table.dtype), missing)
        return np.ma.MaskedArray(np.where(missing, None, self.table[values]), missing)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _look_up(
    ranks: cython.p_const_int,
    count: cython.Py_ssize_t,
    codes: cython.pointer[cython.const[Long]],
    none: cython.int,
    values: cython.pointer[Long],
    missing: cython.p_uchar,
) -> cython.void:
    index: cython.Py_ssize_t
    highest: cython.int = 0
    for index in range(count):
        values[index] = codes[ranks[index]]
    for index in range(count):
        highest = max(highest, ranks[index])
    # Most batches have every answer, and then their pages of the mask need never be touched.
    for index in range(count if highest == none else 0):
        missing[index] = ranks[index] == none


def _grown(array: Any, capacity: int) -> Any:
    larger = np.zeros(capacity, array.dtype)
    larger[: len(array)] = array
    return larger

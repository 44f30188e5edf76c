"""Sorting the cells of a large column into kinds."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    Long,
    MutableBytes,
    MutableDoubles,
    MutableLongs,
)

# The kinds of cell that need no further thought, and OTHER.
BLANK, INTEGER, FLOAT, WORD, OTHER = range(5)


def classify(cells: list[str]) -> Any:
    """Each cell's kind, its value if INTEGER, and its value if INTEGER or FLOAT.

    An INTEGER is written as Python would print it, in at most 18 digits. A FLOAT is such digits
    with a point among them. A WORD is surely text, and has no mark and no stray space.
    """
    arrays = np.empty(len(cells), np.uint8), np.zeros(len(cells), np.int64), np.zeros(len(cells))
    kinds: MutableBytes = arrays[0]
    integers: MutableLongs = arrays[1]
    floats: MutableDoubles = arrays[2]
    blank: cython.int = BLANK
    integer: cython.int = INTEGER
    index: cython.Py_ssize_t
    at: cython.Py_ssize_t
    letter: cython.Py_UCS4
    for index in range(len(cells)):
        cell: str = cells[index]
        size: cython.Py_ssize_t = len(cell)
        if size == 0:
            kinds[index] = blank
            continue
        negative: cython.Py_ssize_t = cell[0] == "-"
        digits: cython.Py_ssize_t = 0
        points: cython.Py_ssize_t = 0
        value: Long = 0
        for at in range(negative, min(size, 40)):
            letter = cell[at]
            if "0" <= letter <= "9":
                digits += 1
                value = value * 10 + (ord(letter) - 48) if digits <= 18 else 0
            elif letter == ".":
                points += 1
            else:
                break
        if digits and negative + digits == size and digits <= 18:
            padded: cython.bint = cell[negative] == "0" and size > 1
            kinds[index] = OTHER if padded else integer
            integers[index] = -value if negative else value
            floats[index] = integers[index]
        elif digits and points == 1 and negative + digits + 1 == size:
            kinds[index], floats[index] = FLOAT, float(cell)
        elif (cell[0].isalpha() or _opens_key(cell, digits)) and not cell[size - 1].isspace():
            named: cython.bint = size in (3, 8) and cell.lower() in ("inf", "infinity", "nan")
            kinds[index] = OTHER if named or "," in cell or ";" in cell else WORD
        else:
            kinds[index] = blank if cell.isspace() else OTHER
    return arrays


@cython.cfunc
def _opens_key(cell: str, digits: cython.Py_ssize_t) -> cython.bint:
    """Whether a cell that starts with no letter is a path, a hash, an address or the like."""
    if not digits or cell[0] in "-.":
        return cell[0] in "/_{"
    letter: cython.Py_UCS4
    points: cython.Py_ssize_t = 0
    for letter in cell:
        if ("A" <= letter <= "z" and letter not in "eE") or letter in ":/":
            return True
        points += letter == "."
    # Three points could also part thousands, but the last group would have three digits.
    return points == 3 and "." in cell[max(len(cell) - 3, 0) :]

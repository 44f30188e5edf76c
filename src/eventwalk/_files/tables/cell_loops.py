"""The two loops that touch every cell of a large table."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    Long,
    MutableBytes,
    MutableDoubles,
    MutableLongs,
    allow_interrupt,
)

# The kinds of cell that need no further thought, and OTHER.
BLANK, INTEGER, FLOAT, WORD, OTHER = range(5)


def take_columns(reader: Any, wanted: list[int], width: cython.Py_ssize_t, fit: Any) -> Any:
    """The wanted columns of a csv reader's rows that are not blank, and each row's last line.

    ``fit(row)`` must give a row of the right width for one that is too long or too short.
    """
    columns: list[list[str]] = [[] for _ in wanted]
    indices: MutableLongs = np.array(wanted, np.int64)
    result = np.empty(1024, np.int64)
    lines: MutableLongs = result
    count: cython.Py_ssize_t = 0
    column: cython.Py_ssize_t
    row: list[str]
    cell: str
    for row in reader:
        for cell in row:
            if cell and not cell.isspace():
                break
        else:
            continue
        if len(row) != width:
            row = fit(row)
        for column in range(indices.shape[0]):
            columns[column].append(row[indices[column]])
        if count == lines.shape[0]:
            lines = result = np.concatenate([result, result])
        lines[count] = reader.line_num
        count += 1
        if count & 0xFFFF == 0:
            allow_interrupt()
    return columns, result[:count]


def classify(cells: list[str]) -> Any:
    """Each cell's kind, its value if INTEGER, and its value if INTEGER or FLOAT.

    An INTEGER is written as Python would print it, in at most 18 digits. A FLOAT is such digits
    with a point among them. A WORD starts with a letter, has no stray space, and is no number.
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
        elif cell[0].isalpha() and not cell[size - 1].isspace():
            named: cython.bint = size in (3, 8) and cell.lower() in ("inf", "infinity", "nan")
            kinds[index] = OTHER if named or "," in cell or ";" in cell else WORD
        else:
            kinds[index] = blank if cell.isspace() else OTHER
    return arrays

"""Writing the rows of a table from columns of integers and of choices among prepared cells."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Bytes, Long, Longs, MutableBytes, Word, unlikely
from cython.cimports.libc.string import memcpy

PAIRS = cython.declare(bytes, b"".join(b"%02d" % pair for pair in range(100)))
MOST_COLUMNS = 8


class Cells:
    """Prepared cells, end to end."""

    def __init__(self, cells: Any) -> None:
        if isinstance(cells, list):
            encoded = [cell.encode() for cell in cells]
            text, sizes = b"\n".join(encoded), np.fromiter(map(len, encoded), np.int64, len(cells))
            ends = (sizes + 1).cumsum()
        else:
            text = bytes(join_rows([(None, cells)], ","))
            ends = np.flatnonzero(np.frombuffer(text, np.uint8) == 10) + 1
        # One more cell, which is empty, stands for no value.
        self.starts = np.concatenate([[0], ends, [ends.max(initial=0) + 1]])
        self.text, self.longest = text + bytes(32), int(np.diff(self.starts).max())


def join_rows(columns: list[tuple[Any, Any]], delimiter: str) -> Any:
    """A column is None and its integers, or else Cells and a valid index for each row.

    The delimiter is one byte, or none.
    """
    values = cython.declare(cython.pointer[cython.const[Long]][8])
    starts = cython.declare(cython.pointer[cython.const[Long]][8])
    texts = cython.declare(cython.p_const_uchar[8])
    rows: cython.Py_ssize_t = len(columns[0][1])
    width: cython.Py_ssize_t = len(columns)
    assert width <= MOST_COLUMNS and all(len(given) == rows for _, given in columns)
    arrays, room = [np.ascontiguousarray(given, np.int64) for _, given in columns], 32
    numbers: Longs
    letters: Bytes
    column: cython.Py_ssize_t
    row: cython.Py_ssize_t
    for column in range(width):
        cells, numbers = columns[column][0], arrays[column]
        values[column], texts[column] = cython.address(numbers[0]), cython.NULL
        if cells is not None:
            numbers, letters = cells.starts, cells.text
            starts[column], texts[column] = cython.address(numbers[0]), cython.address(letters[0])
        if cells is None or cells.longest <= 256:
            room += rows * (21 if cells is None else cells.longest)
        else:
            room += int((cells.starts[arrays[column] + 1] - cells.starts[arrays[column]]).sum())
    result = np.empty(room, np.uint8)
    view: MutableBytes = result
    out: cython.p_uchar = cython.address(view[0])
    between: cython.uchar = ord(delimiter or " ")
    gap: cython.int = len(delimiter)
    pairs: cython.p_const_char = PAIRS
    for row in range(rows):
        for column in range(width):
            value: Long = values[column][row]
            if texts[column] == cython.NULL:
                out = _digits(out, value, pairs)
            else:
                start: Long = starts[column][value]
                size: Long = starts[column][value + 1] - start - 1
                # A copy of a fixed size is a few instructions, and the excess is overwritten.
                memcpy(out, texts[column] + start, 32)
                if unlikely(size > 32):
                    memcpy(out, texts[column] + start, size)
                out += size
            out[0] = between
            out += gap
        out -= gap
        out[0] = 10
        out += 1
    return result[: out - cython.address(view[0])].data


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _digits(out: cython.p_uchar, value: Long, pairs: cython.p_const_char) -> cython.p_uchar:
    out[0] = 45
    out += value < 0
    rest: Word = -cython.cast(Word, value) if value < 0 else cython.cast(Word, value)
    size: cython.int = 1
    power: Word = 10
    while rest >= power:
        size, power = size + 1, power * 10
    at: cython.int = size
    while at > 1:
        at -= 2
        memcpy(out + at, pairs + 2 * (rest % 100), 2)
        rest //= 100
    if at:
        out[0] = 48 + rest
    return out + size

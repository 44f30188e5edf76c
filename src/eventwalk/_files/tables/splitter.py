"""Cutting UTF-8 text into rows and cells, as the csv module does when it skips initial spaces.

With a space as the delimiter, runs of spaces and tabs part the cells, a quote ends with its line,
and a backslash keeps the next character from closing it.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import Bytes, Long, Longs, MutableBytes, Word, lowest_bit
from cython.cimports.libc.string import memcpy

ONES = cython.declare(cython.const[Word], 0x0101010101010101)
# Line feeds after the text stop every scan, and let it read a word at a time.
PADDING = b"\n" * 16


class OpenQuote(Exception):
    """The row after the splitter's `line` has a quote that is never closed."""


@cython.final
@cython.cclass
class Splitter:
    """Finds the wanted cells of rows that are not blank.

    ``fit(cells, line)`` mends a row of another `width`. If `ragged`, missing cells are empty and
    further ones are ignored.
    """

    line = cython.declare(Long, visibility="readonly")
    delimiter: cython.uchar
    comments: Bytes
    wanted: Longs
    width: cython.Py_ssize_t
    ragged: cython.bint
    fit: Any
    rest = cython.declare(bytes, visibility="readonly")  # the start of a row that is unfinished
    # Fresh memory costs more than the splitting, so these serve for every block.
    buffer: Any
    spans: Any
    lines: Any
    room: Any

    def __init__(self, layout: Any, wanted: list[int], width: int, fit: Any) -> None:
        self.line, self.delimiter = layout.skipped, ord(layout.delimiter)
        self.comments = np.isin(np.arange(256), list(layout.comments.encode())).view(np.uint8)
        self.wanted, self.width, self.fit = np.array(wanted, np.int64), width, fit
        self.ragged = layout.ragged
        self.rest, self.buffer = b"", np.empty(0, np.uint8)
        assert all(0 <= index < width for index in wanted)

    def split(self, block: bytes, final: cython.bint) -> tuple[Any, Any, Any]:
        """Data, spans in it by column and row, and each row's last line, until the next call."""
        size: cython.Py_ssize_t = len(self.rest) + len(block)
        if len(self.buffer) < size + len(PADDING):
            most = 2 * size + len(PADDING)
            self.buffer, self.room = np.empty(most, np.uint8), np.empty(3 * most, np.int64)
            self.spans = np.empty((self.wanted.shape[0], most // 2, 2), np.int64)
            self.lines = np.empty(most // 2, np.int64)
        buffer = self.buffer[: size + len(PADDING)]
        parts = [np.frombuffer(part, np.uint8) for part in (self.rest, block, PADDING)]
        view: MutableBytes = np.concatenate(parts, out=buffer)
        text: cython.p_uchar = cython.address(view[0])
        spans: Long[:, :, ::1] = self.spans
        lines: Long[::1] = self.lines
        room: Long[::1] = self.room
        # For each cell of a row: its start, its end, and whether it has quotes still to remove.
        cells: cython.pointer[Long] = cython.address(room[0])
        mended = bytearray()
        delimiter: cython.uchar = self.delimiter
        spaced: cython.bint = delimiter == 32
        enough: cython.Py_ssize_t = self.width if spaced and self.ragged else -1
        rows: cython.Py_ssize_t = 0
        done: cython.Py_ssize_t = 0
        at: cython.Py_ssize_t
        index: cython.Py_ssize_t
        while done < size:
            at = done
            count: cython.Py_ssize_t = 0
            line: Long = self.line + 1
            while text[at] == 32 or text[at] == 9:
                at += 1
            if self.comments[text[at]]:
                at = _cell_end(text, at, 10, 10)
            else:
                at = done
                while True:
                    while text[at] == 32 or (spaced and text[at] == 9):
                        at += 1
                    if spaced and (text[at] == 10 or text[at] == 13 or count == enough):
                        at = _cell_end(text, at, 10, 10)
                        break
                    start: cython.Py_ssize_t = at
                    closed: cython.Py_ssize_t = -1
                    plain: cython.bint = True
                    if text[at] == 34:
                        while True:
                            at = _cell_end(text, at + 1, 34, 92 if spaced else 34)
                            if at >= size or (spaced and text[at] <= 13):
                                break
                            if text[at] == 92:
                                at += text[at + 1] > 13
                            elif text[at] != 34:
                                line += text[at] == 10 or text[at + 1] != 10
                            elif text[at + 1] == 34:
                                at, plain = at + 1, False
                            else:
                                closed = at = at + 1
                                break
                        if closed < 0 and (final or at < size):
                            raise OpenQuote
                    at = _cell_end(text, at, delimiter, 9 if spaced else delimiter)
                    plain = plain and at == closed
                    cells[3 * count], cells[3 * count + 1] = start + plain, at - plain
                    cells[3 * count + 2] = closed >= 0 and not plain
                    count += 1
                    if text[at] == 10 or text[at] == 13:
                        break
                    at += 1
            if not final and at + (text[at] == 13) >= size:
                break
            done, self.line = at + 1 + (text[at] == 13 and text[at + 1] == 10), line

            filled: cython.Py_ssize_t = 0
            inked: cython.bint = False
            for index in range(count):
                cell: cython.pointer[Long] = cells + 3 * index
                if cell[2]:
                    cell[1] = _unquote(text, cell[0], cell[1], spaced)
                if cell[1] > cell[0]:
                    filled, inked = index + 1, inked or not _may_be_space(text[cell[0]])
            if not filled or not (inked or "".join(_row(text, cells, count)).strip()):
                continue
            if not self.ragged and (count < self.width or filled > self.width):
                row = self.fit(_row(text, cells, count), line)
                for index in range(self.wanted.shape[0]):
                    spans[index, rows, 0] = len(buffer) + len(mended)
                    mended += row[self.wanted[index]].encode()
                    spans[index, rows, 1] = len(buffer) + len(mended)
            else:
                for index in range(self.wanted.shape[0]):
                    column: cython.Py_ssize_t = self.wanted[index]
                    spans[index, rows, 0] = cells[3 * column] if column < count else 0
                    spans[index, rows, 1] = cells[3 * column + 1] if column < count else 0
            lines[rows] = line
            rows += 1
        self.rest = buffer[done:size].tobytes()
        data = buffer.tobytes() + mended if mended else buffer
        return data, self.spans[:, :rows], self.lines[:rows].copy()


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _cell_end(
    text: cython.p_uchar, at: cython.Py_ssize_t, one: cython.uchar, other: cython.uchar
) -> cython.Py_ssize_t:
    """The next place with one of two bytes, or a line break."""
    word: Word = 0
    while True:
        memcpy(cython.address(word), text + at, 8)
        marks: Word = _equal(word, one) | _equal(word, other) | _equal(word, 10) | _equal(word, 13)
        if marks:
            return at + (lowest_bit(marks) >> 3)
        at += 8


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _equal(word: Word, byte: cython.uchar) -> Word:
    """The lowest bit of this lies in the first byte of the word that equals `byte`."""
    word ^= ONES * byte
    return (word - ONES) & ~word & ONES << 7


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _may_be_space(lead: cython.uchar) -> cython.bint:
    return lead <= 32 or lead == 0xC2 or 0xE1 <= lead <= 0xE3


@cython.cfunc
@cython.exceptval(check=False)
def _unquote(text: cython.p_uchar, start: Long, end: Long, escapes: cython.bint) -> Long:
    """Remove a cell's quotes in place, and give its new end."""
    at: Long = start + 1
    inside: cython.bint = True
    while at < end:
        if inside and escapes and text[at] == 92:
            text[start] = 92
            start, at = start + 1, at + 1
        elif inside and text[at] == 34:
            at += 1
            inside = at < end and text[at] == 34
            if not inside:
                continue
        text[start] = text[at]
        start, at = start + 1, at + 1
    return start


@cython.cfunc
def _row(text: cython.p_uchar, cells: cython.pointer[Long], count: cython.Py_ssize_t) -> list[str]:
    return [text[cells[3 * index] : cells[3 * index + 1]].decode() for index in range(count)]


def texts(data: Bytes, spans: Any) -> list[str]:
    """The spans must lie within the data."""
    text: cython.p_const_char = cython.cast(cython.p_const_char, cython.address(data[0]))
    ends: Longs = spans.reshape(-1)
    index: cython.Py_ssize_t
    found = []
    for index in range(0, ends.shape[0], 2):
        found.append(text[ends[index] : ends[index + 1]].decode())
    return found

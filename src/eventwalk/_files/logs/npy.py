"""Traces as NumPy's records of a fixed size. docs/logs.md has the layout."""

import io
import itertools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, warn
from eventwalk._files.logs.columns import Log, Request, require_room
from eventwalk._files.tables.cells import Locale
from eventwalk._files.tables.coded import Coded, Coder
from eventwalk._files.text.paths import FilePath, file_name
from eventwalk._files.text.writing import writing
from eventwalk._model.arrays import Array, narrowest, numeric_if_possible
from eventwalk._model.items import Items
from eventwalk._model.ops import DELETE, INSERT, QUERY
from eventwalk._model.spelling import plain, spell

SIGNATURE = b"\x93NUMPY"
HEADER_BYTES = 128
MAX_TEXT = 256
_CODES = {str(op): op for op in (INSERT, DELETE, QUERY)}


@contextmanager
def writing_npy(path: FilePath, items: Items) -> Iterator[Callable[[Array, Array], None]]:
    """A function that takes ops and ranks."""
    table, count = _fixed(items), 0
    if table is None:
        warn(
            f"{file_name(path)} will hold each item's rank from 0, which keeps their order, since "
            "these items fit no field of one size and type; .csv keeps the items themselves"
        )
        table = np.arange(len(items))
    kind = np.dtype([("op", "<i8"), ("item", table.dtype.newbyteorder("<"), table.shape[1:])])

    def header() -> bytes:
        text = repr({"descr": kind.descr, "fortran_order": False, "shape": (count,)})
        size = HEADER_BYTES - 10
        return SIGNATURE + bytes([1, 0, size, 0]) + f"{text:{size - 1}}\n".encode()

    def add(ops: Array, ranks: Array) -> None:
        nonlocal count
        records = np.empty(len(ops), kind)
        records["op"], records["item"] = ops, table.take(ranks, 0)
        write(records.view(np.uint8).data)
        count += len(ops)

    with writing(path, header=header) as write:
        yield add


def _fixed(items: Items) -> Array | None:
    if (numbers := items.as_answers).dtype != object:
        return numbers
    values = items.values.tolist()
    kinds = set(map(type, values))
    if kinds == {int} and values[0] >= 0 and values[-1] < 2**64:
        return np.array(values, np.uint64)
    if kinds == {str}:
        encoded = [text.encode(errors="surrogatepass") for text in values]
        size = max(map(len, encoded)) // 8 * 8 + 8
        fits = size <= MAX_TEXT and not any(b"\0" in text for text in encoded)
        return np.array(encoded, f"S{size}") if fits else None
    if kinds == {tuple} and len(set(map(len, values))) == 1:
        flat = numeric_if_possible(narrowest([*itertools.chain.from_iterable(values)]))
        return None if flat.dtype == object else flat.reshape(len(values), -1)
    return None


def read_npy(source: Iterator[bytes], file: str, request: Request, locale: Locale) -> Log:
    opening = io.BytesIO(next(source))
    shape, kind = _header(opening, file)
    require_room(shape[0], file)
    if not kind.names:
        cell = np.dtype([(str(k), kind) for k in range(1, shape[1] + 1)]) if shape[1:] else None
        kind = cell or np.dtype([("1", kind)])
    names = kind.names or ()
    roles = request.settled(names, file)
    coders, rest, left = {role: Coder() for role in roles}, b"", shape[0]
    for block in itertools.chain([opening.read()], source):
        rest += block
        records = np.frombuffer(rest, kind, min(left, len(rest) // kind.itemsize))
        for role, coder in coders.items():
            coder.add_values(records[names[roles[role]]])
        left -= len(records)
        rest = rest[records.nbytes :] if left else b""
    if left:
        raise EventGraphError(f"{file} is cut short: {left:,} of {shape[0]:,} records are missing")
    like, columns = np.zeros(1, kind), {}
    for role, coder in coders.items():
        try:
            cells = _cells(coder.values(like[names[roles[role]]]))
        except ValueError:
            raise EventGraphError(f"{file}: {names[roles[role]]} is not UTF-8 text") from None
        columns[role] = Coded(cells, coder.codes())
    is_ours = names == ("op", "item") and kind["op"] == "<i8" and not request.chosen.get("op")
    return Log(
        columns,
        lambda row: f"{file}, record {row + 1}",
        replace(locale, is_table=False),
        _CODES if is_ours else None,
    )


def _header(stream: io.BytesIO, file: str) -> tuple[tuple[int, ...], Any]:
    try:
        is_first = np.lib.format.read_magic(stream) == (1, 0)
        formats = np.lib.format
        read = formats.read_array_header_1_0 if is_first else formats.read_array_header_2_0
        shape, by_column, kind = read(stream)
    # NumPy lets the errors of Python's own parser through.
    except Exception:
        raise EventGraphError(f"{file}: the header of the NumPy array is damaged") from None
    fields = [kind[name] for name in kind.names or ()] or [kind]
    is_plain = all(f.base.kind in "biufSU" and f.itemsize and f.ndim < 2 for f in fields)
    is_table = len(shape) == 1 or (len(shape) == 2 and not kind.names and 0 < shape[1] <= 1000)
    if not is_plain or not is_table or shape[0] < 0 or (by_column and shape[1:]):
        raise EventGraphError(
            f"{file} is no table of numbers or text, stored row by row; save records, "
            "or numpy.ascontiguousarray of a matrix"
        )
    return shape, kind


def _cells(values: Array) -> list[str]:
    letters = values.view(f"{values.dtype.str[0]}u4") if values.dtype.kind == "U" else 0
    if np.max(letters, initial=0) > sys.maxunicode:
        raise ValueError
    if values.ndim > 1:
        return [plain(tuple(row)) for row in values.tolist()]
    if values.dtype.kind == "S":
        return [spell(text.decode()) for text in values.tolist()]
    return list(map(spell if values.dtype.kind == "U" else str, values.tolist()))

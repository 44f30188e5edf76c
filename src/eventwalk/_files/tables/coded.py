"""Long columns, kept as their distinct cells and a small number for each row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eventwalk._files.tables.distinct import Distinct
from eventwalk._files.tables.splitter import texts
from eventwalk._model.arrays import Array, slices


@dataclass
class Coded:
    cells: list[str]
    codes: Array  # uint8 or int32

    def first_row(self, code: int) -> int:
        return int(np.argmax(self.codes == code))


class Coder:
    """A column that arrives in parts."""

    def __init__(self) -> None:
        self._distinct, self._codes = Distinct(), bytearray()
        self._type: Any = np.uint8

    def add(self, data: Any, spans: Array) -> None:
        codes = self._distinct.add(data, spans)
        if self._type == np.uint8 and self._distinct.count > 256:
            self._codes, self._type = bytearray(self.codes().astype(np.int32)), np.int32
        self._codes += codes.astype(self._type, copy=False).data

    def add_texts(self, cells: Sequence[str]) -> None:
        encoded = [cell.encode() for cell in cells]
        self.add(b"".join(encoded), spans_between(np.cumsum([0, *map(len, encoded)])))

    def add_values(self, values: Array) -> None:
        """Each row of a numeric array counts as its bytes."""
        data = np.ascontiguousarray(values).reshape(-1).view(np.uint8)
        size = len(data) // max(len(values), 1)
        self.add(data, spans_between(np.arange(len(values) + 1) * size))

    def codes(self) -> Array:
        return np.frombuffer(self._codes, self._type)

    def texts(self) -> Coded:
        """The column of `add` or `add_texts`. This ends the coder, whose table is large."""
        strings = self._distinct.strings()
        del self._distinct
        return Coded(texts(*strings), self.codes())

    def values(self, like: Array) -> Array:
        """The distinct rows of `add_values`, which had this type and width."""
        data, count = self._distinct.strings()[0], self._distinct.count
        if not count:
            return like[:0]
        rows = data[8:].reshape(count, -1)[:, 8 : 8 + like[:1].nbytes]
        return np.ascontiguousarray(rows).view(like.dtype).reshape(count, *like.shape[1:])


def spans_between(bounds: Array) -> Array:
    return np.stack([bounds[:-1], bounds[1:]], 1, dtype=np.int64)


def joint(columns: Sequence[Array]) -> tuple[Array, Iterator[Array]]:
    """A code for each row of several columns of codes, and for each column its part in each."""
    coder, like = Coder(), np.zeros((1, len(columns)), np.int32)
    for rows in slices(len(columns[0])):
        coder.add_values(np.stack([codes[rows] for codes in columns], 1, dtype=np.int32))
    return coder.codes(), iter(coder.values(like).T)


def recoded(codes: Array, table: Array) -> Array:
    """``table[codes]``, written over the codes if it fits."""
    result = codes if codes.dtype == table.dtype else np.empty(len(codes), table.dtype)
    for rows in slices(len(codes)):
        result[rows] = table.take(codes[rows], mode="clip")
    return result

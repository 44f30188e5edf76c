"""Logs that are lines of cells."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.logs.columns import Log, Request, require_room
from eventwalk._files.logs.layouts import shape_of
from eventwalk._files.tables.cells import Locale
from eventwalk._files.tables.coded import Coder
from eventwalk._files.tables.delimited import Fit, fitter, split_rows
from eventwalk._files.text.reading import at_line
from eventwalk._model.arrays import Array
from eventwalk._model.labels import split_label
from eventwalk._model.ops import OP_WORDS

_MARKUP = re.compile(r"\s*<(?:\?xml|!--|log[\s>])")


class Lines:
    """The line of each row, kept only where it does not follow the one before."""

    def __init__(self, file: str) -> None:
        self._file, self._rows, self._gap = file, 0, 0
        self._jumps = [np.zeros((2, 1), np.int64)]

    def extend(self, lines: Array) -> None:
        rows, self._rows = self._rows, self._rows + len(lines)
        require_room(self._rows, self._file)
        gaps = lines - np.arange(rows, self._rows)
        if (gaps != self._gap).any():
            at = np.flatnonzero(np.diff(gaps, prepend=self._gap))
            self._jumps.append(np.stack([at + rows, gaps[at]]))
            self._gap = gaps[-1]

    def place(self, row: int) -> str:
        rows, gaps = np.concatenate(self._jumps, 1)
        return at_line(self._file, row + int(gaps[np.searchsorted(rows, row, "right") - 1]))


def read_lines(source: Iterator[bytes], file: str, request: Request, locale: Locale) -> Log:
    opening = next(source)
    text = opening[: 1 << 19].decode(errors="ignore")
    if _MARKUP.match(text):
        if re.search(r"<log[\s>]|xes-standard", text):
            how = "pm4py.read_xes(FILE).to_csv(NEW)"
            raise EventGraphError(f"{file} is an XES event log; convert it with {how}")
        raise EventGraphError(f"{file} is XML, and no trace; save its events as CSV")
    shape = shape_of(text, file, request)
    layout, roles = shape.layout, shape.roles
    width = max(*roles.values(), *(k for k, name in enumerate(layout.names) if name), 0) + 1
    if not any(layout.names) and not layout.ragged:
        width = len(layout.names)
    last = [role for role, index in roles.items() if index == width - 1]
    open_ended = bool({"item", "key", "label"} & set(last))
    fit = fitter(file, layout.delimiter, width, open_ended, locale.decimal)
    if shape.is_loose and layout.delimiter == " ":
        fit = _as_label(file, request)
    coders, lines = [Coder() for _ in roles], Lines(file)
    whole = itertools.chain([opening], source)
    for data, spans, numbers in split_rows(whole, file, layout, [*roles.values()], width, fit):
        lines.extend(numbers)
        for coder, column in zip(coders, spans):
            coder.add(data, column)
    columns = {role: coder.texts() for role, coder in zip(roles, coders)}
    locale = Locale(locale.decimal, layout.delimiter == ";", locale.items)
    return Log(columns, lines.place, locale, is_loose=shape.is_loose)


def _as_label(file: str, request: Request) -> Fit:
    def fit(row: list[str], line: int) -> list[str]:
        op, item = split_label(" ".join(row), request.vocabulary)
        if not op and len(row) == 1:
            raise EventGraphError(f"{at_line(file, line)}: {shown(row[0])} is no event")
        return [OP_WORDS[op] if len(row) == 1 else row[0], item or " ".join(row[1:])]

    return fit

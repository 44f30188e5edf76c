"""Tables as spreadsheets save them: finding the header and the delimiter, and quoting cells."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.tables.cells import Locale
from eventwalk._files.tables.decimals import decimal_advice
from eventwalk._files.tables.rows import Rows
from eventwalk._files.tables.splitter import OpenQuote, Splitter, texts
from eventwalk._files.text.paths import FilePath, extension
from eventwalk._files.text.reading import at_line
from eventwalk._model.arrays import Array
from eventwalk._model.spelling import FORMULA_STARTS, is_local_number, spell

MAX_ROW = 1 << 24
MAX_TITLE_LINES = 100
PAGE = 1 << 18
# As a delimiter. No text has it.
WHOLE_LINE = "\0"
_DELIMITERS = ",;\t|"
_ALIASES = {"operation": "op", "event": "label", "node": "id", "from": "source", "to": "target"}
_LINE_END = re.compile(rb"\r\n?|\n")
_SPACED = re.compile(r'(?=[^ \t])(?:"((?:\\.|""|[^"])*)"?)?([^ \t]*)').findall

# From a row of the wrong width, and its line, to a row of the right one.
Fit = Callable[[list[str], int], list[str]]


@dataclass(frozen=True)
class Layout:
    delimiter: str  # a space stands for any run of spaces and tabs
    names: list[str]  # of every column, in lower case
    skipped: int  # lines before the first row
    comments: str = ""  # a line that starts with one of these is skipped
    ragged: bool = False  # cells past the last column are ignored


def first_rows(text: str, spaces: bool = False) -> list[tuple[int, str, list[str]]]:
    """The first lines that are not blank, split by each delimiter: (line, delimiter, cells)."""
    lines = enumerate(io.StringIO(text[: 1 << 17], newline=""), 1)
    filled = ((number, line) for number, line in lines if line.strip(f'{_DELIMITERS} "\r\n'))
    return [
        (number, delimiter, [cell.strip() for cell in _cells(line, delimiter)])
        for number, line in itertools.islice(filled, MAX_TITLE_LINES)
        for delimiter in _DELIMITERS + " " * spaces
    ]


def column_index(column: object, cells: Sequence[str]) -> int | None:
    """Where a user's column is among a header's cells. A name goes before a number from 1."""
    names, name = [_name(cell) for cell in cells], _name(str(column))
    for known in (names, header_names(cells, ())) if isinstance(column, str) and name else ():
        if name in known:
            return known.index(name)
    return (
        int(name) - 1 if re.fullmatch("[0-9]{1,9}", name) and 0 < int(name) <= len(cells) else None
    )


def _name(cell: str) -> str:
    return cell.strip().lstrip("#").strip().lower()


def header_names(cells: Sequence[str], known: Collection[str]) -> list[str]:
    names = [_name(cell) for cell in cells]
    return [
        name if name in known or _ALIASES.get(name) in names else _ALIASES.get(name, name)
        for name in names
    ]


def find_header(
    text: str, known: Collection[str], accepts: Callable[[set[str]], bool]
) -> Layout | None:
    """Of the first lines that are acceptable as a header, the one with the most known names."""
    best, most = None, 0
    for number, delimiter, cells in first_rows(text):
        names = header_names(cells, known)
        found = set(names).intersection(known)
        if len(found) > most and accepts(found):
            best, most = Layout(delimiter, names, number), len(found)
    return best


def read_table(
    text: str, file: str, layout: Layout, wanted: Mapping[str, str], decimal: str | None
) -> Rows:
    """`wanted` maps the name of a column to what we call it."""
    present = [name for name in wanted if name in layout.names]
    for name in present:
        if layout.names.count(name) > 1:
            raise EventGraphError(f"{at_line(file, layout.skipped)}: two columns are named {name}")
    width = max(index + 1 for index, name in enumerate(layout.names) if name)
    open_ended = wanted.get(layout.names[width - 1]) in ("item", "key", "label", "weight")
    fit = fitter(file, layout.delimiter, width, open_ended, decimal)
    pages = (text[at : at + PAGE].encode(errors="replace") for at in range(0, len(text), PAGE))
    indices = [layout.names.index(name) for name in present]
    columns, lines = [list[str]() for _ in present], [np.empty(0, np.int64)]
    for data, spans, numbers in split_rows(pages, file, layout, indices, width, fit):
        lines.append(numbers)
        for column, found in zip(columns, spans):
            column += texts(data, found)
    named = {wanted[name]: column for name, column in zip(present, columns)}
    return Rows(file, named, np.concatenate(lines), Locale(decimal, layout.delimiter == ";"))


def split_rows(
    blocks: Iterable[bytes], file: str, layout: Layout, indices: list[int], width: int, fit: Fit
) -> Iterator[tuple[Any, Array, Array]]:
    """For each block of UTF-8: data, spans in it by column and row, and the rows' lines."""
    splitter = Splitter(layout, indices, width, fit)
    try:
        for block in itertools.chain(_after_lines(blocks, layout.skipped), [None]):
            yield splitter.split(block or b"", block is None)
            if len(rest := splitter.rest) > MAX_ROW:
                raise EventGraphError(
                    f"{at_line(file, splitter.line + 1)}: a row is longer than the limit of "
                    f"{MAX_ROW:,} bytes" + "; is a quote never closed?" * (b'"' in rest)
                )
    except OpenQuote:
        place = at_line(file, splitter.line + 1)
        raise EventGraphError(f"{place}: a quote opens and is never closed") from None


def _after_lines(blocks: Iterable[bytes], count: int) -> Iterator[bytes]:
    after_return = False
    for block in filter(None, blocks):
        start = int(after_return and block.startswith(b"\n"))
        for end in itertools.islice(_LINE_END.finditer(block, start), count):
            start, count = end.end(), count - 1
        after_return = start == len(block) and block.endswith(b"\r")
        if not count:
            yield block[start:]


def fitter(file: str, delimiter: str, width: int, open_ended: bool, decimal: str | None) -> Fit:
    """With `open_ended`, the last cell may be a point or a number that lacks its quotes."""

    def fit(row: list[str], line: int) -> list[str]:
        if not "".join(row[width:]).strip():
            return row[:width] + [""] * (width - len(row))
        last = delimiter.join(row[width - 1 :]).rstrip(f"{delimiter} ")
        split_number = open_ended and is_local_number(last)
        if open_ended and last.count("(") == last.count(")") == 1 and last.endswith(")"):
            return [*row[: width - 1], ", ".join(filter(None, row[width - 1 :]))]
        if split_number and decimal:
            return [*row[: width - 1], last]
        fault = f"{len(row)} cells stand under {width} columns; quote any cell with a delimiter"
        if split_number:
            fault = f"is {shown(last)} one number or two? If one, {decimal_advice()}"
        raise EventGraphError(f"{at_line(file, line)}: {fault}")

    return fit


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter != " ":
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [quoted.replace('""', '"') + bare for quoted, bare in _SPACED(line.rstrip("\r\n"))]


def delimiter_of(path: FilePath) -> str:
    """For a table that we write."""
    return "\t" if extension(path) == "tsv" else ","


def quoted(text: str) -> str:
    """A cell. Other delimiters are quoted too, as a spreadsheet might split at them."""
    return f'"{text.replace(chr(34), 2 * chr(34))}"' if re.search(r'[,;|"\t\r\n]', text) else text


def item_cell(item: Any) -> str:
    if type(item) is int and item.bit_length() < 64:
        return str(item)
    return "" if item is None else quoted(spell(item, FORMULA_STARTS))

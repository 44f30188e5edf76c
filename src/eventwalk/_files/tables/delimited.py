"""Tables as spreadsheets save them: finding the header and the delimiter, and quoting cells."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.tables.cell_loops import take_columns
from eventwalk._files.tables.cells import Locale
from eventwalk._files.tables.decimals import decimal_advice
from eventwalk._files.tables.rows import Rows
from eventwalk._files.text.paths import FilePath, extension
from eventwalk._files.text.reading import at_line
from eventwalk._model.spelling import FORMULA_STARTS, is_local_number, spell

MAX_CELL = 1 << 24
MAX_TITLE_LINES = 100
PAGE = 1 << 16
_DELIMITERS = ",;\t|"
_ALIASES = {"operation": "op", "event": "label", "node": "id", "from": "source", "to": "target"}


@dataclass(frozen=True)
class Layout:
    delimiter: str  # a space stands for any run of spaces and tabs
    names: list[str]  # of every column, in lower case
    skipped: int  # lines before the first row
    comments: str = ""  # a line that starts with one of these is skipped


@contextmanager
def _long_cells() -> Iterator[None]:
    previous = csv.field_size_limit(MAX_CELL)
    try:
        yield
    finally:
        csv.field_size_limit(previous)


def first_rows(text: str, spaces: bool = False) -> list[tuple[int, str, list[str]]]:
    """The first lines that are not blank, split by each delimiter: (line, delimiter, cells)."""
    lines = enumerate(io.StringIO(text[: 1 << 17], newline=""), 1)
    filled = ((number, line) for number, line in lines if line.strip(f'{_DELIMITERS} "\r\n'))
    return [
        (number, delimiter, [cell.strip() for cell in next(_reader([line], delimiter))])
        for number, line in itertools.islice(filled, MAX_TITLE_LINES)
        for delimiter in _DELIMITERS + " " * spaces
    ]


def column_index(column: object, cells: Sequence[str]) -> int | None:
    """Where a user's column is among a header's cells. A name goes before a number from 1."""
    names, name = [_name(cell) for cell in cells], _name(str(column))
    if isinstance(column, str) and name and name in names:
        return names.index(name)
    return (
        int(name) - 1 if re.fullmatch("[0-9]{1,9}", name) and 0 < int(name) <= len(cells) else None
    )


def _name(cell: str) -> str:
    return cell.strip().lstrip("#").strip().lower()


def find_header(
    text: str, known: Collection[str], accepts: Callable[[set[str]], bool]
) -> Layout | None:
    """Of the first lines that are acceptable as a header, the one with the most known names."""
    best, most = None, 0
    for number, delimiter, cells in first_rows(text):
        names = [_name(cell) for cell in cells]
        names = [
            name if name in known or _ALIASES.get(name) in names else _ALIASES.get(name, name)
            for name in names
        ]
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
    lines = itertools.islice(itertools.chain.from_iterable(_pages(text)), layout.skipped, None)
    # An unclosed quote would swallow the rest of the file. A last row of ours shows if one has.
    marks = tuple(layout.comments)
    kept = ("" if line.lstrip(" \t").startswith(marks) else line for line in lines)
    reader = _reader(itertools.chain(kept if marks else lines, ["\0"]), layout.delimiter)
    open_ended = wanted.get(layout.names[width - 1]) in ("item", "key", "label", "weight")

    def fit(row: list[str]) -> list[str]:
        if not "".join(row[width:]).strip():
            return row[:width] + [""] * (width - len(row))
        last = layout.delimiter.join(row[width - 1 :]).rstrip(f"{layout.delimiter} ")
        split_number = open_ended and is_local_number(last)
        if open_ended and last.count("(") == last.count(")") == 1 and last.endswith(")"):
            return [*row[: width - 1], ", ".join(filter(None, row[width - 1 :]))]
        if split_number and decimal:
            return [*row[: width - 1], last]
        fault = f"{len(row)} cells stand under {width} columns; quote any cell with a delimiter"
        if split_number:
            fault = f"is {shown(last)} one number or two? If one, {decimal_advice()}"
        raise EventGraphError(f"{at_line(file, layout.skipped + reader.line_num)}: {fault}")

    indices = [layout.names.index(name) for name in present]
    try:
        with _long_cells():
            (firsts, *columns), numbers = take_columns(reader, [0, *indices], width, fit)
    except csv.Error as error:
        raise EventGraphError(
            f"{at_line(file, layout.skipped + reader.line_num)}: {error}"
        ) from None
    numbers += layout.skipped
    if firsts[-1] != "\0":
        line = numbers[-2] + 1 if len(numbers) > 1 else layout.skipped + 1
        raise EventGraphError(f"{at_line(file, line)}: a quote opens and is never closed")
    for column in columns:
        column.pop()
    named = {wanted[name]: column for name, column in zip(present, columns)}
    return Rows(file, named, numbers[:-1], Locale(decimal, layout.delimiter == ";"))


def _pages(text: str) -> Iterator[io.StringIO]:
    """The text in runs of whole lines, since a StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + PAGE) + 1 or len(text)
        yield io.StringIO(text[start:end], newline="")
        start = end


def _reader(lines: Any, delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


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

"""Reading a trace."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, listed, option, optional_choice, shown
from eventwalk._files.tables.decimals import DECIMALS
from eventwalk._files.tables.delimited import Layout, find_header, first_rows, read_table
from eventwalk._files.tables.event_columns import ATTRIBUTES, read_events
from eventwalk._files.text.paths import FilePath, file_name
from eventwalk._files.text.reading import at_line, read_text_file
from eventwalk._model.labels import split_label
from eventwalk._model.ops import vocabulary_with
from eventwalk._model.spelling import read_number
from eventwalk._model.trace import Trace


def read_trace(
    path: FilePath,
    *,
    op_column: str | None = None,
    item_column: str | Sequence[str] | None = None,
    op_map: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    op: str | None = None,
    case_column: str | None = None,
    items: str | None = None,
) -> Trace:
    file, vocabulary = file_name(path), vocabulary_with(op_map)
    decimal = optional_choice(decimal, "decimal mark", DECIMALS)
    text = read_text_file(path, encoding)
    op_columns, parts = _names(op_column, "op_column"), _names(item_column, "item_column")
    chosen = dict.fromkeys(op_columns, "op") | {n: f"item {k}" for k, n in enumerate(parts)}
    chosen |= dict.fromkeys(_names(case_column, "case_column"), "case")
    replaced = {*chosen.values(), *(["item", "key"] if parts else [])}
    wanted = {name: name for name in ATTRIBUTES - replaced} | chosen

    def accepts(names: set[str]) -> bool:
        roles = {wanted[name] for name in names}
        complete = ("op" in roles and len(roles) > 1) or ("label" in roles and not chosen)
        return complete and chosen.keys() <= names

    layout = find_header(text, wanted, accepts) or (
        None if chosen else _headerless(text, vocabulary)
    )
    if layout is None:
        line, _, cells = max(first_rows(text), key=lambda row: len(row[2]), default=(0, "", []))
        names = list(map(shown, [*(op_columns or ["op"]), *(parts or ["item"])]))
        raise EventGraphError(
            f"{at_line(file, line)}: no columns are named {' and '.join(names)} among "
            f"{listed(cells, most=12)}; name them with {option('op_column')} and "
            + option("item_column")
        )
    rows = read_table(text, file, layout, wanted, decimal)
    if parts:
        rows.columns["item"] = _keys([rows.columns.pop(f"item {k}") for k in range(len(parts))])
    events = read_events(
        rows.columns, len(rows), rows.locale, vocabulary, rows.place, every_row=True
    )
    cases = np.unique(rows.columns["case"], return_inverse=True)[1] if case_column else None
    rows.columns.clear()
    return Trace(events, rows.place, cases)


def _names(given: Any, argument: str) -> list[str]:
    names = [] if given is None else given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(name, str) for name in names):
        raise EventGraphError(f"{argument} takes the name of a column, not {shown(given)}")
    return list(dict.fromkeys(name.strip().lower() for name in names if name))


def _keys(columns: list[list[str]]) -> list[str]:
    if len(columns) == 1:
        return columns[0]
    escapes = str.maketrans({":": "\\:", "\\": "\\\\"})
    return [":".join(cell.strip().translate(escapes) for cell in row) for row in zip(*columns)]


def _headerless(text: str, vocabulary: Mapping[str, int]) -> Layout | None:
    """Rows of ``op,item``, or one label a line. Only a title may stand above them."""
    for line, delimiter, cells in first_rows(text):
        filled = [cell for cell in cells if cell]
        numeric = len(filled) == 2 and read_number(filled[1]) is not None
        if len(filled) >= 2 and (cells[0].lower() in vocabulary or numeric):
            return Layout(delimiter, ["op", "item"], line - 1)
        if len(cells) == 1 and delimiter == "|" and split_label(cells[0], vocabulary)[0]:
            return Layout("\t", ["label"], line - 1)
        if len(filled) >= 2 and "(" not in cells[0] and " " not in cells[0]:
            break
    return None

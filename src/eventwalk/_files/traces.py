"""Reading a trace."""

from collections.abc import Mapping

from eventwalk._errors import EventGraphError, choice, listed, shown
from eventwalk._files.decimals import DECIMALS
from eventwalk._files.event_columns import ATTRIBUTES, read_events
from eventwalk._files.tables import Layout, find_header, first_rows, read_table
from eventwalk._files.text import FilePath, at_line, file_name, read_text_file
from eventwalk._model.labels import split_label
from eventwalk._model.ops import vocabulary_with
from eventwalk._model.spelling import read_number
from eventwalk._model.trace import Trace


def read_trace(
    path: FilePath,
    *,
    op_column: str | None = None,
    item_column: str | None = None,
    op_map: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Trace:
    """Read a table of events, for `replay` or `learn`. Iterating gives pairs ``(op, item)``.

    The columns are ``op`` and ``item`` (or ``key``), unless others are named. `op_map` adds words
    for ops, as in ``{"GET_LEASE": "query"}``.
    """
    file, vocabulary = file_name(path), vocabulary_with(op_map)
    decimal = decimal and choice(decimal, "decimal mark", DECIMALS)
    text = read_text_file(path, encoding)
    chosen = {
        n.strip().lower(): role for n, role in ((op_column, "op"), (item_column, "item")) if n
    }
    replaced = {*chosen.values(), *(["key"] if item_column else [])}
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
        names = [shown(op_column or "op"), shown(item_column or "item")]
        raise EventGraphError(
            f"{at_line(file, line)}: no columns are named {' and '.join(names)} among "
            f"{listed(cells, most=12)}; name them with --op-column and --item-column"
        )
    rows = read_table(text, file, layout, wanted, decimal)
    events = read_events(
        rows.columns, len(rows), rows.locale, vocabulary, rows.place, every_row=True
    )
    rows.columns.clear()
    return Trace(events, rows.place)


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

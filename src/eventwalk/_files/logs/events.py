"""From a log's columns to events. Each distinct cell is read once, however long the log."""

import re
from collections.abc import Mapping

import numpy as np

from eventwalk._errors import EventGraphError, option, shown, warn
from eventwalk._files.logs.columns import Log, Request, numbered
from eventwalk._files.tables.cell_loops import BLANK, INTEGER, WORD, classify
from eventwalk._files.tables.coded import Coded, joint, recoded
from eventwalk._files.tables.distinct import least_by_code
from eventwalk._files.tables.event_columns import UNSPOKEN, read_events, read_ops
from eventwalk._model.arrays import Array, frozen, objects, slices
from eventwalk._model.events import Events
from eventwalk._model.ops import DELETE, INSERT, NONE, QUERY
from eventwalk._model.spelling import read_text
from eventwalk._model.trace import Trace

_ESCAPES = str.maketrans({":": "\\:", "\\": "\\\\"})
_has_fields = re.compile(r" \[ | \S+=| < ").search


def trace_of(log: Log, request: Request) -> Trace:
    """This uses up the log's columns, whose codes are overwritten."""
    columns, vocabulary = log.columns, {**(log.vocabulary or {}), **request.vocabulary}
    size = len(next(iter(columns.values())).codes)
    cases = _cases(columns.pop("case")) if "case" in columns else None
    is_op = "label" in columns and "op" not in columns and not request.op and len(columns) > 1
    if is_op and any(cell.strip().lower() in vocabulary for cell in columns["label"].cells):
        # A column named event may hold just the op.
        columns["op"] = columns.pop("label")
    words = _first_words(columns) if log.is_loose else set()
    ops = _ops(columns.pop("op", None), size, request.op, vocabulary, log)
    unspoken = ops.max(initial=NONE) == UNSPOKEN
    if parts := [columns.pop(role) for role in [*columns] if role.startswith("item ")]:
        columns["item"] = parts[0] if len(parts) == 1 else _keys(parts)
    if not unspoken:
        _drop_unused(columns)
    codes, cells = _distinct_rows(columns, ops if unspoken else None)
    count = len(next(iter(cells.values())))
    least = np.zeros(count, np.uint8)
    for rows in slices(size, 1 << 22):
        found = least_by_code(ops[rows], codes[rows].astype(np.int32, copy=False), count)
        least = np.minimum(least - np.uint8(1), found - np.uint8(1)) + np.uint8(1)

    def place(code: int) -> str:
        return log.place(int(np.argmax((codes == code) & (ops != NONE))))

    ordered = bool(request.op == QUERY or any((ops[rows] == QUERY).any() for rows in slices(size)))
    read = read_events(cells, count, log.locale, vocabulary, place, True, least, ordered)
    del cells
    for rows in slices(size if unspoken else 0):
        ops[rows] = np.where(ops[rows] == UNSPOKEN, read.ops[codes[rows]], ops[rows])
    ranks = recoded(codes, read.ranks)
    if not ops.all():
        ranks[ops == NONE] = -1
    trace = Trace(Events(frozen(ops), frozen(ranks), read.items), log.place, cases)
    if log.is_loose:
        _doubt_whole_lines(trace, words)
    return trace


def _ops(
    column: Coded | None, size: int, op: int | None, vocabulary: Mapping[str, int], log: Log
) -> Array:
    if column is None:
        return np.full(size, op or UNSPOKEN, np.uint8)
    table = read_ops(column.cells, vocabulary, lambda code: log.place(column.first_row(code)))
    return recoded(column.codes, table)


def _cases(column: Coded) -> Array:
    numbers: dict[str, int] = {}
    if np.isin(classify(column.cells)[0], (INTEGER, WORD)).all():
        return frozen(column.codes, np.int32)
    table = [numbers.setdefault(cell.strip(), len(numbers)) for cell in column.cells]
    return frozen(recoded(column.codes, np.array(table, np.int32)))


def _keys(parts: list[Coded]) -> Coded:
    """Text, joined by colons. Whole numbers are padded with zeros, so that 9 comes before 10."""
    codes, picks = joint([part.codes for part in parts])
    spelt = [objects(_padded(part.cells))[pick].tolist() for part, pick in zip(parts, picks)]
    parts.clear()
    keys = list(map(":".join, zip(*spelt)))
    if (blank := ":" * (len(spelt) - 1)) in keys:
        keys = [key if key != blank else "" for key in keys]
    return Coded(keys, codes)


def _padded(cells: list[str]) -> list[str]:
    kinds, numbers, _ = classify(cells)
    if not np.isin(kinds, (INTEGER, WORD)).all():
        cells = list(map(read_text, cells))
        kinds, numbers, _ = classify(cells)
    if np.isin(kinds, (BLANK, INTEGER)).all() and numbers.min(initial=0) >= 0:
        width = len(str(numbers.max(initial=0)))
        return [cell and cell.zfill(width) for cell in cells]
    return [cell.translate(_ESCAPES) if ":" in cell or "\\" in cell else cell for cell in cells]


def _drop_unused(columns: dict[str, Coded]) -> None:
    """Where every row has an op, a column of items leaves nothing to the others."""
    for name in ("item", "key"):
        if name in columns and any(columns[name].cells):
            for other in columns.keys() - {name}:
                del columns[other]


def _distinct_rows(
    columns: dict[str, Coded], ops: Array | None
) -> tuple[Array, dict[str, list[str]]]:
    """A code for each row, and the cells for each code. Rows with no op get codes of their own."""
    taken = {name: columns.pop(name) for name in [*columns]}
    parts = [column.codes for column in taken.values()]
    if ops is not None and (ops != UNSPOKEN).any():
        parts.append(ops == UNSPOKEN)
    if len(parts) == 1:
        return parts[0], {name: column.cells for name, column in taken.items()}
    codes, picks = joint(parts)
    return codes, {
        name: objects(column.cells)[pick].tolist()
        for (name, column), pick in zip(taken.items(), picks)
    }


def _first_words(columns: Mapping[str, Coded]) -> set[str]:
    cells = next(iter(columns.values())).cells[:1000]
    return {word.lower() for cell in cells for word in cell.split()[:1]}


def _doubt_whole_lines(trace: Trace, words: set[str]) -> None:
    """In ``insert front door`` the item has two words, but in ``SET k1 hello`` it has one."""
    events = trace.events
    items = events.items.values.tolist() if events.items.values.dtype == object else []
    long = [rank for rank, item in enumerate(items) if isinstance(item, str) and " " in item]
    if not long:
        return
    inserted, deleted, asked = (events.ranks_with(op) for op in (INSERT, DELETE, QUERY))
    recurs = (inserted & (deleted | asked))[long].any()
    # A query for the start of a name is an ordinary successor query.
    alone = ~inserted & (deleted if recurs or "query" in words else deleted | asked)
    missed = set(map(str, events.items.take(alone)))
    certain = [
        rank
        for rank in long
        if (inserted[rank] and _starts_with_any(items[rank], missed))
        or (not recurs and _has_fields(items[rank]))
    ]
    # These words come from stores, whose lines go on with a value or a size.
    is_store = bool(words & {"set", "put", "get", "del"})
    if not certain and not (is_store and (not recurs or (deleted & ~inserted)[long].any())):
        return
    row = int(np.argmax(np.isin(events.ranks, certain or long)))
    item = events.item(row)
    doubt = (
        f"{trace.place(row)}: all of {shown(item)} {'would be' if certain else 'is'} the key; "
        f"choose a column with {option('item_column')}, among {numbered(['OP', *item.split()])}"
    )
    if certain:
        raise EventGraphError(doubt)
    warn(doubt)


def _starts_with_any(text: str, starts: set[str]) -> bool:
    words = text.split(" ", 4)
    return any(" ".join(words[:count]) in starts for count in range(1, len(words)))

"""Events from columns of text: an op and an item, or else a label, or else the id."""

import re
import shlex
from collections.abc import Mapping

import numpy as np

from eventwalk._errors import EventGraphError, listed, on_command_line, shown, warn
from eventwalk._files.tables.cell_loops import WORD, classify
from eventwalk._files.tables.cells import Locale, read_items, read_numbers
from eventwalk._files.tables.keys import misordered
from eventwalk._model.arrays import Array, first
from eventwalk._model.doubts import split_labels
from eventwalk._model.events import Events, Place
from eventwalk._model.items import COORDINATES
from eventwalk._model.labels import intended_op
from eventwalk._model.ops import INSERT, NONE, OP_WORDS, QUERY, VOCABULARY, op_of

ATTRIBUTES = {"op", "item", "key", "label", *(name for names in COORDINATES for name in names)}
# Beside the ops: an empty cell, and a word that we do not know.
UNSPOKEN, _UNKNOWN = 4, 5
# Words of published traces that have a usual meaning, but not a certain one.
_HINTS = {
    **VOCABULARY,
    **dict.fromkeys(["read", "gets", "lookup"], QUERY),
    **dict.fromkeys(["write", "update", "replace"], INSERT),
}


def read_events(
    columns: Mapping[str, list[str]],
    size: int,
    locale: Locale,
    vocabulary: Mapping[str, int],
    place: Place,
    every_row: bool = False,
    ops: Array | None = None,
    ordered: bool = False,
) -> Events:
    """With `every_row`, as in a trace, a row with no event is an error.

    `ops` stands for the column op, if that is read already. `ordered` is as in `read_items`.
    """
    if ops is None:
        ops = read_ops(columns.get("op") or [""] * size, vocabulary, place)
    with_op, unspoken = (ops != NONE) & (ops != UNSPOKEN), ops == UNSPOKEN
    ops = np.where(unspoken, NONE, ops).astype(np.uint8)
    cells = next((columns[name] for name in ("item", "key") if any(columns.get(name, ()))), None)
    from_coordinates = cells is None and with_op.any()
    cells = list(cells or [""] * size)

    labels = _labels(columns, unspoken) if unspoken.any() else {}
    split = split_labels(labels, vocabulary, place, in_trace=every_row)
    for row, label in labels.items():
        ops[row], cells[row] = split[label]
    eventless = unspoken & (ops == NONE)
    if every_row and (bad := first(eventless)) is not None:
        fault = f"{shown(labels[bad])} is no event" if bad in labels else "the row has no op"
        raise EventGraphError(f"{place(bad)}: {fault}")

    holders = ("x", "x1") if from_coordinates else ("item",)
    _warn_of_idle_items([columns[name] for name in holders if name in columns], eventless, place)

    values = read_items(cells, locale, place, ops != NONE, ordered)
    if from_coordinates:
        _fill_coordinates(values, columns, with_op, locale, place)
    events = Events.of(ops, values, place)
    doubt = (ordered or events.has_queries) and not locale.items and misordered(events.items.values)
    # An apostrophe says that text is meant.
    if doubt and not any(cell.startswith("'") for cell in cells):
        warn(f"{place(int(np.argmax(ops != NONE)))}: {doubt}")
    return events


def _warn_of_idle_items(columns: list[list[str]], eventless: Array, place: Place) -> None:
    rows = np.flatnonzero(eventless).tolist()
    if idle := [row for cells in columns for row in rows if cells[row].strip()]:
        others = f" ({len(idle) - 1:,} more are like it)" if idle[1:] else ""
        warn(
            f"{place(idle[0])} has an item but no op, so it has no event; "
            f"if that is meant, write the op none{others}"
        )


def read_ops(words: list[str], vocabulary: Mapping[str, int], place: Place) -> Array:
    known = {word: op_of(word, vocabulary) if word.strip() else UNSPOKEN for word in set(words)}
    codes = {word: _UNKNOWN if op is None else op for word, op in known.items()}
    ops = np.fromiter(map(codes.get, words), np.uint8, len(words))
    if (row := first(ops == _UNKNOWN)) is not None:
        unknown = dict.fromkeys(word.strip() for word in words if known[word] is None)
        guesses = {" ".join(word[:40].split()): _guess(word) for word in [*unknown][:8]}
        advice = f"op_map={guesses}"
        if on_command_line.get():
            advice = " ".join(f"--map {shlex.quote(f'{w}={op}')}" for w, op in guesses.items())
        if "OP" in guesses.values():
            advice += ", where OP is one of those, or none"
        raise EventGraphError(
            f"{place(row)}: unknown op {shown(words[row].strip())}; use insert, delete or query, "
            f"or say what it means: {advice}"
        )
    return ops


def _guess(word: str) -> str:
    """An op only if the word itself names one, as GET_LEASE does and RESET does not."""
    pieces = re.findall("[A-Z]?[a-z]+|[A-Z]+", word)
    named = {_HINTS.get(piece.lower()) for piece in pieces} - {None, NONE}
    meant = named.pop() if len(named) == 1 else VOCABULARY.get(intended_op(f"{word} 0") or "")
    return OP_WORDS[meant] if meant else "OP"


def _labels(columns: Mapping[str, list[str]], rows: Array) -> dict[int, str]:
    """For these rows, the label, or else an id that is not a number."""
    labels: dict[int, str] = {}
    for name in ("id", "label"):
        if cells := columns.get(name):
            usable = classify(cells)[0] >= (WORD if name == "id" else 1)
            labels.update((row, cells[row]) for row in np.flatnonzero(rows & usable).tolist())
    return dict(sorted(labels.items()))


def _fill_coordinates(
    values: Array, columns: Mapping[str, list[str]], rows: Array, locale: Locale, place: Place
) -> None:
    names = [name for name in dict.fromkeys(sum(COORDINATES, ())) if name in columns]
    # One reading of commas and points serves all the axes.
    size, cells = len(rows), [cell for name in names for cell in columns[name]]
    read = read_numbers(cells, locale, lambda index: place(index % size), np.tile(rows, len(names)))
    axes = dict(zip(names, read.reshape(len(names), size).tolist()))
    for row in np.flatnonzero(rows).tolist():
        given = {name: axes[name][row] for name in names if axes[name][row] is not None}
        form = next((form for form in COORDINATES if given.keys() >= set(form)), ())
        if given.keys() - {*form, "x", "y"} or (given and not form):
            raise EventGraphError(
                f"{place(row)}: no point, segment or ray has just {listed(given, str)}"
            )
        values[row] = tuple(given[name] for name in form) or None

"""From columns of text to items, numbers and names. All formats share this."""

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from eventwalk._errors import EventGraphError, option, shown
from eventwalk._files.tables.cell_loops import BLANK, FLOAT, INTEGER, OTHER, WORD, classify
from eventwalk._files.tables.decimals import may_be_grouped, normaliser
from eventwalk._files.tables.keys import are_keys, as_plain_numbers, warn_of_merged
from eventwalk._model.arrays import Array, narrowest, objects
from eventwalk._model.events import Place
from eventwalk._model.spelling import is_code, read_item, read_number, read_text

ItemKind = Literal["text", "number"]
is_plain_integer = re.compile(r"0|-?[1-9][0-9]*").fullmatch


@dataclass(frozen=True)
class Locale:
    decimal: str | None = None
    semicolons: bool = False
    items: str | None = None  # an ItemKind, or "each" to judge each cell alone
    is_table: bool = True


def read_items(
    cells: list[str], locale: Locale, place: Place, needed: Array, ordered: bool = False
) -> Array:
    """The item in each cell. A blank cell gives None, or anything if it is not `needed`.

    The column is judged as a whole. With `ordered`, it cannot hold both numbers and text.
    """
    classes = kinds, integers, _ = classify(cells)
    if locale.items != "text" and (kinds[needed] == INTEGER).all():
        return integers
    texts, plain = objects(cells), kinds == WORD
    odd = [*dict.fromkeys(texts[needed & (kinds >= FLOAT) & ~plain].tolist())]
    if locale.items == "number":
        return _forced_numbers(cells, locale, place, needed)
    if locale.items == "each":
        values = read_numbers(cells, locale, place, needed, classes).astype(object)
        for index in np.flatnonzero(needed).tolist():
            if is_code(cells[index].strip()):
                values[index] = cells[index].strip()
        return values
    counts = np.bincount(kinds[needed], minlength=OTHER + 1)
    if locale.items == "text" or are_keys(odd, counts[WORD], counts[INTEGER], ordered):
        rest = np.flatnonzero(needed & ~plain).tolist()
        texts[rest] = objects([read_text(cells[i]) if cells[i].strip() else None for i in rest])
        return texts
    values = read_numbers(cells, locale, place, needed, classes)
    rows = np.flatnonzero(needed & ~plain)
    spellings = dict(zip(texts[rows].tolist(), values[rows].tolist()))
    warn_of_merged(spellings, lambda cell: place(cells.index(cell)))
    return values


def _forced_numbers(cells: list[str], locale: Locale, place: Place, needed: Array) -> Array:
    bare = as_plain_numbers([cell if used else "" for cell, used in zip(cells, needed.tolist())])
    values = read_numbers(bare, locale, place, needed)
    for index in np.flatnonzero(needed).tolist() if values.dtype == object else ():
        if isinstance(values[index], str):
            raise EventGraphError(
                f"{place(index)}: {shown(cells[index].strip())} is not a number, "
                f"as {option('items', 'number')} asks"
            )
    return values


def read_numbers(
    cells: list[str], locale: Locale, place: Place, needed: Array, classes: Any = None
) -> Array:
    """As `read_items`, but each cell that can be a number is one."""
    kinds, integers, floats = classes or classify(cells)
    present = np.bincount(kinds[needed], minlength=OTHER + 1)
    if present[INTEGER] == present.sum():
        return integers
    texts, pointed = objects(cells), needed & (kinds == FLOAT)
    # Where a comma may be the decimal mark, a point may be a separator.
    grouped = locale.is_table and may_be_grouped(
        texts[pointed], locale.semicolons, bool(present[INTEGER])
    )
    if present[FLOAT] and (locale.decimal == "comma" or grouped or _any_with_comma(cells, kinds)):
        kinds = np.where(kinds == FLOAT, OTHER, kinds)
    elif present[FLOAT] == present.sum():
        return floats
    values = np.full(len(cells), None, object)
    values[kinds == INTEGER] = integers[kinds == INTEGER]
    values[kinds == FLOAT] = floats[kinds == FLOAT]
    values[kinds == WORD] = texts[kinds == WORD]
    rest = (kinds == OTHER) & needed
    distinct = dict.fromkeys(texts[rest].tolist())
    rewrite = normaliser(
        distinct, locale.decimal, locale.semicolons, grouped, lambda cell: place(cells.index(cell))
    )
    item_of = {cell: read_item(rewrite(cell)) for cell in distinct}
    values[rest] = objects([item_of[cell] for cell in texts[rest].tolist()])
    return values


def _any_with_comma(cells: list[str], kinds: Array) -> bool:
    others = (cells[index] for index in np.flatnonzero(kinds == OTHER).tolist())
    return any("," in cell or cell.count(".") > 1 for cell in others)


def read_floats(cells: list[str], locale: Locale, place: Place, what: str, blank: float) -> Array:
    kinds, _, floats = classify(cells)
    doubtful = locale.is_table and may_be_grouped(
        (cells[index] for index in np.flatnonzero(kinds == FLOAT)), locale.semicolons, True
    )
    if kinds.max(initial=BLANK) > FLOAT or locale.decimal == "comma" or doubtful:
        for index, value in enumerate(read_numbers(cells, locale, place, kinds != BLANK).tolist()):
            if kinds[index] == BLANK:
                continue
            if not isinstance(value, int | float) or 1e308 < abs(value) != np.inf:
                raise EventGraphError(
                    f"{place(index)}: {what} {shown(cells[index])} is not a number"
                )
            floats[index] = value
    return np.where(kinds == BLANK, blank, floats)


def read_names(cells: list[str], integers: bool | None = None) -> Array:
    """Node names: integers if all are plain integers (or if `integers`), and otherwise text.

    A blank cell gives None.
    """
    kinds, numbers, _ = classify(cells)
    if integers is not False and (kinds == INTEGER).all():
        return numbers
    names = objects(cells)
    if integers is None:
        integers = not (kinds == WORD).any() and all(is_plain_integer(c.strip()) for c in cells)
    if integers:
        return narrowest([_integer_name(cell) for cell in cells])
    for index in np.flatnonzero(kinds == OTHER).tolist():
        names[index] = read_text(cells[index])
    names[kinds == BLANK] = None
    return names


def _integer_name(cell: str) -> object:
    """A reference to an integer name may be spelt 7.0, as a data frame with gaps writes it."""
    number = read_number(cell.strip())
    if isinstance(number, float):
        return int(number) if number.is_integer() and abs(number) < 2**53 else read_text(cell)
    return (read_text(cell) or None) if number is None else number

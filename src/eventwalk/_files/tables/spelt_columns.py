"""Columns of items and of node names, as the cells of a table that we write."""

from collections import Counter
from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.tables.cell_loops import WORD, classify
from eventwalk._files.tables.cells import is_plain_integer
from eventwalk._files.tables.delimited import item_cell, quoted
from eventwalk._files.tables.joiner import Cells
from eventwalk._model.arrays import Array
from eventwalk._model.names import Names
from eventwalk._model.spelling import FORMULA_STARTS, plain, spell_text


def item_cells(values: Array) -> Cells:
    if values.dtype == "int64":
        return Cells(values)
    cells = values.tolist()
    are_words = set(map(type, cells)) == {str} and (classify(cells)[0] == WORD).all()
    return Cells(cells if are_words and not _need_quotes(cells) else list(map(item_cell, cells)))


def name_cells(names: Names) -> Cells | None:
    """None if each name is its position."""
    if names.values is None:
        return None
    if names.values.dtype == "int64":
        return Cells(names.values)
    cells = spell_names(names.tolist(), FORMULA_STARTS)
    return Cells(list(map(quoted, cells)) if _need_quotes(cells) else cells)


def spell_names(names: list[Any], starts: tuple[str, ...] = ()) -> list[str]:
    """Ids that read back as these names. Names that are neither integers nor text become text."""
    texts = list(map(plain, names))
    if all(type(name) is int for name in names):
        return texts
    if len(set(texts)) < len(texts):
        twin = Counter(texts).most_common(1)[0][0]
        raise EventGraphError(f"two nodes would both be written as {shown(twin)}; rename one")
    if all(map(is_plain_integer, texts)):
        return [f"'{text}" for text in texts]
    return [spell_text(text, starts) for text in texts]


def _need_quotes(cells: list[str]) -> bool:
    text = "".join(cells)
    return quoted(text) != text

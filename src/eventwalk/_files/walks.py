"""Walk files, with one node a line, and the tables that a walk produces."""

import codecs
import itertools
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from eventwalk._errors import EventGraphError
from eventwalk._files.formats.export import spell_names
from eventwalk._files.tables.cells import read_names
from eventwalk._files.tables.delimited import delimiter_of, item_cell, quoted
from eventwalk._files.text.paths import FilePath, file_name
from eventwalk._files.text.reading import BLOCK, blocks, decode, marked_encoding
from eventwalk._files.text.writing import writing
from eventwalk._machines import Transition
from eventwalk._model.arrays import Array
from eventwalk._model.events import Events
from eventwalk._model.names import Names
from eventwalk._model.ops import OP_WORDS, QUERY
from eventwalk._model.spelling import FORMULA_STARTS

ANSWERS_HEADER = ("step", "node", "item", "answer")
TRACE_HEADER = ("op", "item")


def read_walk(path: FilePath, names: Names, encoding: str | None, batch: int) -> Iterator[Array]:
    """Arrays of at most `batch` names, as the lines arrive."""
    integers, opening = isinstance(names[0], int), True
    for text in _whole_lines(path, encoding):
        lines = [line for line in re.split("[\r\n]", text) if line and not line.isspace()]
        if opening and lines:
            lines[0], opening = lines[0].lstrip("\ufeff"), False
            if lines[0].strip().lower() in ("node", "id") and names.get(lines[0].strip()) < 0:
                del lines[0]
        if '"' in text:
            lines = [line if names.get(line) >= 0 else _unquoted(line) for line in lines]
        for at in range(0, len(lines), batch):
            yield read_names(lines[at : at + batch], integers)


def _whole_lines(path: FilePath, encoding: str | None) -> Iterator[str]:
    name, source, rest = file_name(path), blocks(path), b""
    opening = next(source, b"")
    source, encoding = itertools.chain([opening], source), encoding or marked_encoding(opening)
    try:
        if encoding:
            source = map(str.encode, codecs.iterdecode(source, encoding))
        for block in source:
            cut = max(block.rfind(b"\n"), block.rfind(b"\r")) + 1
            if cut:
                yield decode(rest + block[:cut], name, None)
            rest = block[cut:] if cut else rest + block
            if len(rest) > BLOCK:
                raise EventGraphError(f"{name}: a line is too long; a walk has one node a line")
    except (UnicodeError, LookupError):
        raise EventGraphError(f"{name} cannot be read as {encoding}") from None
    yield decode(rest, name, None)


def _unquoted(line: str) -> str:
    text = line.strip()
    if len(text) < 2 or text[0] != '"' or text[-1] != '"':
        return line
    with suppress(ValueError):
        return json.loads(text)
    return text[1:-1].replace('""', '"')


def write_walk(nodes: Iterable[Array], names: Names, path: FilePath) -> None:
    """A name that would not survive as a line is written as a JSON string."""
    lines = [
        json.dumps(text) if re.search('[\r\n]|^["\ufeff]', text) else text
        for text in spell_names(names.tolist(), FORMULA_STARTS)
    ]
    with writing(path) as write:
        for batch in nodes:
            write("".join([f"{lines[node]}\n" for node in batch.tolist()]))


def write_steps(walks: Iterable[Iterable[Transition]], path: FilePath) -> None:
    delimiter = delimiter_of(path)
    with writing(path) as write:
        write(delimiter.join(["walk", "step", "name", "source", "target"]) + "\n")
        for walk, steps in enumerate(walks, 1):
            rows = (
                [
                    str(walk),
                    str(number),
                    *(item_cell(cell) if cell != "" else "" for cell in step[:3]),
                ]
                for number, step in enumerate(steps, 1)
            )
            write("".join(delimiter.join(row) + "\n" for row in rows))


class WalkTables:
    """The rows of the answer table and of the trace, for batches of a walk."""

    def __init__(self, events: Events, names: Names | None) -> None:
        self._events, self._names = events, names
        self._items = [*map(item_cell, events.items.values.tolist()), ""]

    @cached_property
    def _nodes(self) -> list[str]:
        if self._names is None:
            return [""] * len(self._events)
        return list(map(quoted, spell_names(self._names.tolist(), FORMULA_STARTS)))

    def answers(self, steps: Array, positions: Array, nodes: Array, answers: Array, d: str) -> str:
        """`answers` holds ranks, or else objects. `d` is the delimiter."""
        where = np.flatnonzero(self._events.ops[nodes] == QUERY)
        names, items = self._nodes, self._items
        cells = map(item_cell if answers.dtype == object else items.__getitem__, answers.tolist())
        rows = zip(
            steps[where].tolist(),
            positions[where].tolist(),
            self._events.ranks[nodes[where]].tolist(),
            cells,
        )
        return "".join([f"{at}{d}{names[n]}{d}{items[r]}{d}{cell}\n" for at, n, r, cell in rows])

    def trace(self, nodes: Array, d: str) -> str:
        events = zip(self._events.ops[nodes].tolist(), self._events.ranks[nodes].tolist())
        return "".join([f"{OP_WORDS[op]}{d}{self._items[rank]}\n" for op, rank in events if op])

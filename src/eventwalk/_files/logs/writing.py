"""The tables that a walk produces: its trace, and its answers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._files.logs.npy import writing_npy
from eventwalk._files.logs.parquet import writing_parquet
from eventwalk._files.tables.delimited import delimiter_of
from eventwalk._files.tables.joiner import Cells, join_rows
from eventwalk._files.tables.spelt_columns import item_cells, name_cells
from eventwalk._files.text.paths import FilePath, extension
from eventwalk._files.text.writing import require_text_name, writing
from eventwalk._model.arrays import Array, narrowest, objects
from eventwalk._model.events import Events
from eventwalk._model.names import Names
from eventwalk._model.ops import OP_WORDS, QUERY
from eventwalk._model.spelling import plain

_ANSWERS = ("step", "node", "item", "answer")
_TRACE = ("op", "item")


def require_table_names(answers: FilePath | None, trace: FilePath | None) -> None:
    if answers is not None and extension(answers) != "parquet":
        require_text_name(answers, "the answers are a table; use .csv, .tsv or .parquet")
    if trace is not None and extension(trace) not in ("npy", "parquet"):
        require_text_name(trace, "a trace is a table; use .csv, .tsv, .npy or .parquet")


class WalkTables:
    """Opens the tables, each as a function that takes a batch of the walk."""

    def __init__(self, events: Events, names: Names | None, live: bool = False) -> None:
        self._events, self._names, self._live = events, names, live

    @contextmanager
    def trace(self, path: FilePath) -> Iterator[Callable[[Array], None]]:
        """The function takes nodes."""
        events = self._events
        if extension(path) == "npy":
            table: Any = writing_npy(path, events.items)
        elif extension(path) == "parquet":
            table = writing_parquet(path, _TRACE, [objects(OP_WORDS), events.items.values])
        else:
            table = self._text(path, _TRACE, lambda: [Cells(list(OP_WORDS)), self._items])
        has_gaps = not events.ops.all()

        def add(nodes: Array) -> None:
            packed = events.packed.take(nodes, mode="clip")
            if has_gaps:
                packed = packed.compress(packed & 3)
            write(packed & 3, packed >> 2)

        with table as write:
            yield add

    @contextmanager
    def answers(self, path: FilePath, are_ranks: bool) -> Iterator[Callable[..., None]]:
        """The function takes steps, positions and nodes, and each query's rank or object."""
        events, names, items = self._events, self._names, self._events.items.values
        if extension(path) == "parquet":
            answers = items if are_ranks else objects([])
            table = writing_parquet(path, _ANSWERS, [None, self._typed_names(), items, answers])
        else:
            table = self._text(path, _ANSWERS, lambda: [None, self._nodes(), *[self._items] * 2])

        def add(steps: Array, positions: Array, nodes: Array, answers: Array) -> None:
            where = np.flatnonzero(events.ops.take(nodes, mode="clip") == QUERY)
            at = np.zeros(len(where), np.int64) if names is None else positions.take(where)
            write(steps.take(where), at, events.ranks.take(nodes.take(where)), answers)

        with table as write:
            yield add

    @contextmanager
    def _text(
        self, path: FilePath, header: Sequence[str], prepare: Callable[[], list[Cells | None]]
    ) -> Iterator[Callable[..., None]]:
        delimiter = delimiter_of(path)

        def add(*given: Array) -> None:
            columns = [
                (item_cells(values), np.arange(len(values)))
                if values.dtype == object
                else (cells, values)
                for cells, values in zip(choices, given)
            ]
            write(join_rows(columns, delimiter))

        with writing(path, live=self._live) as write:
            choices = prepare()
            write(delimiter.join(header) + "\n")
            yield add

    @cached_property
    def _items(self) -> Cells:
        return item_cells(self._events.items.values)

    def _nodes(self) -> Cells | None:
        return Cells([]) if self._names is None else name_cells(self._names)

    def _typed_names(self) -> Array:
        if self._names is None:
            return np.empty(0, np.int64)
        names = narrowest(self._names.tolist())
        return names if names.dtype == np.int64 else objects(list(map(plain, names.tolist())))

"""What every graph format writes from."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from eventwalk._files.tables.joiner import Cells, join_rows
from eventwalk._files.tables.spelt_columns import name_cells, spell_names
from eventwalk._model.arrays import Array, objects, slices
from eventwalk._model.graph import Graph
from eventwalk._model.items import in_order
from eventwalk._model.labels import resembles_event
from eventwalk._model.names import Names
from eventwalk._model.ops import NONE, OP_WORDS
from eventwalk._model.spelling import plain
from eventwalk._progress import Advance

Parts = Iterator[str | memoryview]


class Column(NamedTuple):
    """An attribute of the nodes. Each picks one of the values, or with their number picks none."""

    values: Array
    picks: Array

    @classmethod
    def of(cls, values: Array) -> "Column":
        return cls(values, np.arange(len(values)))

    def take(self, rows: slice) -> list[Any]:
        picks, cells = self.picks[rows], np.full(len(self.picks[rows]), None)
        given = picks < len(self.values)
        cells[given] = self.values[picks[given]]
        return cells.tolist()


@dataclass
class Export:
    names: Names
    columns: dict[str, Column]
    tails: Array
    heads: Array
    weights: Array | None
    directed: bool
    advanced: Advance = int  # told of the nodes and edges that are written

    @classmethod
    def of_graph(cls, graph: Graph) -> "Export":
        events, words = graph.events, objects(["none", *OP_WORDS[1:]])
        ops, eventless = events.ops.copy(), np.flatnonzero(events.ops == NONE)
        ops[eventless] = len(words)
        if graph.names.values is not None:
            ops[eventless[list(map(resembles_event, graph.names.take(eventless)))]] = NONE
        ranks = np.where(events.ranks < 0, len(events.items), events.ranks)
        columns = {"op": Column(words, ops), "item": Column(events.items.values, ranks)}
        if graph.positions is not None:
            columns["x"], columns["y"] = map(Column.of, graph.positions.T)
        return cls(graph.names, columns, *graph.edges(), not graph.symmetric)

    @classmethod
    def of_decorated(cls, decorated: Any) -> "Export":
        states, attributes = list(decorated), list(decorated.nodes.values())
        position = dict(zip(states, range(len(states))))
        columns: dict[str, list[Any]] = {
            "at": [node if isinstance(node, int) else plain(node) for node, _ in states],
            "active": [set_text(active) for _, active in states],
            "component": [each["component"] for each in attributes],
            "sink": [each["sink"] for each in attributes],
        }
        columns["label"] = [f"({plain(n)}, {a})" for n, a in zip(columns["at"], columns["active"])]
        tails, heads = (np.array([position[arc[k]] for arc in decorated.edges]) for k in (0, 1))
        listed = {name: Column.of(objects(values)) for name, values in columns.items()}
        return cls(Names(len(states)), listed, tails, heads, None, True)

    def ids(self, starts: tuple[str, ...] = ()) -> list[str]:
        return spell_names(self.names.tolist(), starts)

    @cached_property
    def id_cells(self) -> Cells | None:
        """For the node table and the edge table alike."""
        return name_cells(self.names)

    def nodes(self) -> Iterator[dict[str, Any]]:
        for rows in slices(self.names.size, 1 << 12):
            for cells in zip(*(column.take(rows) for column in self.columns.values())):
                yield {name: cell for name, cell in zip(self.columns, cells) if cell is not None}
            self.advanced(rows.stop - rows.start)

    def edges(
        self, ids: list[str] | Cells | None, form: str, ending: Callable[[float | None], str]
    ) -> Iterator[memoryview]:
        """Blocks of lines. The form may hold SOURCE, TARGET and NUMBER; the weight ends a line.

        Without `ids`, a node is written as its position.
        """
        names = Cells(ids) if isinstance(ids, list) else ids
        for rows in slices(len(self.tails), 1 << 16):
            size = len(self.tails[rows])
            zeros, weights = np.zeros(size, np.int64), [None]
            picks = zeros
            if self.weights is not None:
                distinct, picks = np.unique(self.weights[rows], return_inverse=True)
                weights = distinct.tolist()
            fields = {
                "SOURCE": (names, self.tails[rows]),
                "TARGET": (names, self.heads[rows]),
                "NUMBER": (None, rows.start + np.arange(size)),
            }
            parts = filter(None, re.split(f"({'|'.join(fields)})", form))
            columns = [fields.get(part) or (Cells([part]), zeros) for part in parts]
            yield join_rows([*columns, (Cells([*map(ending, weights)]), picks)], "")
            self.advanced(size)

    def type_of(self, column: str) -> str:
        """The XML formats' name for the type that holds a column without loss."""
        values = [value for value in self.columns[column].take(slice(None)) if value is not None]
        if values and all(type(value) is bool for value in values):
            return "boolean"
        if values and all(type(value) is int and value.bit_length() < 64 for value in values):
            return "long"
        if values and all(type(value) is float and math.isfinite(value) for value in values):
            return "double"
        return "string"


def set_text(items: frozenset[Any]) -> str:
    return f"{{{', '.join(map(plain, in_order(items)))}}}"

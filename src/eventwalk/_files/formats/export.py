"""What every graph format writes from."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.tables.cells import is_plain_integer
from eventwalk._files.tables.joiner import Cells, join_rows
from eventwalk._model.arrays import Array, slices
from eventwalk._model.graph import Graph
from eventwalk._model.items import in_order
from eventwalk._model.labels import resembles_event
from eventwalk._model.spelling import plain, spell_text
from eventwalk._progress import Advance

Parts = Iterator[str | memoryview]


@dataclass
class Export:
    names: list[Any]
    columns: dict[str, list[Any]]  # a value for each node, or None
    tails: Array
    heads: Array
    weights: Array | None
    directed: bool
    numbered: bool  # each name is its position
    advanced: Advance = int  # told of the nodes and edges that are written

    @classmethod
    def of_graph(cls, graph: Graph) -> "Export":
        names, (words, items) = graph.names.tolist(), graph.events.columns()
        ops = [
            word or ("none" if resembles_event(name) else None) for word, name in zip(words, names)
        ]
        columns = {"op": ops, "item": items}
        if graph.positions is not None:
            columns["x"], columns["y"] = graph.positions.T.tolist()
        return cls(names, columns, *graph.edges(), not graph.symmetric, graph.names.values is None)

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
        return cls(list(range(len(states))), columns, tails, heads, None, True, True)

    def ids(self, starts: tuple[str, ...] = ()) -> list[str]:
        return spell_names(self.names, starts)

    def nodes(self) -> Iterator[dict[str, Any]]:
        for values in zip(*self.columns.values()):
            yield {name: value for name, value in zip(self.columns, values) if value is not None}
            self.advanced(1)

    def edges(
        self, ids: list[str] | None, form: str, ending: Callable[[float | None], str]
    ) -> Iterator[memoryview]:
        """Blocks of lines. The form may hold SOURCE, TARGET and NUMBER; the weight ends a line.

        Without `ids`, a node is written as its position.
        """
        names = None if ids is None else Cells(ids)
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
        values = [value for value in self.columns[column] if value is not None]
        if values and all(type(value) is bool for value in values):
            return "boolean"
        if values and all(type(value) is int and value.bit_length() < 64 for value in values):
            return "long"
        if values and all(type(value) is float and math.isfinite(value) for value in values):
            return "double"
        return "string"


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


def set_text(items: frozenset[Any]) -> str:
    return f"{{{', '.join(map(plain, in_order(items)))}}}"

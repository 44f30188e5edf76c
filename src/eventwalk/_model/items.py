"""Items and their ranks.

All items are known in advance, so they are sorted once. From then on an item is its rank, and no
kernel ever compares two items. Numbers rank before text, and text before coordinates.
"""

import math
import numbers
from collections.abc import Iterable
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from eventwalk._errors import EventGraphError, shown
from eventwalk._model.arrays import (
    Array,
    first_equal,
    frozen,
    narrowest,
    numeric_if_possible,
    search,
)

Item: TypeAlias = int | float | str | tuple[int | float, ...]

# The attributes that can hold an item's coordinates, most specific first.
COORDINATES = (
    ("x", "y", "dx", "dy"),
    ("x1", "y1", "dx", "dy"),
    ("x1", "y1", "x2", "y2"),
    ("x", "y"),
)


def as_item(value: Any) -> Item:
    """The value as a built-in item, or an error that says why it is none."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim == 1):
        return _as_coordinates(value)
    if value is None:
        raise EventGraphError("the event has no item")
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, float | np.floating):
        if math.isnan(value):
            raise EventGraphError("the item is NaN, which has no place in an order")
        return float(value)
    raise EventGraphError(f"{shown(value)} is no item; use an integer, a float, text or a point")


def _as_coordinates(value: Any) -> tuple[int | float, ...]:
    if len(value) not in (2, 4):
        raise EventGraphError(
            f"{shown(value)} has {len(value)} coordinates; a point has 2, a segment or a ray 4"
        )
    for each in value:
        if not isinstance(each, numbers.Integral) and not (
            isinstance(each, float | np.floating) and math.isfinite(each)
        ):
            raise EventGraphError(f"{shown(value)} has a coordinate that is not a finite number")
    return tuple(int(each) if isinstance(each, numbers.Integral) else float(each) for each in value)


def kind_of(item: Item) -> int:
    return 1 if isinstance(item, str) else 2 if isinstance(item, tuple) else 0


class Items:
    """The distinct items of a graph or a trace, in order."""

    def __init__(self, values: Array) -> None:
        self.values = frozen(values)

    @classmethod
    def rank(cls, given: Array) -> tuple["Items", Array]:
        """The table of checked items, and the rank of each. Of 1 and 1.0, the first is kept."""
        if given.dtype != object:
            values, ranks = np.unique(given, return_inverse=True)
            return cls(values), ranks
        firsts = first_equal(given)
        distinct = np.flatnonzero(firsts == np.arange(len(given)))
        each = given[distinct].tolist()
        kinds = np.fromiter(map(kind_of, each), np.uint8, len(each))
        by_kind = (np.flatnonzero(kinds == kind).tolist() for kind in range(3))
        order = distinct[[at for part in by_kind for at in sorted(part, key=each.__getitem__)]]
        rank_of = np.empty(len(given), np.int32)
        rank_of[order] = np.arange(len(order))
        return cls(narrowest(given[order].tolist())), rank_of[firsts]

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rank: int) -> Any:
        return self.values.item(rank)

    def take(self, ranks: Array) -> list[Any]:
        """The items at these ranks, or under this mask."""
        return self.values[ranks].tolist()

    def find(self, wanted: Array) -> Array:
        """The rank of each value, or -1."""
        if wanted.dtype == self.values.dtype != object:
            return search(self.values, wanted)
        return np.fromiter(map(self._find_one, wanted.tolist()), np.int64, len(wanted))

    def _find_one(self, value: Any) -> int:
        try:
            return self._rank_of.get(as_item(value), -1)
        except EventGraphError:
            return -1

    @cached_property
    def _rank_of(self) -> dict[Item, int]:
        return dict(zip(self.values.tolist(), range(len(self))))

    @cached_property
    def as_answers(self) -> Array:
        return numeric_if_possible(self.values)


def in_order(items: Iterable[Item]) -> list[Item]:
    return sorted(items, key=lambda item: (kind_of(item), item))

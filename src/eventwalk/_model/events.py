"""A sequence of events: the nodes of a graph, or the rows of a trace."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, on_command_line, option, shown, suggestion
from eventwalk._model.arrays import Array, first, frozen, narrowest, slices
from eventwalk._model.columns import as_array, as_sequence
from eventwalk._model.doubts import Place as Place
from eventwalk._model.doubts import split_labels
from eventwalk._model.items import Items, as_item, kind_of
from eventwalk._model.labels import label_of
from eventwalk._model.ops import DELETE, INSERT, NONE, OP_WORDS, QUERY, VOCABULARY, op_of
from eventwalk._model.spelling import read_item
from eventwalk._model.text_order import rank_texts

# A kernel packs a rank and an op into 31 bits.
MAX_EVENTS = 2**29 - 1


@dataclass(frozen=True, eq=False)
class Events:
    ops: Array  # uint8
    ranks: Array  # int32; -1 where there is no event
    items: Items

    @classmethod
    def of(cls, ops: Array, values: Array, place: Place) -> "Events":
        """Check and rank one value for each op. Values with no op are ignored."""
        if len(ops) > MAX_EVENTS:
            raise EventGraphError(f"{len(ops):,} events are past the limit of {MAX_EVENTS:,}")
        where = np.flatnonzero(ops)
        given = values if len(where) == len(values) and values.dtype == object else values[where]
        ranked = _ranked_texts(given)
        if ranked is None:
            given = _checked(given, lambda index: place(int(where[index])))
            if given.dtype == object:
                # Inserts go first, so that an answer is spelt as it was inserted: 1, not 1.0.
                order = np.argsort(ops[where], kind="stable")
                where, given = where[order], given[order]
        items, found = ranked or Items.rank(given)
        ranks = np.full(len(ops), -1, np.int32)
        ranks[where] = found
        return cls(frozen(np.array(ops, np.uint8)), frozen(ranks), items)

    @classmethod
    def from_python(cls, events: Iterable[Any], place: Place, in_trace: bool = False) -> "Events":
        """Read labels, pairs ``(op, item)``, and None for no event."""
        given = as_sequence(events, "the list of events").tolist()
        labels = {index: event for index, event in enumerate(given) if isinstance(event, str)}
        split = split_labels(labels, VOCABULARY, place, in_trace)
        read = {label: (op, read_item(text)) for label, (op, text) in split.items()}
        ops, values = np.zeros(len(given), np.uint8), np.empty(len(given), object)
        for index, event in enumerate(given):
            if isinstance(event, str):
                ops[index], values[index] = read[event]
            elif isinstance(event, tuple | list) and len(event) == 2:
                ops[index], values[index] = known_op(event[0], place, index), event[1]
            elif event is not None:
                raise EventGraphError(
                    f"{place(index)}: {shown(event)} is no event; "
                    "write 'insert(3)', or ('insert', 3)"
                )
        return cls.of(ops, values, place)

    def __len__(self) -> int:
        return len(self.ops)

    def item(self, index: int) -> Any:
        return None if self.ops[index] == NONE else self.items[self.ranks[index]]

    def label(self, index: int) -> str:
        return label_of(self.ops[index], self.item(index))

    def columns(self) -> tuple[list[str], list[Any]]:
        """The op word and the item of every event; "" and None where there is none."""
        table = [*self.items.values.tolist(), None]
        return [OP_WORDS[op] for op in self.ops.tolist()], [table[r] for r in self.ranks.tolist()]

    def take(self, indices: Array) -> "Events":
        """Some of the events, with only the items that they name."""
        ranks = self.ranks[indices]
        kept = np.bincount(ranks + 1, minlength=len(self.items) + 1)[1:] > 0
        ranks = np.append(kept.cumsum() - 1, -1)[ranks]
        items = Items(narrowest(self.items.take(kept)))
        return Events(frozen(self.ops[indices]), frozen(ranks, np.int32), items)

    @cached_property
    def updates(self) -> Array:
        """For each event, the rank that it inserts or deletes, or -1."""
        return frozen(np.where(self.ops == QUERY, -1, self.ranks), np.int32)

    @cached_property
    def packed(self) -> Array:
        """Rank and op in one integer, for the engines. No event is rank 0 with op NONE."""
        return frozen(self.ranks.clip(min=0) << 2 | self.ops, np.int32)

    @cached_property
    def inserted(self) -> Array:
        return self.ranks_with(INSERT)

    @cached_property
    def deleted(self) -> Array:
        return self.ranks_with(DELETE)

    @cached_property
    def updated(self) -> Array:
        """A mask over ranks: the items that some event inserts or deletes."""
        return frozen(self.inserted | self.deleted)

    @property
    def two_sided(self) -> Array:
        return self.inserted & self.deleted

    @property
    def has_queries(self) -> bool:
        return bool(self.ops.max(initial=NONE) == QUERY)

    def updating(self, items: Array) -> Array:
        """A mask over events: those that insert or delete an item under this mask."""
        return np.append(items, False)[self.updates]

    def ranks_with(self, op: int) -> Array:
        mask = np.zeros(len(self.items), bool)
        for rows in slices(len(self)):
            mask[self.ranks[rows].compress(self.ops[rows] == op)] = True
        return frozen(mask)

    def mask(self, items: Iterable[Any] | None, name: str) -> Array:
        """A user's set of items, as a mask over ranks."""
        if isinstance(items, Mapping) and any(value is False for value in items.values()):
            raise EventGraphError(f"{name} takes items, not a mapping of them to True and False")
        given = as_array(() if items is None else items, name)
        if not len(given):
            return np.zeros(len(self.items), bool)
        if given.dtype != object and (given[1:] < given[:-1]).any():
            # Binary searches are several times faster in order.
            given = np.sort(given)
        ranks = self.items.find(given)
        wrong = first(~np.append(self.updated, False)[ranks])
        if wrong is not None:
            raise self._no_such_item(given.item(wrong), name)
        mask = np.zeros(len(self.items), bool)
        mask[ranks] = True
        return mask

    def _no_such_item(self, item: Any, name: str) -> EventGraphError:
        known = self.items.take(self.updated)
        advice = suggestion(item, known)
        words = re.split(r"[\s,;]+", item.strip()) if isinstance(item, str) else []
        if len(words) > 1 and set(map(read_item, words)) <= set(known):
            apart = ",".join(words) if on_command_line.get() else str(list(map(read_item, words)))
            advice = f"; part several items with commas: {apart}"
        return EventGraphError(
            f"{option(name)}: no node inserts or deletes the item {shown(item)}{advice}"
        )

    def require_one_order(self, place: Place) -> None:
        """Refuse if a successor query would have to compare a number with text."""
        if self.items.values.dtype != object or not self.has_queries or not len(self.items):
            return
        low, high = self.items[0], self.items[-1]
        if kind_of(low) != kind_of(high):
            one, other = (int(np.argmax(self.ranks == r)) for r in (0, len(self.items) - 1))
            raise EventGraphError(
                f"a successor query cannot order {shown(low)} ({place(one)}) and {shown(high)} "
                f"({place(other)}); use only numbers or only text"
            )


def _ranked_texts(values: Array) -> tuple[Items, Array] | None:
    """None unless all are text that UTF-8 can hold."""
    if values.dtype != object or set(map(type, texts := values.tolist())) != {str}:
        return None
    try:
        distinct, ranks = rank_texts(texts)
    except UnicodeEncodeError:
        return None
    return Items(distinct), ranks


def _checked(values: Array, place: Place) -> Array:
    """The values as built-in items. Numbers of one type need no look at each."""
    if values.dtype == object:
        values = narrowest(values.tolist())
    if values.dtype != object and not np.isnan(values).any():
        return values
    checked = []
    try:
        for value in values.tolist():
            checked.append(as_item(value))
    except EventGraphError as error:
        raise EventGraphError(f"{place(len(checked))}: {error}") from None
    return narrowest(checked)


def known_op(word: object, place: Place, index: int) -> int:
    op = op_of(word)
    if op is None:
        raise EventGraphError(
            f"{place(index)}: unknown op {shown(word)}; use insert, delete or query"
        )
    return op

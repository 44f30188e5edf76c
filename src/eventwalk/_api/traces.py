"""Traces."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from eventwalk import _files
from eventwalk._api.wrapper import Wrapper, unwrapped
from eventwalk._errors import counted
from eventwalk._files import FilePath, ItemKind
from eventwalk._model import trace as traces
from eventwalk._model.arrays import slices
from eventwalk._model.items import Item
from eventwalk._model.ops import OP_WORDS


class Trace(Wrapper[traces.Trace]):
    """Events in order, as `read_trace` gives them. Iterating gives pairs ``(op, item)``."""

    def __len__(self) -> int:
        return len(self._record)

    def __iter__(self) -> Iterator[tuple[str, Item]]:
        events, words = self._record.events, ("none", *OP_WORDS[1:])
        table = [*events.items.values.tolist(), None]
        for rows in slices(len(events)):
            for op, rank in zip(events.ops[rows].tolist(), events.ranks[rows].tolist()):
                yield words[op], table[rank]

    def __repr__(self) -> str:
        items = counted(len(self._record.events.items), "item")
        return f"<Trace: {counted(len(self), 'event')} on {items}>"


def trace_record(trace: Iterable[Any]) -> traces.Trace:
    return unwrapped(trace) if isinstance(trace, Trace) else traces.as_trace(trace)


def read_trace(
    path: FilePath,
    *,
    op_column: str | int | None = None,
    item_column: str | int | Sequence[str | int] | None = None,
    op_map: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    op: str | None = None,
    case_column: str | int | None = None,
    items: ItemKind | None = None,
) -> Trace:
    """Read a log, for `replay` or `learn`. Iterating gives pairs ``(op, item)``.

    The columns are ``op`` and ``item`` (or ``key``), unless others are given by name or by number
    from 1; several item columns make one key. `op` is the op of a log that has only keys. `op_map`
    adds words for ops, as in ``{"GET_LEASE": "query"}``. `learn` keeps its arcs within the cases of
    `case_column`. `items` is "text" or "number", in place of our guess.
    """
    return Trace(
        _files.read_trace(
            path,
            op_column=op_column,
            item_column=item_column,
            op_map=op_map,
            encoding=encoding,
            decimal=decimal,
            op=op,
            case_column=case_column,
            items=items,
        )
    )

"""Which columns of a log hold its ops, its items and its cases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from eventwalk._errors import EventGraphError, listed, option, shown, warn
from eventwalk._files.tables.cells import Locale
from eventwalk._files.tables.coded import Coded
from eventwalk._files.tables.delimited import column_index, header_names
from eventwalk._files.tables.event_columns import ATTRIBUTES
from eventwalk._model.events import MAX_EVENTS, Place
from eventwalk._model.spelling import looks_numeric

Column = str | int
# The index of the column for each of "op", "case", "item 0", "item 1"… and the other ATTRIBUTES.
Roles = dict[str, int]


@dataclass
class Log:
    """What every format is read into."""

    columns: dict[str, Coded]  # by role
    place: Place
    locale: Locale
    # Words that the format itself gives a meaning.
    vocabulary: Mapping[str, int] | None = None
    # Whether all that follows a line's first word was taken for its item.
    is_loose: bool = False


@dataclass(frozen=True)
class Request:
    """What the user has said of the columns."""

    chosen: dict[str, Column]  # by role
    op: int | None
    vocabulary: Mapping[str, int]

    @classmethod
    def of(
        cls, ops: Any, items: Any, cases: Any, op: Any, vocabulary: Mapping[str, int]
    ) -> "Request":
        chosen = {f"item {k}": name for k, name in enumerate(_columns(items, "item_column"))}
        for role, given in (("op", ops), ("case", cases)):
            if len(names := _columns(given, f"{role}_column")) > 1:
                raise EventGraphError(f"{option(f'{role}_column')} takes one column")
            chosen |= dict(zip([role], names))
        if op is None or (isinstance(op, str) and not op):
            return cls(chosen, None, vocabulary)
        if not isinstance(op, str) or not (code := vocabulary.get(op.strip().lower())):
            raise EventGraphError(f"{option('op')} takes insert, delete or query, not {shown(op)}")
        if "op" in chosen:
            raise EventGraphError(f"give {option('op')} or {option('op_column')}, not both")
        return cls(chosen, code, vocabulary)

    def roles(self, header: Sequence[str]) -> Roles | None:
        """None unless these names, which may be blank, give all that is needed."""
        roles = {}
        for role, column in self.chosen.items():
            if (index := column_index(column, header)) is None:
                return None
            roles[role] = index
        replaced = {"op", "label"} if self.op else set(roles)
        if "item 0" in roles:
            replaced |= ATTRIBUTES - {"op"}
        taken = {index for role, index in roles.items() if role != "case"}
        for index, name in enumerate(header_names(header, ATTRIBUTES)):
            if name in ATTRIBUTES - replaced and index not in taken:
                roles.setdefault(name, index)
        holders = roles.keys() - {"op", "case"}
        if self.op and not holders and len(header) == 1:
            return roles | {"item": 0}
        is_complete = self.op or "op" in roles or "label" in roles
        return roles if is_complete and holders else None

    def settled(self, header: Sequence[str], place: str, advice: str = "") -> Roles:
        """The roles under a header that is known to be one."""
        if (roles := self.roles(header)) is None:
            raise self.refusal(header, place, advice)
        names = header_names(header, ATTRIBUTES)
        for role, index in roles.items():
            by_number = str(self.chosen.get(role, "")).strip().isdecimal()
            if names[index] and names.count(names[index]) > 1 and not by_number:
                raise EventGraphError(f"{place}: two columns are named {names[index]}")
        if self.op and "op" in names:
            warn(f"{place}: the column op is ignored, since {option('op')} is given")
        return roles

    def refusal(self, cells: Sequence[str], place: str, advice: str = "") -> EventGraphError:
        """Show a row, and say what is missing."""
        names = header_names(cells, ATTRIBUTES)
        for column in self.chosen.values():
            if column_index(column, cells) is None:
                return EventGraphError(
                    f"{place}: there is no column {shown(column)} among {numbered(cells)}; "
                    "give a name, or a number from 1"
                )
        lacks_op = not (self.op or "op" in self.chosen or "op" in names)
        lacks_item = not ("item 0" in self.chosen or {"item", "key"} & set(names))
        words = [k for k, cell in enumerate(cells, 1) if cell.lower() in self.vocabulary]
        flags = [option("op_column", str(words[0]) if words else None)] * lacks_op
        flags += [option("item_column")] * (lacks_item or not lacks_op)
        how = f"name {'them' if flags[1:] else 'it'} with {' and '.join(flags)}"
        how += " (a number from 1 will do)"
        if lacks_op and not words:
            alone = f"if the log has only keys, give {option('op', 'query')}"
            how = alone if len(cells) == 1 else f"{how}; {alone}"
        is_header = not words and not any(map(looks_numeric, cells))
        row = listed(cells, most=16) if is_header else numbered(cells)
        missing = " or ".join(["op"] * lacks_op + ["item"] * (lacks_item or not lacks_op))
        return EventGraphError(f"{place}: no column is named {missing} among {row}; {how}{advice}")


def numbered(cells: Sequence[str]) -> str:
    short = [cell if len(cell) <= 24 else f"{cell[:21]}..." for cell in cells]
    return listed([f"({k}) {cell!r}" for k, cell in enumerate(short, 1)], str, most=16)


def require_room(rows: int, file: str) -> None:
    if rows > MAX_EVENTS:
        raise EventGraphError(f"{file} has more than the limit of {MAX_EVENTS:,} events")


def _columns(given: Any, argument: str) -> list[Column]:
    names = [] if given is None else given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(name, str) or type(name) is int for name in names):
        raise EventGraphError(
            f"{argument} takes the name or the number of a column, not {shown(given)}"
        )
    return list(dict.fromkeys(name for name in names if name != ""))

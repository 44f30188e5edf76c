"""Reading many labels, with a warning wherever their author may have meant something else."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

from eventwalk._errors import EventGraphError, listed, on_command_line, shown, warn
from eventwalk._model.arrays import Array
from eventwalk._model.labels import intended_op, split_label, split_statement, statements
from eventwalk._model.ops import DELETE, INSERT, NONE, OP_WORDS, VOCABULARY, op_of
from eventwalk._model.spelling import looks_numeric, plain

# Names the place of an event in a message: "node 'pump'", or "log.csv, line 12".
Place = Callable[[int], str]
Split = dict[str, tuple[int, str]]

# The attributes in which a state machine says what an edge or a node does.
BEHAVIOR = ("label", "op", "item", "guard", "action", "actions")
_is_condition = re.compile(r"[\w)] *(?:[<>]=?|[=!]=|&&|\|\|) *[\w(!-]|^ *![^\W\d]").search
_is_simple = re.compile(r"[idq]\d+|(?:insert|delete|query)\([^()]+\)").fullmatch


def split_labels(
    labels: Mapping[int, str], vocabulary: Mapping[str, int], place: Place, in_trace: bool = False
) -> Split:
    """The op and the item's spelling, for each of these labels, which are given by row."""
    split = {label: split_label(label, vocabulary) for label in set(labels.values())}
    odd = [label for label in split if not _is_simple(label)]
    switched = set(split.values()) if odd else set()
    for doubt in (_crowded, _near_miss, _prose):
        remarks = {label: doubt(label, split[label], switched, vocabulary) for label in odd}
        rows = [row for row in labels if remarks.get(labels[row])] if any(remarks.values()) else []
        if rows and in_trace and doubt is _crowded:
            raise EventGraphError(f"{place(rows[0])}: {shown(labels[rows[0]])} is not one event")
        if rows and not in_trace:
            label = labels[rows[0]]
            warn(f"{place(rows[0])}: {shown(label)} {remarks[label]}{_others(rows)}")
    return split


def _others(rows: Sequence[int]) -> str:
    return f" ({len(rows) - 1:,} more like it)" if rows[1:] else ""


def _crowded(label: str, event: tuple[int, str], _: Any, vocabulary: Mapping[str, int]) -> str:
    parts = statements(label, vocabulary)
    if len(parts) < 2:
        return ""
    kept = next(part for part in parts if split_statement(part, vocabulary) == event)
    parts.remove(kept)
    return f"is read as the one event {shown(kept)}, which drops {listed(parts, most=3)}"


def _near_miss(label: str, event: tuple[int, str], *_: Any) -> str:
    word = event[0] == NONE and intended_op(label)
    return f"is nearly an event, but is read as none; did you mean {word}(ITEM)?" if word else ""


def is_prose(label: str, event: tuple[int, str], switched: Collection[Any]) -> bool:
    """Add to cart is a name, more likely than not. An item that comes and goes is meant."""
    op, text = event
    word, *rest = label.split(maxsplit=1) or [""]
    if not op or not rest or label.rstrip()[-1] in ")\"'" or looks_numeric(text):
        return False
    terse = word in OP_WORDS or (word.islower() and " " not in text)
    plainly = terse and not re.search("[;\n]", label.strip())
    paired = (INSERT, text) in switched and (DELETE, text) in switched
    return not plainly and not paired and word.lower() in VOCABULARY


def _prose(label: str, event: tuple[int, str], switched: Collection[Any], _: Any) -> str:
    if not is_prose(label, event, switched):
        return ""
    meant = f"{OP_WORDS[event[0]]}({event[1][:60]})"
    return f"is read as {meant}; write that if it is meant, or else give the node the op none"


def warn_of_dropped(
    rows: Iterable[tuple[int, Mapping[str, Any]]], items: Array, place: Place
) -> None:
    """Edges have no events or guards in an event graph, so say if some have them in the source."""
    known = {item for item in items if isinstance(item, str)} if items.dtype == object else set()
    dropped = {row: what for row, given in rows if (what := _behavior(given, known))}
    if dropped:
        row, what = next(iter(dropped.items()))
        warn(
            f"{place(row)}: {what} is dropped, as only nodes have events and nothing has a guard"
            f"{_others(list(dropped))}; {_as_machine()}"
        )


def _as_machine() -> str:
    how = "with --machine" if on_command_line.get() else "by read_machine"
    return f"a state machine is read whole {how}"


def _behavior(given: Mapping[str, Any], items: Collection[str]) -> str | None:
    for name in ("guard", "actions", "action"):
        if isinstance(text := given.get(name), str | list) and str(text).strip("[] "):
            return f"the {name.rstrip('s')} {shown(text)}"
    if op := op_of(given.get("op")):
        return f"the event {shown(OP_WORDS[op] + '(' + plain(given.get('item', '')) + ')')}"
    if not isinstance(label := given.get("label"), str):
        return None
    guard = re.search(r"\[([^\[\]]*)\]", label)
    words = re.findall(r"[^\W\d]\w*", guard[1]) if guard else []
    if guard and words and (_is_condition(guard[1]) or any(word in items for word in words)):
        return f"the guard {shown(guard[1])}"
    call = re.search(r"(?:^|[\s/;])(\w+)\([^)]", label)
    acts = (call and op_of(call[1])) or re.search(r"/\s*[\w.]+\s*(?:[+-]?=[^=]|\+\+|--)", label)
    return (
        f"the action {shown(label.strip())}"
        if acts or re.match(r"(insert|delete) \d", label)
        else None
    )

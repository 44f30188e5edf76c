"""An event in one label: ``insert(pump)``, ``Delete 2.5`` or ``q3``."""

import difflib
import functools
import itertools
import re
from collections.abc import Mapping
from typing import Any

from eventwalk._model.ops import DELETE, INSERT, NONE, OP_WORDS, QUERY, VOCABULARY
from eventwalk._model.spelling import (
    is_local_number,
    looks_numeric,
    plain,
    read_item,
    read_number,
    spell,
)

_WORD_AND_ITEM = re.compile(r"(\w+)(?:\s*\((.*)\)|\s+(.+))", re.S).fullmatch
_MAY_BREAK = re.compile(r"[;\n\r]|\)[^(]{0,60}\(").search
_MARKS = re.compile(
    r"""\)(?P<gap>[ \t,]*(?:and |&+ *)?)(?=\w+\()|"[^"\n]*"|(?<!\w)'[^'\n]*'|[()\[\]{};\n\r]"""
).finditer
_INITIALS = {"i": INSERT, "d": DELETE, "q": QUERY}


def split_label(label: str, vocabulary: Mapping[str, int] = VOCABULARY) -> tuple[int, str]:
    """The op of a label's first event, and the spelling of its item; NONE if it has no event."""
    for part in statements(label, vocabulary):
        if (event := split_statement(part, vocabulary))[0]:
            return event
    return NONE, ""


def statements(label: str, vocabulary: Mapping[str, int] = VOCABULARY) -> list[str]:
    """A label's parts, if events are among them. Otherwise a line break is only a space."""
    if not _MAY_BREAK(label):
        return [label]
    parts = parts_of(label)
    are_events = [split_statement(part, vocabulary)[0] != NONE for part in parts]
    if all(are_events) or any(part[-1] == ")" for part in itertools.compress(parts, are_events)):
        return parts
    return [" ".join(label.splitlines())]


def parts_of(text: str) -> list[str]:
    """Cut at line breaks and semicolons, and between two calls, but not inside brackets."""
    parts, start, depth = [], 0, 0
    for mark in _MARKS(text):
        depth = max(0, depth + (mark[0][0] in "([{") - (mark[0][0] in ")]}"))
        if not depth and (mark[0] in ";\n\r" or mark["gap"] is not None):
            parts.append(text[start : mark.start() + (mark[0][0] == ")")])
            start = mark.end()
    return [part.strip() for part in [*parts, text[start:]] if part.strip()]


def split_statement(label: str, vocabulary: Mapping[str, int] = VOCABULARY) -> tuple[int, str]:
    label = label.strip()
    op, text = _INITIALS.get(label[:1].lower()), label[1:]
    if op and not label[-1].isalpha() and (is_local_number(text) or read_number(text) is not None):
        return op, text
    if (match := _WORD_AND_ITEM(label)) and (op := vocabulary.get(match[1].lower())):
        text = " ".join((match[3] or match[2]).strip().splitlines())
        if quoted := re.fullmatch(r"""(["'])([^"']+)\1""", text):
            return op, spell(quoted[2])
        if match[2] and "," in text and looks_numeric(text):
            return op, f"({text.strip('()[]')})"
        if text and not (match[2] and _closes_early(text)):
            return op, text
    return NONE, ""


def _closes_early(text: str) -> bool:
    depths = itertools.accumulate((letter == "(") - (letter == ")") for letter in text)
    return "(" in text and min(depths) < 0


def read_label(label: str) -> tuple[int, Any]:
    op, text = split_label(label)
    return op, read_item(text)


def resembles_event(name: object) -> bool:
    """Whether a node with this name must say outright that it has no event."""
    return isinstance(name, str) and (split_label(name)[0] != NONE or bool(intended_op(name)))


def intended_op(label: str) -> str | None:
    """For a label that is no event but nearly one, the op word that was probably meant."""
    if within := re.search(r"(?:^|[\s/:;])(insert|delete|query)\(", label):
        return within[1]
    match = re.match(r"\s*([^\W\d_]+)(.*)", label, re.S)
    if not match:
        return None
    word, rest = match[1].lower(), match[2].strip()
    if word in OP_WORDS or (word in VOCABULARY and rest.startswith(("(", ":"))):
        # Not Query.cpp.
        return None if re.match(r"\.[^\W\d]", rest) else word
    meant = _misspelt(word) if rest else None
    if meant and (rest[0] == "(" or read_number(rest) is not None):
        return meant
    # Before plain words, only a slip of the fingers counts: insret pump, but not Remote host.
    return meant if meant and set(word) == set(meant) and match[2][0].isspace() else None


@functools.lru_cache(1024)
def _misspelt(word: str) -> str | None:
    # The short synonyms resemble too many ordinary words to be guessed at.
    close = difflib.get_close_matches(word, ["insert", "delete", "remove", "query"], 1, 0.8)
    return close[0] if close and abs(len(word) - len(close[0])) < 2 else None


def label_of(op: int, item: Any) -> str:
    if op == NONE:
        return ""
    return OP_WORDS[op] + (plain(item) if isinstance(item, tuple) else f"({plain(item)})")

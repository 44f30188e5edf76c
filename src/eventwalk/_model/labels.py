"""An event in one label: ``insert(pump)``, ``Delete 2.5`` or ``q3``."""

import difflib
import functools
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
_INITIALS = {"i": INSERT, "d": DELETE, "q": QUERY}


def split_label(label: str, vocabulary: Mapping[str, int] = VOCABULARY) -> tuple[int, str]:
    """The op of a label, and the spelling of its item. A label that is no event gives NONE."""
    label = label.strip()
    op, text = _INITIALS.get(label[:1].lower()), label[1:]
    if op and not label[-1].isalpha() and (is_local_number(text) or read_number(text) is not None):
        return op, text
    if (match := _WORD_AND_ITEM(label)) and (op := vocabulary.get(match[1].lower())):
        text = (match[3] or match[2]).strip()
        if quoted := re.fullmatch(r"""(["'])([^"']+)\1""", text):
            return op, spell(quoted[2])
        if match[2] and "," in text and looks_numeric(text):
            return op, f"({text.strip('()[]')})"
        if text:
            return op, text
    return NONE, ""


def read_label(label: str) -> tuple[int, Any]:
    op, text = split_label(label)
    return op, read_item(text)


def resembles_event(name: object) -> bool:
    """Whether a node with this name must say outright that it has no event."""
    return isinstance(name, str) and (split_label(name)[0] != NONE or bool(intended_op(name)))


def intended_op(label: str) -> str | None:
    """For a label that is no event but nearly one, the op word that was probably meant."""
    match = re.match(r"\s*([^\W\d_]+)(.*)", label, re.S)
    if not match:
        return None
    word, rest = match[1].lower(), match[2].strip()
    if word in OP_WORDS or (word in VOCABULARY and rest.startswith(("(", ":"))):
        return word
    return _misspelt(word) if rest else None


@functools.lru_cache(1024)
def _misspelt(word: str) -> str | None:
    # The short synonyms resemble too many ordinary words to be guessed at.
    close = difflib.get_close_matches(word, ["insert", "delete", "remove", "query"], 1, 0.8)
    return close[0] if close else None


def label_of(op: int, item: Any) -> str:
    if op == NONE:
        return ""
    return OP_WORDS[op] + (plain(item) if isinstance(item, tuple) else f"({plain(item)})")

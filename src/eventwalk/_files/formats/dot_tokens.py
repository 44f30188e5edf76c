"""The tokens of DOT.

One extension: i2.5, d-2 and q1e-3 are single names, where Graphviz would split each in two.
"""

import re
from collections.abc import Iterator

import cython

from eventwalk._errors import EventGraphError
from eventwalk._files.text.reading import at_line

_KEYWORDS = frozenset(["strict", "graph", "digraph", "subgraph", "node", "edge"])
_ESCAPE = re.compile(r'\\(?:(")|\r\n?|\n)|(\\\\)')


class Html(str):
    """What stood between < and >."""

    __slots__ = ()


def tokens(text: str, file: str) -> Iterator[tuple[str, str, int]]:
    """Each token's kind, text and line.

    The kind is "name", "string", a keyword in lower case, a sign as itself, and at last "end".
    """
    size: cython.Py_ssize_t = len(text)
    start: cython.Py_ssize_t = 0
    line: cython.Py_ssize_t = 1
    end: cython.Py_ssize_t
    at: cython.Py_ssize_t
    while start < size:
        letter: cython.Py_UCS4 = text[start]
        following: cython.Py_UCS4 = _peek(text, start + 1)
        end = start + 1
        if letter.isspace():
            pass
        elif letter == "#" or (letter == "/" and following == "/"):
            while end < size and text[end] not in "\r\n":
                end += 1
        elif letter == "/" and following == "*":
            end = text.find("*/", start + 2) + 2
            if end < 2:
                raise _unclosed("/*", file, line)
        elif letter == '"':
            while end < size and text[end] != '"':
                end += 2 if text[end] == "\\" else 1
            if end >= size:
                raise _unclosed('"', file, line)
            word = text[start + 1 : end]
            yield "string", _ESCAPE.sub(r"\1\2", word) if "\\" in word else word, line
            end += 1
        elif letter == "<":
            end = _html_end(text, start)
            if not end:
                raise _unclosed("<", file, line)
            yield "string", Html(text[start + 1 : end - 1]), line
        elif _in_name(letter) or (letter == "-" and _in_name(following)):
            while _in_name(_peek(text, end + (_peek(text, end) == "-"))):
                end += 1
            word = text[start:end].rstrip()
            lowered = word.lower()
            yield lowered if lowered in _KEYWORDS else "name", word, line
        else:
            end += letter == "-" and following in "->"
            word = text[start:end]
            yield word, word, line
        for at in range(start, end):
            line += text[at] == "\n" or (text[at] == "\r" and _peek(text, at + 1) != "\n")
        start = end
    yield "end", "", line


@cython.cfunc
def _peek(text: str, at: cython.Py_ssize_t) -> cython.Py_UCS4:
    return text[at] if at < len(text) else " "


@cython.cfunc
def _in_name(letter: cython.Py_UCS4) -> cython.bint:
    return letter >= "\x80" or letter.isalnum() or letter in "_."


@cython.cfunc
def _html_end(text: str, start: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Where the HTML string that opens at `start` ends, or 0."""
    depth: cython.Py_ssize_t = 0
    at: cython.Py_ssize_t
    for at in range(start, len(text)):
        if text[at] == "<":
            depth += 1
        elif text[at] == ">":
            depth -= 1
            if not depth:
                return at + 1
    return 0


def _unclosed(opening: str, file: str, line: int) -> EventGraphError:
    return EventGraphError(f"{at_line(file, line)}: {opening} opens and is never closed")

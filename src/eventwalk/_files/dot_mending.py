"""Preparing a DOT file for Graphviz, which would refuse some ordinary files and misread others.

Graphviz ignores whatever follows the graph, splits the name i2.5 in two, forgets names that start
with %, and runs out of stack on a chain of a few thousand edges. The mended text keeps every line
where it was.
"""

import re

from eventwalk._errors import EventGraphError
from eventwalk._files.text import MAX_NESTING, at_line, line_of, too_deep

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\r\n]*|\#[^\r\n]*|/\*.*?\*/)
      | (?P<name>"(?:[^"\\]|\\.)*+"|-?[\w.\x80-\U0010ffff]+(?:-[\w.]+)*)
      | --|->|/\*|.""",
    re.S | re.X,
)
_is_one_token = re.compile(
    r"(?![0-9])[\w\x80-\U0010ffff]+|-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
).fullmatch
_LONGEST_CHAIN = 500


def mended(text: str, file: str) -> str:
    parts: list[str] = []
    chain: list[int] = []  # where in `parts` the edge operators of this statement stand
    depth, offset, closed, previous = 0, 0, False, ""
    while match := _TOKEN.match(text, offset):
        token, start, offset = match[0], offset, match.end()
        if match["skip"]:
            parts.append(" " + _breaks(token))
            continue
        fault = None
        if closed and token != ";":
            fault = "more follows the end of the graph, but we read exactly one"
        elif token in ('"', "/*"):
            fault = f"{token} opens and is never closed"
        elif token == "<":
            offset = _html_end(text, start)
            token = _html_as_string(text[start + 1 : offset - 1])
            fault = None if offset else "< opens and is never closed"
        elif token.startswith('"%'):
            token = f"\"'{token[1:]}"
        elif match["name"] and token[0] != '"' and not _is_one_token(token):
            token = f'"{token}"'
        if fault:
            raise EventGraphError(f"{at_line(file, line_of(text, start))}: {fault}")
        depth += (token == "{") - (token == "}")
        if depth > MAX_NESTING:
            raise too_deep(at_line(file, line_of(text, start)))
        closed = closed or (token == "}" and not depth)
        if token in ("--", "->"):
            chain.append(len(parts))
        elif previous not in ("--", "->") or not match["name"]:
            _break_chain(parts, chain, text[start:] if len(chain) > _LONGEST_CHAIN else "")
            chain = []
        parts.append("" if closed and token == ";" else token)
        previous = token
    if not closed:
        raise EventGraphError(f"{at_line(file, line_of(text, offset))}: the graph's }} is missing")
    return "".join(parts)


def _breaks(text: str) -> str:
    return "\n" * (line_of(text, len(text)) - 1)


def _break_chain(parts: list[str], chain: list[int], rest: str) -> None:
    """Make ``a -- b -- c [x]`` into ``a -- b [x]; b -- c [x]`` at intervals."""
    attributes = re.match(r'\[(?:[^\]"]|"(?:[^"\\]|\\.)*")*\]|', rest)
    shared = " ".join(attributes[0].split()) if attributes else ""
    for index in chain[_LONGEST_CHAIN::_LONGEST_CHAIN]:
        node = parts[index - 1] if parts[index - 1].strip() else parts[index - 2]
        parts[index] = f" {shared}; {node} {parts[index]}"


def _html_end(text: str, start: int) -> int:
    """Where the HTML string that opens at `start` ends, or 0."""
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    return 0


def _html_as_string(markup: str) -> str:
    words = re.sub("<[^>]*>", "", re.sub(r"(?i)<br[^>]*>|</td>", " ", markup)).split()
    return '"' + " ".join(words).replace("\\", "&#92;").replace('"', '\\"') + '"' + _breaks(markup)

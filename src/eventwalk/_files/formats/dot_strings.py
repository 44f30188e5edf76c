"""Strings that Graphviz can read."""

import re

# Graphviz's lexer holds 16,384 bytes. A piece is shorter, and never ends inside an escape.
_PIECE_LENGTH = 3000
_PIECE = re.compile(rf"(?:\\.|[^\\]){{1,{_PIECE_LENGTH}}}", re.S)


def _string(escaped: str) -> str:
    if len(escaped) > _PIECE_LENGTH:
        escaped = '" + "'.join(_PIECE.findall(escaped))
    return f'"{escaped}"'


def quoted(text: str) -> str:
    """A DOT string. What DOT cannot quote is written as a character reference."""
    unsafe = r'[\0-\x1f]|&(?=#?\w+;)|\\(?=\\*(?:"|\Z))'
    return _string(re.sub(unsafe, lambda m: f"&#{ord(m[0])};", text).replace('"', '\\"'))


def drawable(text: str) -> str:
    """With a placeholder for each character that SVG cannot hold."""
    return re.sub("[\0-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def label(*lines: str) -> str:
    """A DOT string that is drawn as these lines, letter for letter."""
    table = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return _string("\\n".join(drawable(line).translate(table) for line in lines))

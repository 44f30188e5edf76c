"""Strings that Graphviz can read."""

import re

# Graphviz's lexer holds 16,384 bytes. A piece is shorter, and never ends inside an escape.
_PIECE_LENGTH = 3000
_PIECE = re.compile(rf"(?:\\.|[^\\]){{1,{_PIECE_LENGTH}}}", re.S)
_UNSAFE = re.compile(r'[\0-\x1f]|&(?=#?\w+;)|\\(?=\\*(?:"|\Z))')
_UNDRAWABLE = re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def _string(escaped: str) -> str:
    if len(escaped) > _PIECE_LENGTH:
        escaped = '" + "'.join(_PIECE.findall(escaped))
    return f'"{escaped}"'


def quoted(text: str) -> str:
    """A DOT string. What DOT cannot quote is written as a character reference."""
    return _string(_UNSAFE.sub(lambda m: f"&#{ord(m[0])};", text).replace('"', '\\"'))


def drawable(text: str) -> str:
    """With a placeholder for each character that SVG cannot hold."""
    return _UNDRAWABLE.sub("\ufffd", text)


def label(*lines: str) -> str:
    """A DOT string that is drawn as these lines, letter for letter."""
    return _string("\\n".join(drawable(line).translate(_ESCAPES) for line in lines))

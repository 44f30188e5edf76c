"""Strings that Graphviz can read, and calling it for a layout."""

import os
import re
import subprocess
import sys
from pathlib import Path

from eventwalk._errors import EventGraphError
from eventwalk._progress import progress

# Graphviz's lexer holds 16,384 bytes. A piece is shorter, and never ends inside an escape.
_PIECE_LENGTH = 3000
_PIECE = re.compile(rf"(?:\\.|[^\\]){{1,{_PIECE_LENGTH}}}", re.S)


def laid_out(source: str, layout: str, format: str) -> bytes:
    """The picture, or in the format "positions" a line ``node,x,y`` for each node.

    Graphviz runs in a child, as it is deaf to Ctrl-C, writes to standard error, and can crash.
    """
    child = str(Path(__file__).with_name("graphviz_child.py"))
    try:
        with progress("layouts"):
            done = subprocess.run(
                [sys.executable or "", "-P", child, layout, format],
                input=source.encode(),
                capture_output=True,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, sys.path)))},
            )
    except OSError as error:
        raise EventGraphError(f"cannot start Python to run Graphviz: {error.strerror}") from None
    if done.returncode or not done.stdout:
        raise EventGraphError(f"Graphviz could not lay out the picture: {_cause(done)}")
    return done.stdout


def _cause(done: subprocess.CompletedProcess[bytes]) -> str:
    lines = done.stderr.decode(errors="replace").strip().splitlines()
    errors = [line.removeprefix("Error:").strip() for line in lines if line.startswith("Error:")]
    if done.returncode < 0 and not errors:
        return f"it was ended by signal {-done.returncode}"
    return (errors or lines[-1:] or ["it gave no reason"])[0][:200]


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

"""Calling Graphviz, which reports its troubles on C's standard error and keeps global state."""

import os
import re
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_LOCK = threading.Lock()


class GraphvizError(Exception):
    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.replace("Error:", "").split()))
        line = re.search(r" in line (\d+)", message)
        self.line = int(line[1]) if line else None


@contextmanager
def parsed(source: str) -> Iterator[Any]:
    """A pygraphviz graph. While it is in use, Graphviz's messages are caught."""
    import pygraphviz

    graph = pygraphviz.AGraph()
    with _LOCK, tempfile.TemporaryFile() as file, tempfile.TemporaryFile() as messages:
        # Graphviz would go on counting lines from the last file that it read.
        file.write(b'# 1 "graph"\n' + source.encode())
        file.seek(0)
        sys.stderr.flush()
        stderr = os.dup(2)
        os.dup2(messages.fileno(), 2)
        try:
            graph.read(file)
            yield graph
        except pygraphviz.DotError:
            messages.seek(0)
            raise GraphvizError(messages.read().decode(errors="replace")) from None
        finally:
            os.dup2(stderr, 2)
            os.close(stderr)
            graph.close()


def quoted(text: str) -> str:
    """A DOT string. What DOT cannot quote is written as a character reference."""
    unsafe = r'[\0-\x1f]|&(?=#?\w+;)|\\(?=\\*(?:"|\Z))'
    return '"' + re.sub(unsafe, lambda m: f"&#{ord(m[0])};", text).replace('"', '\\"') + '"'


def drawable(text: str) -> str:
    """With a placeholder for each character that SVG cannot hold."""
    return re.sub("[\0-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def label(*lines: str) -> str:
    """A DOT string that is drawn as these lines, letter for letter."""
    table = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(drawable(line).translate(table) for line in lines) + '"'

"""Drawing whatever can be drawn."""

from typing import Any

from eventwalk._api.walker import Walker
from eventwalk._api.walking import Run
from eventwalk._api.wrapper import Pictured, unwrapped
from eventwalk._drawing import Geometry, draw_to
from eventwalk._files import FilePath
from eventwalk._geometry import GEOMETRIES


def draw(subject: Any, path: FilePath) -> None:
    """Draw to an SVG, PNG or PDF file, or write an HTML page on which to walk.

    The subject is a graph, or the result of `check`, `shortest_walk`, `limit`, `decorate`, or a
    geometric `run` or `Walker`. A page takes one of the first three.
    """
    if isinstance(subject, Pictured):
        subject = unwrapped(subject)
    elif isinstance(subject, Run | Walker) and subject.engine in GEOMETRIES:
        subject = Geometry(subject.engine, subject.structure, sorted(subject.active))
    draw_to(subject, path)

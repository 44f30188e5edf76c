"""Drawing whatever can be drawn."""

from typing import Any

from eventwalk._api.walker import Walker
from eventwalk._api.walking import Run
from eventwalk._api.wrapper import Pictured, unwrapped
from eventwalk._drawing import Geometry, draw_to
from eventwalk._files import FilePath
from eventwalk._geometry import GEOMETRIES


def draw(subject: Any, path: FilePath) -> None:
    """Draw to an SVG, PNG or PDF file, or write an HTML page on which to walk and ask.

    The subject is a graph, a machine, or the result of `check`, `shortest_walk` or `cover`. Only a
    picture can show the result of `limit` or `decorate`, or a geometric `run` or `Walker`.
    """
    if isinstance(subject, Pictured):
        subject = unwrapped(subject)
    elif isinstance(subject, Run | Walker) and subject.engine in GEOMETRIES:
        events = subject._events  # noqa: SLF001
        subject = Geometry(subject.engine, subject.structure, events, sorted(subject.active))
    draw_to(subject, path)

"""Drawing whatever can be drawn."""

from typing import Any

from eventwalk._analysis.check import Verdict
from eventwalk._analysis.limit import Limit
from eventwalk._analysis.shortest import ShortestWalk
from eventwalk._drawing.geometry import geometry_scene
from eventwalk._drawing.graphs import graph_scene
from eventwalk._drawing.page import page
from eventwalk._drawing.results import decorated_scene, limit_scene, verdict_scene
from eventwalk._drawing.scene import Scene
from eventwalk._errors import EventGraphError
from eventwalk._files.output import writing
from eventwalk._files.paths import FilePath, extension, file_name
from eventwalk._geometry.choose import GEOMETRIES
from eventwalk._model.graph import EventGraph

PICTURES = ("svg", "png", "pdf", "html")
# A notebook draws unasked, so only what is quick.
NOTEBOOK_NODES, NOTEBOOK_EDGES = 500, 2_000


def draw(subject: Any, path: FilePath) -> None:
    """Draw to an SVG, PNG or PDF file, or write an HTML page on which to walk.

    The subject is a graph, or the result of `check`, `shortest_walk`, `limit`, `decorate`, or a
    geometric `run` or `Walker`. A page takes one of the first three.
    """
    format = picture_format(path)
    if isinstance(subject, ShortestWalk):
        subject = subject._verdict
    if format != "html":
        content = _scene(subject).render(format)
    elif isinstance(subject, EventGraph):
        content = page(subject).encode()
    elif isinstance(subject, Verdict):
        content = page(subject._question.graph, subject).encode()
    else:
        raise EventGraphError("a page shows a graph or a verdict; draw this as SVG, PNG or PDF")
    with writing(path) as write:
        write(content)


def picture_format(path: FilePath) -> str:
    format = extension(path) or "svg" * (path == "-")
    if format not in PICTURES:
        raise EventGraphError(f"cannot draw to {file_name(path)}; use .svg, .png, .pdf or .html")
    return format


def _scene(subject: Any) -> Scene:
    if isinstance(subject, EventGraph):
        return graph_scene(subject)
    if isinstance(subject, Verdict):
        return verdict_scene(subject)
    if isinstance(subject, Limit):
        return limit_scene(subject)
    if isinstance(engine := getattr(subject, "engine", None), str) and engine in GEOMETRIES:
        return geometry_scene(subject.engine, subject.structure, sorted(subject.active))
    if (
        hasattr(type(subject), "successors")
        and hasattr(subject, "adj")
        and all("sink" in about for about in subject.nodes.values())
    ):
        return decorated_scene(subject)
    raise EventGraphError(
        f"cannot draw a {type(subject).__name__}; draw takes an EventGraph, or the result of "
        "check, shortest_walk, limit, decorate or a geometric run"
    )


def notebook_picture(subject: Any) -> dict[str, str]:
    subject = subject._verdict if isinstance(subject, ShortestWalk) else subject
    graph = subject._question.graph if isinstance(subject, Verdict) else subject
    graph = graph._graph if isinstance(graph, Limit) else graph
    if len(graph) > NOTEBOOK_NODES or graph._edge_count > NOTEBOOK_EDGES:
        return {}
    return {"image/svg+xml": _scene(subject).render("svg").decode()}

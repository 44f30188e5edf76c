"""Choosing the picture for a record, and writing it."""

from typing import Any

from eventwalk._deciding import Decision
from eventwalk._drawing.geometry import Geometry, geometry_scene
from eventwalk._drawing.graphs import graph_scene
from eventwalk._drawing.page import page
from eventwalk._drawing.results import decorated_scene, limit_scene, verdict_scene
from eventwalk._drawing.scene import Scene
from eventwalk._errors import EventGraphError
from eventwalk._files import FilePath, extension, file_name, writing
from eventwalk._limit import Chances
from eventwalk._model.graph import Graph
from eventwalk._shortest import Shortened

PICTURES = ("svg", "png", "pdf", "html")
# A notebook draws unasked, so only what is quick.
NOTEBOOK_NODES, NOTEBOOK_EDGES = 500, 2_000


def draw_to(subject: Any, path: FilePath) -> None:
    format = picture_format(path)
    if isinstance(subject, Shortened):
        subject = subject.decision
    if format != "html":
        content = _scene(subject).render(format)
    elif isinstance(subject, Graph):
        content = page(subject).encode()
    elif isinstance(subject, Decision):
        content = page(subject.question.graph, subject).encode()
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
    if isinstance(subject, Graph):
        return graph_scene(subject)
    if isinstance(subject, Decision):
        return verdict_scene(subject)
    if isinstance(subject, Chances):
        return limit_scene(subject)
    if isinstance(subject, Geometry):
        return geometry_scene(subject)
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
    subject = subject.decision if isinstance(subject, Shortened) else subject
    graph = subject.question.graph if isinstance(subject, Decision) else subject
    graph = graph.graph if isinstance(graph, Chances) else graph
    if len(graph) > NOTEBOOK_NODES or graph.edge_count > NOTEBOOK_EDGES:
        return {}
    return {"image/svg+xml": _scene(subject).render("svg").decode()}

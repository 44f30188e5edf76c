"""Choosing the picture for a record, and writing it."""

from typing import Any

from eventwalk._covering import Covering
from eventwalk._deciding import Decision
from eventwalk._drawing.decorated import decorated_scene
from eventwalk._drawing.diagrams import diagram, with_open_loops
from eventwalk._drawing.findings import chances_scene, cover_scene, finding_scene
from eventwalk._drawing.geometry import Geometry, geometry_scene
from eventwalk._drawing.graph_page import graph_page
from eventwalk._drawing.graphs import graph_scene
from eventwalk._drawing.machine_page import finding_page, machine_page
from eventwalk._drawing.scene import Scene
from eventwalk._drawing.shades import limit_scene
from eventwalk._drawing.verdicts import verdict_scene
from eventwalk._errors import EventGraphError
from eventwalk._files import FilePath, extension, file_name, writing
from eventwalk._limit import Chances
from eventwalk._machines import Machine
from eventwalk._model.graph import Graph
from eventwalk._shortest import Shortened
from eventwalk._unfolding import Finding, MachineChances, ShortFinding

PICTURES = ("svg", "png", "pdf", "html")
# A notebook draws unasked, so only what is quick.
NOTEBOOK_NODES, NOTEBOOK_EDGES, NOTEBOOK_TRANSITIONS = 500, 2_000, 160


def draw_to(subject: Any, path: FilePath) -> None:
    format = picture_format(path)
    subject = subject.decision if isinstance(subject, Shortened | ShortFinding) else subject
    content = _page(subject).encode() if format == "html" else _scene(subject).render(format)
    with writing(path) as write:
        write(content)


def picture_format(path: FilePath) -> str:
    format = extension(path) or "svg" * (path == "-")
    if format not in PICTURES:
        raise EventGraphError(f"cannot draw to {file_name(path)}; use .svg, .png, .pdf or .html")
    return format


def _page(subject: Any) -> str:
    if isinstance(subject, Graph):
        return graph_page(subject)
    if isinstance(subject, Decision):
        return graph_page(subject.question.graph, subject)
    if isinstance(subject, Machine):
        return machine_page(subject)
    if isinstance(subject, Finding):
        return finding_page(subject)
    if isinstance(subject, Covering):
        return machine_page(
            subject.machine, subject.walks, str(subject), subject.unreachable, blocking="never"
        )
    raise EventGraphError(
        "a page shows a graph, a machine, a verdict or a cover; draw this as SVG, PNG or PDF"
    )


def _scene(subject: Any) -> Scene:
    if isinstance(subject, Machine):
        return with_open_loops(diagram(subject))
    if isinstance(subject, Finding):
        return finding_scene(subject)
    if isinstance(subject, Covering):
        return cover_scene(subject)
    if isinstance(subject, MachineChances):
        return chances_scene(subject)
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
        f"cannot draw a {type(subject).__name__}; draw takes an EventGraph, a Machine, or the "
        "result of check, shortest_walk, cover, limit, decorate or a geometric run"
    )


def notebook_picture(subject: Any) -> dict[str, str]:
    subject = subject.decision if isinstance(subject, Shortened | ShortFinding) else subject
    if not _is_quick(subject):
        return {}
    return {"image/svg+xml": _scene(subject).render("svg").decode()}


def _is_quick(subject: Any) -> bool:
    if isinstance(subject, Finding | MachineChances | Covering):
        subject = subject.machine
    if isinstance(subject, Machine):
        return max(subject.names.size, len(subject.rules)) <= NOTEBOOK_TRANSITIONS
    graph = subject.question.graph if isinstance(subject, Decision) else subject
    graph = graph.graph if isinstance(graph, Chances) else graph
    return len(graph) <= NOTEBOOK_NODES and graph.edge_count <= NOTEBOOK_EDGES

"""What the page is told of an event graph. A move's number is the node that it enters."""

import numpy as np

from eventwalk._deciding import ANYWHERE, FREE, Decision
from eventwalk._drawing.graphs import graph_scene, is_labelled
from eventwalk._drawing.page import page
from eventwalk._drawing.verdicts import drawable_walk
from eventwalk._model.graph import Graph
from eventwalk._model.items import kind_of
from eventwalk._model.ops import OP_WORDS
from eventwalk._model.spelling import plain


def graph_page(graph: Graph, verdict: Decision | None = None) -> str:
    scene, events, arcs = graph_scene(graph), graph.events, graph.arcs
    kinds = [OP_WORDS[op] or "none" for op in events.ops.tolist()]
    for position, (node, kind) in enumerate(zip(scene.nodes, kinds)):
        node |= {"id": f"node-{position}", "class": kind}
    for tail, head, style in scene.edges:
        style["class"] = f"arrow-{tail}-{head}" + f" arrow-{head}-{tail}" * graph.symmetric
        if not is_labelled(graph):
            # Marks and arrowheads keep their size under zoom, so lines run to the centres.
            style |= {"dir": "none", "tailclip": "false", "headclip": "false"}
            style["class"] += " one-way" * graph.directed
    items, cuts = events.items.values.tolist(), arcs.starts[1:-1]
    weights = np.ones(len(arcs.heads)) if arcs.weights is None else arcs.weights
    legend: list[str] = [kind for kind in ("insert", "delete", "query", "none") if kind in kinds]
    # Items travel as text and are compared by rank, since JavaScript would round large integers.
    data: dict[str, object] = {
        "summary": graph.description().capitalize(),
        "names": list(map(plain, graph.names.tolist())),
        "unlabelled": not is_labelled(graph),
        "legend": legend,
        "ops": [OP_WORDS[op] for op in events.ops.tolist()],
        "ranks": events.ranks.tolist(),
        "items": list(map(plain, items)),
        "ordered": set(map(kind_of, items)) in ({0}, {1}),
        "neighbors": [row.tolist() for row in np.split(arcs.heads, cuts)],
        "weights": [(row / (row.max(initial=0) or 1)).tolist() for row in np.split(weights, cuts)],
        "start": 0,
        "startActive": [],
        "walks": [],
    }
    if verdict is not None:
        data |= _about(verdict)
        if verdict.question.at != ANYWHERE:
            scene.nodes[verdict.question.at]["class"] += " asked"
            legend.append("ending" if verdict.anywhere else "asked")
        for name in verdict.barrier or ():
            scene.nodes[graph.names.get(name)]["class"] += " barrier"
        legend += ["barrier"] * bool(verdict.barrier)
    if graph.directed or not len(arcs.heads):
        return page(scene, "A walk on an event graph", ["graph.js"], data)
    return page(scene, "An event graph", ["graph.js", "fringe.js", "ask.js"], data)


def _about(verdict: Decision) -> dict[str, object]:
    question = verdict.question
    source, before = question.source, question.before
    data: dict[str, object] = {
        "verdict": str(verdict),
        "start": 0 if source == ANYWHERE else source,
        "startActive": [] if before is None else np.flatnonzero(before).tolist(),
        "walks": [drawable_walk(verdict)[1:].tolist()] if verdict else [],
    }
    if question.about_sink and question.at != ANYWHERE:
        wanted = enumerate(question.wanted.tolist())
        pairs = [(rank, OP_WORDS[op]) for rank, op in wanted if op != FREE]
        data["question"] = {"at": question.at, "wanted": pairs}
    return data

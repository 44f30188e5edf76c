"""What the page is told of an event graph. A move's number is the node that it enters."""

import numpy as np

from eventwalk._deciding import ANYWHERE, Decision
from eventwalk._drawing.graphs import graph_scene
from eventwalk._drawing.page import page
from eventwalk._drawing.results import drawable_walk
from eventwalk._model.graph import Graph
from eventwalk._model.items import kind_of
from eventwalk._model.ops import OP_WORDS
from eventwalk._model.spelling import plain


def graph_page(graph: Graph, verdict: Decision | None = None) -> str:
    scene, events, arcs = graph_scene(graph), graph.events, graph.arcs
    for position, (node, op) in enumerate(zip(scene.nodes, events.ops.tolist())):
        node |= {"id": f"node-{position}", "class": OP_WORDS[op] or "none"}
    items, cuts = events.items.values.tolist(), arcs.starts[1:-1]
    weights = np.ones(len(arcs.heads)) if arcs.weights is None else arcs.weights
    # Items travel as text and are compared by rank, since JavaScript would round large integers.
    data: dict[str, object] = {
        "summary": graph.description().capitalize(),
        "names": list(map(plain, graph.names.tolist())),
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
        source, before = verdict.question.source, verdict.question.before
        data |= {
            "verdict": str(verdict),
            "start": 0 if source == ANYWHERE else source,
            "startActive": [] if before is None else np.flatnonzero(before).tolist(),
            "walks": [drawable_walk(verdict)[1:].tolist()] if verdict else [],
        }
        for name in verdict.barrier or ():
            scene.nodes[graph.names.get(name)]["class"] += " barrier"
    return page(scene, "A walk on an event graph", "graph_page.js", data)

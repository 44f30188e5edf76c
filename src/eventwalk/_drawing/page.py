"""One self-contained page on which to walk."""

import json
import re
from importlib.resources import files
from string import Template

import numpy as np

from eventwalk._deciding import Decision
from eventwalk._drawing.graphs import graph_scene
from eventwalk._drawing.results import drawable_walk
from eventwalk._model.graph import Graph
from eventwalk._model.items import kind_of
from eventwalk._model.ops import OP_WORDS
from eventwalk._model.spelling import plain


def page(graph: Graph, verdict: Decision | None = None) -> str:
    scene, events, arcs = graph_scene(graph), graph.events, graph.arcs
    scene.legend, scene.settings["bgcolor"] = [], "transparent"
    for position, (node, op) in enumerate(zip(scene.nodes, events.ops.tolist())):
        node |= {"id": f"node-{position}", "class": OP_WORDS[op] or "none"}
    svg = scene.render("svg").decode()
    # Graphviz's titles are our own numbers, which would show as tooltips.
    svg = re.sub(r"<title>.*?</title>|<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.S)
    svg = re.sub(r' xmlns(:\w+)?="[^"]*"', "", svg, count=2)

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
    }
    if verdict is not None:
        question = verdict.question
        data |= {
            "verdict": str(verdict),
            "start": question.source,
            "startActive": []
            if question.before is None
            else np.flatnonzero(question.before).tolist(),
            "walk": drawable_walk(verdict).tolist() if verdict else None,
            "barrier": sorted(map(graph.names.get, verdict.barrier or ())),
        }
    html, style, script = (
        files(__package__).joinpath(f"page.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    )
    embedded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return Template(html).substitute(style=style, script=script, picture=svg, data=embedded)

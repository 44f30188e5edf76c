"""The picture of an event graph, which the pictures of results then mark."""

import numpy as np

from eventwalk._drawing.layout import own_positions, ring_positions
from eventwalk._drawing.scene import FILL, STROKE, Scene, Style
from eventwalk._errors import EventGraphError
from eventwalk._model.graph import EventGraph
from eventwalk._model.labels import read_label
from eventwalk._model.ops import DELETE, INSERT, NONE, OP_WORDS, QUERY
from eventwalk._model.spelling import plain

MAX_NODES, MAX_EDGES = 5_000, 20_000
# With more nodes than this, labels would be too small to read, and nodes become marks.
MOST_LABELLED = 100
LONGEST_LINE = 28

_SHAPES = {NONE: "box", INSERT: "house", DELETE: "invhouse", QUERY: "ellipse"}
_MARKS = {NONE: "square", INSERT: "triangle", DELETE: "invtriangle", QUERY: "circle"}
SYMBOLS = {INSERT: "▲", DELETE: "▼", QUERY: "●", NONE: "■"}


def is_labelled(graph: EventGraph) -> bool:
    return len(graph) <= MOST_LABELLED


def clipped(text: str) -> str:
    return text if len(text) <= LONGEST_LINE else f"{text[: LONGEST_LINE - 1]}…"


def graph_scene(graph: EventGraph, *, extra_lines: int = 0, gap: float = 18) -> Scene:
    """Node k of the scene is node k of the graph. The options leave room for more labels."""
    if len(graph) > MAX_NODES or graph._edge_count > MAX_EDGES:
        raise EventGraphError(
            f"a {graph._description()} is past the limit for pictures, {MAX_NODES:,} nodes and "
            f"{MAX_EDGES:,} edges; write it as GEXF or GraphML, and open that in Gephi"
        )
    room = None
    if is_labelled(graph):
        nodes = [_labelled(graph, node, extra_lines) for node in range(len(graph))]
        width, height = (72 * max(node[side] for node in nodes) for side in ("width", "height"))
        room = width + gap, height + gap
    else:
        nodes = [_mark(op, len(graph)) for op in graph._events.ops.tolist()]
    positions = own_positions(graph, room)
    if positions is None:
        positions = ring_positions(graph, room)

    scene = Scene("nop", nodes, _edges(graph))
    if positions is not None:
        for node, (x, y) in zip(nodes, positions.tolist()):
            node["pos"] = f"{x:.2f},{y:.2f}"
    elif room is None:
        scene.layout, scene.settings = "sfdp", {"K": round(6 / len(graph) ** 0.5, 3), "start": 1}
    elif graph.directed and graph._edge_count <= 4 * len(graph):
        scene.layout, scene.settings = "dot", {"nodesep": 0.3, "ranksep": 0.35}
    else:
        scene.layout, scene.settings = "neato", {"overlap": "scale", "sep": "+6", "start": 1}
        for _, _, style in scene.edges:
            style["len"] = round(max(room) / 72, 2)
    scene.legend = [
        (symbol, STROKE[op], OP_WORDS[op] or "no event")
        for op, symbol in SYMBOLS.items()
        if op in graph._events.ops
    ]
    return scene


def _labelled(graph: EventGraph, node: int, extra_lines: int) -> Style:
    events, name = graph._events, plain(graph._names[node])
    op, lines = int(events.ops[node]), [name]
    if op != NONE and read_label(name) != (op, events.item(node)):
        lines.append(f"{OP_WORDS[op]} {plain(events.item(node))}")
    lines = list(map(clipped, lines))
    text_height = 13 * (len(lines) + extra_lines * (op in (INSERT, DELETE)))
    text_width = max(6.2 * sum(1 + (letter > "\u2e7f") for letter in line) for line in lines)
    pad = (12, 8) if op == NONE else (20, 12) if op == QUERY else (18, 22)
    return {
        "label": tuple(lines),
        "shape": _SHAPES[op],
        "style": "filled",
        "color": STROKE[op],
        "fillcolor": FILL[op],
        "fixedsize": "shape",
        "width": round(max(text_width + pad[0], 42 if op else 22) / 72, 3),
        "height": round((text_height + pad[1]) / 72, 3),
    }


def _mark(op: int, nodes: int) -> Style:
    size = min(0.16, 3.4 / nodes**0.5) * {NONE: 0.45, QUERY: 0.75}.get(op, 1.1)
    return {
        "label": "",
        "shape": _MARKS[op],
        "style": "filled",
        "color": STROKE[op],
        "fillcolor": STROKE[op],
        "penwidth": 0.3,
        "fixedsize": "true",
        "width": round(size, 3),
        "height": round(size, 3),
    }


def _edges(graph: EventGraph) -> list[tuple[int, int, Style]]:
    tails, heads, weights = graph._edges()
    base: Style = {"dir": "none"} if graph._symmetric else {}
    if not is_labelled(graph):
        base |= {"penwidth": 0.5, "arrowsize": 0.3}
    styles = [dict(base) for _ in tails]
    if weights is not None and graph.weighted:
        widths = np.sqrt(weights / (weights.max() or 1)) * 2.2 + 0.4
        for style, weight, width in zip(styles, weights.tolist(), widths.tolist()):
            style["penwidth"] = round(width * base.get("penwidth", 1), 2)
            style["style"] = "solid" if weight else "dotted"
    return list(zip(tails.tolist(), heads.tolist(), styles))

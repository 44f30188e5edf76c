"""The picture of an event graph, which the pictures of results then mark."""

from collections.abc import Iterable

import numpy as np

from eventwalk._drawing.layout import own_positions, ring_positions, spring_positions
from eventwalk._drawing.scene import FILL, STROKE, Scene, Style
from eventwalk._errors import EventGraphError
from eventwalk._model.graph import Graph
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


def is_labelled(graph: Graph) -> bool:
    return len(graph) <= MOST_LABELLED


def clipped(text: str) -> str:
    return text if len(text) <= LONGEST_LINE else f"{text[: LONGEST_LINE - 1]}…"


def text_width(lines: Iterable[str]) -> float:
    """Roughly, in points. East Asian letters are twice as wide."""
    return max(6.4 * sum(1 + (letter > "\u2e7f") for letter in line) for line in lines)


def graph_scene(graph: Graph, *, extra_lines: int = 0, gap: float = 18) -> Scene:
    """Node k of the scene is node k of the graph. The options leave room for more labels."""
    if len(graph) > MAX_NODES or graph.edge_count > MAX_EDGES:
        raise EventGraphError(
            f"a {graph.description()} is past the limit for pictures, {MAX_NODES:,} nodes and "
            f"{MAX_EDGES:,} edges; write it as GEXF or GraphML, and open that in Gephi"
        )
    room = None
    if is_labelled(graph):
        nodes = [_labelled(graph, node, extra_lines) for node in range(len(graph))]
        width, height = (72 * max(node[side] for node in nodes) for side in ("width", "height"))
        room = width + gap, height + gap
    else:
        nodes = [_mark(op, len(graph)) for op in graph.events.ops.tolist()]
    positions = own_positions(graph, room)
    if positions is None:
        positions = ring_positions(graph, room)
    scene = Scene("nop2", nodes, _edges(graph))
    if positions is None and room and graph.directed and graph.edge_count <= 4 * len(graph):
        # State machines read best in layers, with arcs routed round the nodes.
        scene.layout, scene.settings = "dot", {"nodesep": 0.3, "ranksep": 0.35}
    else:
        positions = spring_positions(graph, room) if positions is None else positions
        for node, position in zip(nodes, positions):
            node["pos"] = position
        scene.settings["fontsize"] = round(max(11, np.ptp(positions, axis=0).max() / 70))
    scene.legend = [
        (symbol, STROKE[op], OP_WORDS[op] or "no event")
        for op, symbol in SYMBOLS.items()
        if op in graph.events.ops
    ]
    return scene


def _labelled(graph: Graph, node: int, extra_lines: int) -> Style:
    events, name = graph.events, plain(graph.names[node])
    op, lines = int(events.ops[node]), [name]
    if op != NONE and read_label(name) != (op, events.item(node)):
        lines.append(f"{OP_WORDS[op]} {plain(events.item(node))}")
    lines = list(map(clipped, lines))
    text_height = 13 * (len(lines) + extra_lines * (op in (INSERT, DELETE)))
    pad = (12, 8) if op == NONE else (22, 14) if op == QUERY else (20, 28)
    return {
        "label": tuple(lines),
        "shape": _SHAPES[op],
        "style": "filled",
        "color": STROKE[op],
        "fillcolor": FILL[op],
        "fixedsize": "shape",
        "width": round(max(text_width(lines) + pad[0], 42 if op else 22) / 72, 3),
        "height": round((text_height + pad[1]) / 72, 3),
    }


def _mark(op: int, nodes: int) -> Style:
    size = min(0.12, 3.2 / nodes**0.5) * {NONE: 0.45, QUERY: 0.75}.get(op, 1.1)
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


def _edges(graph: Graph) -> list[tuple[int, int, Style]]:
    tails, heads, weights = graph.edges()
    base: Style = {"dir": "none"} if graph.symmetric else {}
    if not is_labelled(graph):
        base |= {"penwidth": 0.5, "arrowsize": 0.3}
    styles = [dict(base) for _ in tails]
    if weights is not None and graph.weighted:
        widths = np.sqrt(weights / (weights.max() or 1)) * 2.2 + 0.4
        for style, weight, width in zip(styles, weights.tolist(), widths.tolist()):
            style["penwidth"] = round(width * base.get("penwidth", 1), 2)
            style["style"] = "solid" if weight else "dotted"
    edges = zip(tails.tolist(), heads.tolist(), styles)
    # Graphviz draws a loop far larger than a mark.
    return [edge for edge in edges if edge[0] != edge[1] or is_labelled(graph)]

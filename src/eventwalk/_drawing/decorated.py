"""The picture of a decorated graph: in layers if it is small, and otherwise as a table."""

from collections import defaultdict
from typing import Any

import numpy as np

from eventwalk._drawing.arrows import bowed
from eventwalk._drawing.graphs import clipped, text_width
from eventwalk._drawing.scene import BLUE, FAINT, Scene, Style
from eventwalk._errors import EventGraphError, option
from eventwalk._files import set_text
from eventwalk._model.items import in_order
from eventwalk._model.spelling import plain

MAX_STATES = 300
# Layers of more states than this become a long strip.
MOST_LAYERED = 24
CELL, PALE = 58, "#c4c4c4"


def decorated_scene(decorated: Any) -> Scene:
    if len(decorated) > MAX_STATES:
        sink = sum(flag for _, flag in decorated.nodes(data="sink"))
        smaller = f"draw only the sink ({option('sink_only')}), or " * (sink <= MAX_STATES)
        raise EventGraphError(
            f"{len(decorated):,} states are past the limit of {MAX_STATES} for a picture; "
            f"{smaller}write GEXF or GraphML, and open that in Gephi"
        )
    return _layers(decorated) if len(decorated) <= MOST_LAYERED else _table(decorated)


def _layers(decorated: Any) -> Scene:
    scene = Scene("dot", settings={"nodesep": 0.2, "ranksep": 0.35})
    position, members = {}, defaultdict(list)
    for (node, active), about in decorated.nodes.items():
        position[node, active] = len(scene.nodes)
        members[about["component"], about["sink"]].append(len(scene.nodes))
        style = {"shape": "box", "style": "filled,rounded", "fillcolor": "white", "height": 0.3}
        text = f"{clipped(plain(node))}, {clipped(set_text(active)) if active else '∅'}"
        scene.nodes.append(style | {"label": (text,), "color": BLUE if about["sink"] else FAINT})
    for tail, head in decorated.edges:
        two_way = decorated.has_edge(head, tail) and tail != head
        if not two_way or position[tail] < position[head]:
            style = {"color": BLUE if decorated.nodes[tail]["sink"] else FAINT}
            scene.edges.append(
                (position[tail], position[head], style | {"dir": "both"} if two_way else style)
            )
    for (_, sink), states in members.items():
        if sink or len(states) > 1:
            color = "#dcecf7" if sink else "#eeeeee"
            style = {"style": "filled,rounded", "color": color, "fillcolor": color}
            scene.clusters.append((states, style | {"label": ("sink",) if sink else ""}))
    scene.legend = [("■", "#9cc7e4", "the sink")]
    if any(not sink and len(states) > 1 for (_, sink), states in members.items()):
        scene.legend.append(("■", "#cccccc", "another strong component"))
    return scene


def _table(decorated: Any) -> Scene:
    """A dot for each state, by its node and its set. Those of which there are more go down."""
    nodes = {node: (clipped(plain(node)),) for node, _ in decorated}
    rank = {
        item: k for k, item in enumerate(in_order(frozenset().union(*(x for _, x in decorated))))
    }
    ordered = sorted(
        {x for _, x in decorated}, key=lambda x: (len(x), sorted(rank[item] for item in x))
    )
    sets_across = len(ordered) <= 1.5 * len(nodes)
    sets = {active: _heading(active, sets_across) for active in ordered}
    rows, columns = (nodes, sets) if sets_across else (sets, nodes)
    pitch = max(CELL, 10 + max(map(text_width, columns.values())))
    across = {key: pitch * place for place, key in enumerate(columns)}
    down = {key: -0.8 * CELL * place for place, key in enumerate(rows)}

    scene, number = Scene("nop2"), {state: index for index, state in enumerate(decorated)}
    for state, sink in decorated.nodes(data="sink"):
        row, column = state if sets_across else state[::-1]
        look = (
            {"color": BLUE, "fillcolor": BLUE} if sink else {"color": FAINT, "fillcolor": "white"}
        )
        dot = {"shape": "circle", "style": "filled", "label": "", "width": 0.18, "height": 0.18}
        scene.nodes.append(dot | look | {"pos": np.array([across[column], down[row]])})
    for tail, head in sorted(decorated.edges, key=lambda arc: decorated.nodes[arc[0]]["sink"]):
        style = {"color": BLUE if decorated.nodes[tail]["sink"] else PALE, "arrowsize": 0.6}
        route = bowed(scene.nodes[number[tail]], scene.nodes[number[head]], "")
        scene.edges.append((number[tail], number[head], style | route))
    for key, lines in rows.items():
        scene.nodes.append(_text(lines, -30 - text_width(lines) / 2, down[key]))
    for key, lines in columns.items():
        scene.nodes.append(_text(lines, across[key], 24 + 7 * len(lines)))
    scene.legend = [("●", BLUE, "in the sink")]
    if not all(sink for _, sink in decorated.nodes(data="sink")):
        scene.legend.append(("○", FAINT, "left for good"))
    row, column = ("node", "active set") if sets_across else ("active set", "node")
    scene.caption = f"A state has the {row} of its row, and the {column} of its column."
    return scene


def _heading(active: frozenset[Any], stacked: bool) -> tuple[str, ...]:
    if not active:
        return ("∅",)
    if stacked:
        return tuple(clipped(plain(item)) for item in in_order(active))
    return (f"{{{', '.join(clipped(plain(item)) for item in in_order(active))}}}",)


def _text(lines: tuple[str, ...], x: float, y: float) -> Style:
    return {"shape": "plain", "label": lines, "width": 0, "pos": np.array([x, y])}

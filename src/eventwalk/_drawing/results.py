"""Pictures of verdicts, limits and decorated graphs."""

import itertools
from collections import defaultdict
from typing import Any

import numpy as np

from eventwalk._deciding import ANYWHERE, Barrier, Decision, Question
from eventwalk._drawing.arrows import bowed
from eventwalk._drawing.graphs import SYMBOLS, clipped, graph_scene, is_labelled
from eventwalk._drawing.scene import BLUE, FADED, FAINT, INK, Scene, Style
from eventwalk._errors import EventGraphError, counted, on_command_line, option
from eventwalk._files import set_text
from eventwalk._limit import Chances
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.ops import DELETE, INSERT
from eventwalk._model.spelling import plain

MAX_STEPS = 10**6
MOST_NUMBERED = 60
MAX_STATES = 300
RED = "#c1121f"


def drawable_walk(verdict: Decision) -> Array:
    walk = verdict.nodes(MAX_STEPS)
    if walk is None:
        raise EventGraphError(
            f"the walk has over {MAX_STEPS:,} steps, too many to draw; save it with "
            + ("check --output" if on_command_line.get() else "walk()")
        )
    return walk


def verdict_scene(verdict: Decision) -> Scene:
    question, proof = verdict.question, verdict.proof
    graph = question.graph
    scene = graph_scene(graph, gap=48 if verdict else 18)
    scene.caption = str(verdict)
    if question.at == ANYWHERE:
        return scene
    _emphasise(scene.nodes[question.at], graph, peripheries=2)
    if verdict:
        _mark_walk(scene, question, drawable_walk(verdict))
    elif isinstance(proof, Barrier):
        kept = proof.near_side(question)
        kept[proof.nodes] = True
        _mark_barrier(scene, graph, proof.nodes, kept)
    scene.legend.append(("◎", INK, "where it ends" if verdict.anywhere else "the node asked about"))
    return scene


def _emphasise(node: Style, graph: Graph, **style: Any) -> None:
    node |= style
    if not is_labelled(graph):
        node |= {"width": 0.14, "height": 0.14, "penwidth": 1}


def _mark_walk(scene: Scene, question: Question, walk: Array) -> None:
    graph, steps = question.graph, defaultdict(list)
    for step, hop in enumerate(itertools.pairwise(walk.tolist()), 1):
        steps[hop].append(step)
    numbered = is_labelled(graph) and len(walk) - 1 <= MOST_NUMBERED
    used = {*steps, *((head, tail) for tail, head in steps if graph.symmetric)}
    if numbered:
        scene.edges = [edge for edge in scene.edges if edge[:2] not in used]
        for (tail, head), numbers in steps.items():
            text = ", ".join(map(str, numbers))
            style = {"color": BLUE, "fontcolor": BLUE, "penwidth": 1.3, "label": (f" {text} ",)}
            if scene.layout != "dot":
                style |= bowed(scene.nodes[tail], scene.nodes[head], text)
            scene.edges.append((tail, head, style | {"fontsize": 10}))
    else:
        _fade(scene, graph, np.isin(np.arange(len(graph)), walk))
        for tail, head, style in scene.edges:
            style |= {"color": BLUE, "penwidth": 1.6} if (tail, head) in used else {"color": FADED}
        _number_last_visits(scene, question, walk)
    scene.legend.append(
        ("→" if numbered else "—", BLUE, f"the walk, {counted(len(walk) - 1, 'step')}")
    )


def _number_last_visits(scene: Scene, question: Question, walk: Array) -> None:
    """Of a long walk, only the steps that give the constrained items their final values."""
    updates = question.graph.events.updates
    last = {updates[node]: step for step, node in enumerate(walk.tolist()) if question.blue[node]}
    for step in last.values() if len(last) <= MOST_NUMBERED // 2 else ():
        _emphasise(scene.nodes[walk[step]], question.graph, xlabel=(str(step),), fontsize=8)
    scene.settings["forcelabels"] = "false"


def _fade(scene: Scene, graph: Graph, kept: Array) -> None:
    pale = "#c8c8c8"
    style = {"color": pale, "fillcolor": "white" if is_labelled(graph) else pale}
    for node in np.flatnonzero(~kept).tolist():
        scene.nodes[node] |= style | {"fontcolor": "#888888"}


def _mark_barrier(scene: Scene, graph: Graph, barrier: Array, kept: Array) -> None:
    _fade(scene, graph, kept)
    for tail, head, style in scene.edges:
        style["color"] = INK if kept[tail] and kept[head] else FADED
    for node in barrier.tolist():
        _emphasise(scene.nodes[node], graph, color=RED, fillcolor=RED, fontcolor="white")
    scene.legend += [("■", RED, "barrier"), ("□", FAINT, "cut off")]


def shade(probability: float) -> str:
    """From pale yellow through teal to dark blue, evenly darker."""
    ramp = np.array([[255, 247, 188], [65, 182, 196], [12, 44, 132]])
    channels = (round(np.interp(probability, [0, 0.5, 1], channel)) for channel in ramp.T)
    return "#" + "".join(f"{channel:02x}" for channel in channels)


def limit_scene(limit: Chances) -> Scene:
    graph = limit.graph
    scene, labelled = graph_scene(graph, extra_lines=1), is_labelled(graph)
    for position, node in enumerate(scene.nodes):
        if graph.events.updates[position] < 0:
            node |= {
                "color": FAINT if labelled else FADED,
                "fillcolor": "white" if labelled else FADED,
            }
            continue
        chance = limit.probability[graph.events.item(position)]
        node |= {"color": INK, "fillcolor": shade(chance)}
        if labelled:
            node["label"] += (f"{chance:.0%}",)
            node["fontcolor"] = "white" if chance > 0.65 else INK
    scene.legend = [(SYMBOLS[INSERT], INK, "insert"), (SYMBOLS[DELETE], INK, "delete")]
    scene.legend += [("■", shade(tick), f"{tick:.0%}") for tick in (0, 0.25, 0.5, 0.75, 1)]
    where = "" if limit.at is None else f" at {plain(limit.at)}"
    scene.caption = f"How often each node's item is active{where}, on a long random walk."
    return scene


def decorated_scene(decorated: Any) -> Scene:
    if len(decorated) > MAX_STATES:
        sink = sum(flag for _, flag in decorated.nodes(data="sink"))
        smaller = f"draw only the sink ({option('sink_only')}), or " * (sink <= MAX_STATES)
        raise EventGraphError(
            f"{len(decorated):,} states are past the limit of {MAX_STATES} for a picture; "
            f"{smaller}write GEXF or GraphML, and open that in Gephi"
        )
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

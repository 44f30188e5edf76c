"""The picture of a verdict on an event graph: its walk, or its barrier."""

import itertools
from collections import defaultdict
from typing import Any

import numpy as np

from eventwalk._deciding import ANYWHERE, Barrier, Decision, Question
from eventwalk._drawing.arrows import bowed
from eventwalk._drawing.graphs import clipped, graph_scene, is_labelled
from eventwalk._drawing.layout import place_beside
from eventwalk._drawing.scene import BLUE, FADED, FAINT, INK, Scene, Style, Tag
from eventwalk._errors import EventGraphError, counted, on_command_line
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.ops import OP_WORDS
from eventwalk._model.spelling import plain

MAX_STEPS = 10**6
MOST_NUMBERED = 60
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
    walk = drawable_walk(verdict) if verdict else None
    scene = graph_scene(graph, gap=18 if walk is None or len(walk) > MOST_NUMBERED + 1 else 48)
    scene.caption = str(verdict)
    if question.at == ANYWHERE:
        return scene
    _emphasise(scene.nodes[question.at], graph, peripheries=2)
    if walk is not None:
        _mark_walk(scene, question, walk)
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
    scene.legend.append(
        ("→" if numbered else "—", BLUE, f"the walk, {counted(len(walk) - 1, 'step')}")
    )
    if not numbered:
        _number_last_visits(scene, question, walk)


def _number_last_visits(scene: Scene, question: Question, walk: Array) -> None:
    """Of a long walk, only the steps that give the constrained items their final values."""
    updates = question.graph.events.updates
    steps = enumerate(walk[1:].tolist(), 1)
    last = {updates[node]: step for step, node in steps if question.blue[node]}
    graph = question.graph
    if not 0 < len(last) <= MOST_NUMBERED // (1 if is_labelled(graph) else 4):
        return
    taken = np.array([scene.nodes[node].get("pos", (0, 0)) for node in np.unique(walk)])
    tags = np.empty((0, 2))
    for step in last.values():
        node, text = scene.nodes[walk[step]], f"step {step:,}"
        _emphasise(node, graph, penwidth=2.5)
        if is_labelled(graph):
            node["xlabel"] = Tag([text], BLUE, max(12, 0.7 * scene.settings.get("fontsize", 0)))
            continue
        event = f"{OP_WORDS[graph.events.ops[walk[step]]]} {plain(graph.events.item(walk[step]))}"
        tags = np.vstack([tags, place_beside(node["pos"], taken, tags)])
        scene.edges.append((walk[step], len(scene.nodes), {"dir": "none", "color": INK}))
        tag = Tag([text, clipped(event)], BLUE, 9)
        scene.nodes.append({"shape": "plain", "label": tag, "width": 1, "pos": tags[-1]})
    scene.legend.append(("■", BLUE, "the step that settles an item"))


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

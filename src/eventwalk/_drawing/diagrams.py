"""The state diagram of a machine, which the pictures of its results then mark."""

import itertools
import re
import textwrap
from collections import Counter, deque
from collections.abc import Iterable

from eventwalk._drawing.layout import clear_positions
from eventwalk._drawing.scene import INK, Scene, Style
from eventwalk._errors import EventGraphError
from eventwalk._machines import Action, Machine, Transition

MAX_NODES, MAX_TRANSITIONS = 300, 600
# With more transitions, Graphviz's own choice of layers can take it minutes.
MOST_FREELY_LAYERED = 100
LINE_WIDTH, MOST_LINES = 32, 6
ARROW, BOX = "#6b6b6b", "#f4f4f4"


def diagram(machine: Machine) -> Scene:
    """Node k is the machine's, and edge k is its rule k. The start's mark comes after them."""
    if machine.names.size > MAX_NODES or len(machine.rules) > MAX_TRANSITIONS:
        raise EventGraphError(
            f"a {machine.description()} is past the limit for pictures, {MAX_NODES:,} nodes and "
            f"{MAX_TRANSITIONS:,} transitions; draw a part of it"
        )
    scene = Scene("dot", settings={"nodesep": 0.3, "ranksep": 0.3})
    scene.nodes = [_node(machine, node) for node in range(machine.names.size)]
    scene.edges = [(rule.source, rule.target, _arrow(rule.shown)) for rule in machine.rules]
    _mark_start(scene, machine)
    _use_positions(scene, machine)
    if scene.layout == "dot" and len(machine.rules) > MOST_FREELY_LAYERED:
        _layer_by_distance(scene, machine)
    scene.legend = [("●", INK, "start")] + [("◉", INK, "end")] * bool(machine.finals)
    if any(rule.shown.guard or rule.shown.actions for rule in machine.rules):
        scene.legend.append(("→", ARROW, "name [guard] / actions"))
    return scene


def _lines(*texts: str) -> tuple[str, ...]:
    """Each text wrapped, and cut short if it is long. A long name stays in one piece."""
    lines = []
    for text in texts:
        wrapped = textwrap.wrap(
            text[: 2 * LINE_WIDTH * MOST_LINES],
            LINE_WIDTH,
            break_long_words=False,
            break_on_hyphens=False,
        )
        pieces = [piece for line in wrapped for piece in textwrap.wrap(line, 3 * LINE_WIDTH // 2)]
        lines += pieces[:MOST_LINES] + ["…"] * (len(pieces) > MOST_LINES)
    return tuple(lines)


def spelt(actions: Iterable[Action]) -> str:
    """As written. One statement may have become several actions, which share its text."""
    statements = itertools.groupby(actions, lambda action: id(action.text))
    return "; ".join(next(same).text for _, same in statements)


def _node(machine: Machine, node: int) -> Style:
    moments = {"entry": spelt(machine.entries[node]), "exit": spelt(machine.exits[node])}
    actions = [line for when, text in moments.items() for line in _statements(f"{when} / ", text)]
    caption, final = machine.captions[node], node in machine.finals
    style: Style = {"color": INK, "height": 0.3, "width": 0.5}
    style |= {"peripheries": 2} if final else {}
    if not actions and caption == ("[end]" if final else "[*]"):
        return style | _dot()
    style |= {"shape": "box", "style": "filled,rounded", "fillcolor": BOX}
    return style | {"label": _lines(caption, *actions)}


def _dot() -> Style:
    look = {"label": (), "shape": "circle", "style": "filled", "color": INK, "fillcolor": INK}
    return look | {"fixedsize": "true", "width": 0.16, "height": 0.16}


def _arrow(step: Transition) -> Style:
    # A label that is only actions, or only else, is also the name.
    name = "" if step.name in (step.guard, step.actions) else step.name
    return _labelled(name, step.guard and f"[{step.guard}]", *_statements("/ ", step.actions))


def _statements(prefix: str, actions: str) -> list[str]:
    statements = re.split(r"(?<=;) ", prefix + actions) if actions else []
    if len(statements) > MOST_LINES:
        statements[MOST_LINES - 1 :] = ["…"]
    return statements


def _labelled(*parts: str) -> Style:
    whole = " ".join(filter(None, parts))
    lines = _lines(whole) if len(whole) <= LINE_WIDTH else _lines(*parts)
    return {"color": ARROW, "label": padded(lines)}


def padded(lines: Iterable[str]) -> tuple[str, ...]:
    """Graphviz sets a label hard against its arrow."""
    return tuple(f" {line} " for line in lines)


def _mark_start(scene: Scene, machine: Machine) -> None:
    # What the start node does on entry is part of the setup, but is shown in that node.
    setup = spelt(each for each in machine.setup if each not in machine.entries[machine.start])
    if setup or scene.nodes[machine.start]["shape"] != "circle":
        scene.edges.append((len(scene.nodes), machine.start, _labelled(*_statements("/ ", setup))))
        scene.nodes.append(_dot())


def _use_positions(scene: Scene, machine: Machine) -> None:
    """Only if no arrow has a label: a file does not say where those fit."""
    ends = {(tail, head) for tail, head, _ in scene.edges}
    if len(ends) < len(scene.edges) or any(style["label"] for *_, style in scene.edges):
        return
    labels = [node["label"] for node in scene.nodes]
    width = 7 * max((len(line) for lines in labels for line in lines), default=0) + 70
    positions = clear_positions(machine.skeleton, (width, 13 * max(map(len, labels)) + 60))
    if positions is not None:
        scene.layout, scene.settings = "nop2", {"splines": "true"}
        mark = positions[machine.start] + (0, 7 * len(labels[machine.start]) + 36)
        for node, position in zip(scene.nodes, [*positions, mark]):
            node["pos"] = position


def _layer_by_distance(scene: Scene, machine: Machine) -> None:
    """Few layers, so that arrows are short. They are columns, as labels stack closest that way."""
    order: dict[int, int] = {}
    for root in (machine.start, *range(machine.names.size)):
        queue = deque([root])
        while queue:
            if (node := queue.popleft()) not in order:
                order[node] = len(order)
                queue += (machine.rules[number].target for number in machine.leaving[node])
    for number, (tail, head, style) in enumerate(scene.edges[: len(machine.rules)]):
        if order[head] < order[tail]:
            scene.edges[number] = head, tail, style | {"dir": "back"}
    scene.settings |= {"rankdir": "LR", "nslimit": 20}


def with_open_loops(scene: Scene) -> Scene:
    """Graphviz draws through a loop's tall label, and nests loops. So these go round by a node."""
    loops = Counter(tail for tail, head, _ in scene.edges if tail == head)
    for index, (tail, head, style) in enumerate(scene.edges[:]):
        if tail == head and style["label"] and (loops[tail] > 1 or len(style["label"]) > 1):
            text = {key: style[key] for key in ("label", "fontcolor", "class") if key in style}
            line = style | {"label": ()}
            scene.edges[index] = tail, len(scene.nodes), line | {"dir": "none"}
            scene.edges.append((tail, len(scene.nodes), line | {"dir": "back"}))
            box = {"shape": "plaintext", "fontsize": 9, "margin": 0.02, "height": 0.1}
            scene.nodes.append(text | box)
    return scene

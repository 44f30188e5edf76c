"""A machine in any graph format: its guards and actions are in labels and attributes."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from eventwalk._building import line_edges
from eventwalk._errors import listed, shown, warn
from eventwalk._files.formats.document import (
    Document,
    edge_ends,
    edge_weights,
    node_events,
    node_names,
    node_positions,
    two_way_edges,
)
from eventwalk._files.tables.event_columns import read_events
from eventwalk._files.tables.rows import Rows
from eventwalk._machines import (
    Action,
    Code,
    NodeText,
    Outline,
    TransitionText,
    event_action,
    split_node,
    split_transition,
    statements_in,
)
from eventwalk._model.doubts import is_prose
from eventwalk._model.events import Events
from eventwalk._model.labels import split_label
from eventwalk._model.names import Names
from eventwalk._model.ops import NONE
from eventwalk._model.spelling import plain

_is_start = re.compile(r"start|_+start\d*|\[\*\]", re.I).fullmatch
_is_end = re.compile(r"_*(?:end|final)\d*|\[\*\]", re.I).fullmatch


def read(document: Document, vocabulary: Mapping[str, int]) -> Outline:
    names = node_names(document.nodes)
    outline = Outline(document.nodes.file, _nodes(document, names, vocabulary))
    if document.shape:
        ends = zip(*(end.tolist() for end in line_edges(names.size, document.shape == "cycle")))
        ways = (way for pair in ends for way in dict.fromkeys([pair, pair[::-1]]))
        outline.transitions = [TransitionText(tail, head, outline.file) for tail, head in ways]
    else:
        outline.transitions = _transitions(document.edges, names, vocabulary)
    _mark_ends(outline, document.nodes)
    return outline


def either(rows: Rows, *columns: str) -> list[str]:
    """For each row, the first of these cells that is not blank."""
    given = [rows.columns[name] for name in columns if name in rows.columns]
    if len(given) < 2:
        return given[0] if given else rows.column("")
    return [next(filter(str.strip, cells), "") for cells in zip(*given)]


def _event(events: Events, row: int) -> list[Code | Action]:
    op = events.ops[row]
    return [] if op == NONE else [event_action(op, events.item(row), events.label(row))]


def _nodes(document: Document, names: Names, vocabulary: Mapping[str, int]) -> list[NodeText]:
    rows, positions = document.nodes, node_positions(document.nodes)
    labels, ops = either(rows, "label", "id"), list(rows.column("op"))
    split = {label: split_label(label, vocabulary) for label in set(labels)}
    switched, nodes = set(split.values()), []
    columns = zip(labels, either(rows, "actions", "action"), rows.column("name"))
    for row, (label, actions, other_name) in enumerate(columns):
        node, place = NodeText(names[row]), rows.place(row)
        caption, entry, leaving = (label, "", "") if ops[row].strip() else split_node(label)
        # One event, however it is spelt, is read as in an event graph.
        is_one_event = split[label][0] != NONE and len(statements_in(label)) == 1
        if is_one_event and not is_prose(label, split[label], switched):
            caption = ""
        elif not ops[row].strip() and (entry or leaving or actions.strip() or split[label][0]):
            ops[row] = "none"
            node.entry = [Code(_chosen(actions, entry, "actions", place), place)]
            node.exit = [Code(leaving, place)]
        if ops[row] != "none" and actions.strip():
            node.entry = [Code(actions, place)]
        aliases = [caption, other_name, label if label != caption else ""]
        node.aliases = [alias for alias in aliases if alias.strip()]
        if not caption and not other_name.strip():
            node.aliases.insert(0, plain(node.name))
        node.position = None if positions is None else tuple(positions[row].tolist())
        nodes.append(node)
    events = node_events(replace(rows, columns=rows.columns | {"op": ops}), names, vocabulary)
    for row in np.flatnonzero(events.ops).tolist():
        nodes[row].entry[:0] = _event(events, row)
    if document.has_editor_ids:
        _name_by_labels(nodes)
    return nodes


def _name_by_labels(nodes: list[NodeText]) -> None:
    captions = [" ".join(node.aliases[0].split()) for node in nodes]
    uses = Counter([*captions, *(node.name for node in nodes)])
    for node, caption in zip(nodes, captions):
        if uses[caption] == 1:
            node.name, node.aliases = caption, [*node.aliases, plain(node.name)]


def _chosen(attribute: str, in_label: str, what: str, place: str) -> str:
    """An attribute wins over the label."""
    one, other = (re.sub(r"[\s;]", "", text) for text in (attribute, in_label))
    if one and other and one != other:
        warn(f"{place}: the {what} {shown(attribute)} is used, not the label's {shown(in_label)}")
    return attribute if one else in_label


def _transitions(rows: Rows, names: Names, vocabulary: Mapping[str, int]) -> list[TransitionText]:
    tails, heads = (end.tolist() for end in edge_ends(rows, names))
    weights, two_way = edge_weights(rows), np.broadcast_to(two_way_edges(rows), len(rows))
    own = {name: cells for name, cells in rows.columns.items() if name in ("op", "item")}
    events = read_events(own, len(rows), rows.locale, vocabulary, rows.place)
    labels, found = either(rows, "label", "xlabel", "name"), []
    split = {label: split_transition(label) for label in set(labels)}
    columns = zip(labels, rows.column("guard"), either(rows, "actions", "action"))
    for row, (label, guard, actions) in enumerate(columns):
        place, (name, label_guard, label_actions) = rows.place(row), split[label]
        if "name" in rows.columns and name in ("", label_actions):
            name = split_transition(rows.columns["name"][row])[0] or name
        event = _event(events, row)
        guard = _chosen(guard, label_guard, "guard", place)
        actions = _chosen(actions, "" if event else label_actions, "actions", place)
        transition = TransitionText(
            tails[row],
            heads[row],
            place,
            name,
            Code(re.sub(r"^\s*\[([^\[\]]*)\]\s*$", r"\1", guard), place) if guard else None,
            [*event, *[Code(actions, place)] * bool(actions)],
            None if weights is None else float(weights[row]),
        )
        found.append(transition)
        if two_way[row] and tails[row] != heads[row]:
            found.append(replace(transition, source=heads[row], target=tails[row]))
    return found


def _mark_ends(outline: Outline, rows: Rows) -> None:
    """Find the start, and the nodes where a walk is meant to end."""
    left = {each.source for each in outline.transitions}
    entered = {each.target for each in outline.transitions}
    markers, named = [], []
    for row, (shape, style, label) in enumerate(
        zip(*map(rows.column, ("shape", "style", "label")))
    ):
        node, shape = outline.nodes[row], shape.strip().lower()
        words = [plain(node.name), *node.aliases]
        is_marker = shape == "point" or "invis" in style.lower()
        is_bare = shape in ("none", "plain", "plaintext") and not label.strip()
        node.final = is_marker or shape in ("doublecircle", "msquare") or any(map(_is_end, words))
        if row in left and row not in entered and (is_marker or is_bare):
            markers.append(row)
        if row in left and any(map(_is_start, words)):
            named.append(row)
    starts = markers or [row for row in named if row not in entered] or named
    if starts[1:]:
        candidates = listed([outline.nodes[row].name for row in starts], most=3)
        warn(f"{outline.file}: {candidates} all look like the start; the first is used")
    outline.start = start = starts[0] if starts else 0
    acts = [code for code in outline.nodes[start].entry if code.text.strip()]
    if acts and start not in entered and starts:
        outline.setup, outline.nodes[start].entry = acts, []
    elif acts and start not in entered:
        warn(
            f"{rows.place(start)}: {shown(acts[0].text)} never runs, as walks start at that node "
            "and nothing enters it; add a node Start with an edge to it"
        )

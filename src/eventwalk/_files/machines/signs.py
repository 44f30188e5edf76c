"""Whether a graph file is meant as a machine. One that works as an event graph must stay one."""

import re
from typing import Literal

from eventwalk._files.formats.document import Document
from eventwalk._files.machines.labelled import either
from eventwalk._machines import is_action, is_event, split_node, split_transition, statements_in
from eventwalk._model.labels import split_label
from eventwalk._model.ops import DELETE, INSERT, op_of

_NAME = re.compile(r"[^\W\d]\w*")
_may_act_on_edge = re.compile(r"[(/\[]|\+\+|--|[-+:]=|(?:insert|delete|query) ").search
_may_be_several = re.compile(r"[;\n/]|\)[\s,]*\w|\+\+|--|=").search


def sign_of_machine(document: Document) -> Literal["sure", "names", "none"]:
    """ "names" if it only has names beside its events, which an event graph can do without."""
    nodes, edges = document.nodes, document.edges
    attributes = [rows.columns.get(n, ()) for rows in (nodes, edges) for n in ("action", "actions")]
    written = {text for column in attributes for text in column}
    if (
        any(text.strip("[] ") for text in set(edges.columns.get("guard", ())))
        or any(is_action(each) for text in written for each in statements_in(text))
        or any(op_of(op) and item for op, item in zip(*map(edges.column, ("op", "item"))))
    ):
        return "sure"
    on_edges = [
        split_transition(label)
        for label in filter(_may_act_on_edge, set(either(edges, "label", "xlabel", "name")))
    ]
    if any(actions for _, _, actions in on_edges):
        return "sure"
    labels = either(nodes, "label", "id")
    if "op" in nodes.columns:
        labels = [label for label, op in zip(labels, nodes.columns["op"]) if not op.strip()]
    named, assigned = False, set()
    for label in filter(_may_be_several, set(labels)):
        name, *moments = split_node(label)
        actions = [action for moment in moments for action in statements_in(moment)]
        has_event = any(map(is_event, actions))
        if moments[1] or (actions[1:] and (has_event or ";" in label)):
            return "sure"
        named |= has_event and bool(name)
        assigned.update(_NAME.findall(" ".join(action.partition("=")[0] for action in actions)))
    if read := {word for _, guard, _ in on_edges for word in _NAME.findall(guard)}:
        events = map(split_label, set(labels))
        assigned.update(item for op, item in events if op in (INSERT, DELETE))
        if read & (assigned | {item.strip() for item in nodes.columns.get("item", ())}):
            return "sure"
    return "names" if named else "none"

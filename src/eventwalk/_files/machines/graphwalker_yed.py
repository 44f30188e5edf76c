"""GraphWalker's models as drawn in yEd, where the labels hold keywords."""

import re
from dataclasses import dataclass

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.formats.document import Document
from eventwalk._files.machines.graphwalker_models import Edge, Model, Vertex, join, point
from eventwalk._machines import Outline

_KEYWORD = re.compile(r"\s(?:SHARED[ \t]*:|INIT[ \t]*:[^=;:]*=|REQTAG[ \t]*[:=])")
_COMMENT = re.compile(r"""("[^"\n]*"|'[^'\n]*')|/\*.*?(?:\*/|\Z)|(?<!\S)//[^\n]*""", re.S)
_FIELD = re.compile(
    r"""(?P<blocked>BLOCKED\b)
    | SHARED\s*:\s*(?P<shared>[^\s/]*)
    | REQTAG\s*[:=][^\n]*
    | (?P<init>INIT\s*:)
    | (?P<actions>/)
    # With a semicolon, these two are assignments to variables of the same names.
    | (?:(?P<weight>(?i:weight))|(?i:dependency))\s*=\s*(?P<number>[^\s;\[/]+)(?![^\s\[/]|[ \t]*;)
    """,
    re.X,
)
_STATEMENT = re.compile(r"""(?:"[^"\n]*"|'[^'\n]*'|[^;\n])*[;\n]?\s*""")
_WORD = re.compile(r".[^\s\[/]*\s*", re.S)
_SPACE = re.compile(r"\s*")
_BRACKET = re.compile(r"[\[\]]")


def is_model(document: Document) -> bool:
    nodes, edges = document.nodes, document.edges
    # GraphWalker says everything in labels. A file with these attributes is not one of its.
    if "op" in nodes.columns or edges.columns.keys() & {"guard", "actions"}:
        return False
    vertex_labels, edge_labels = (
        [label.strip() for label in rows.columns.get("label", ())] for rows in (nodes, edges)
    )
    if any(_KEYWORD.search(f" {label}") for label in vertex_labels + edge_labels):
        return True
    signs = (
        any(label.lower() == "start" for label in vertex_labels),
        any(label.startswith("v_") for label in vertex_labels),
        any(label.startswith("e_") for label in edge_labels),
    )
    return sum(signs) >= 2


def read(document: Document) -> Outline:
    nodes, edges = document.nodes, document.edges
    model = Model("", nodes.file)
    sources, targets = edges.column("source"), edges.column("target")
    for row, (source, target, text) in enumerate(zip(sources, targets, edges.column("label"))):
        place = edges.place(row)
        label = _parse(text, place, on_edge=True)
        if not source:
            raise EventGraphError(f"{place}: the edge has no source")
        actions = [label.actions] if label.actions else []
        model.edges.append(
            Edge("", place, source, target, label.name, label.guard, actions, label.weight)
        )
        model.edges[-1].blocked = label.blocked

    ids, connected = nodes.column("id"), {*sources, *targets}
    groups = {each.rpartition("::")[0] for each in ids if "::" in each}
    for row, (key, text, pos) in enumerate(zip(ids, nodes.column("label"), nodes.column("pos"))):
        place = nodes.place(row)
        label = _parse(text, place, on_edge=False)
        if label.init:
            model.setup.append((label.init, place))
        if key not in connected and (key in groups or not label.name):
            continue  # a frame around vertices, or a comment
        if label.name.lower() == "start":
            if model.start:
                raise EventGraphError(f"{place}: a second Start vertex; a model can have only one")
            model.start = key
        x, _, y = pos.partition(",")
        actions = [label.actions] if label.actions else []
        model.vertices.append(
            Vertex(key, place, label.name, label.shared, actions, label.blocked, point(x, y))
        )
    return join([model], nodes.file)


@dataclass
class _Label:
    name: str = ""
    guard: str = ""
    actions: str = ""
    init: str = ""
    shared: str = ""
    weight: str = ""
    blocked: bool = False


def _parse(text: str, place: str, on_edge: bool) -> _Label:
    """The fields may come in any order, but never inside a statement."""
    text = _COMMENT.sub(lambda match: match[1] or " ", text)
    label, at, part = _Label(), 0, "name"
    parts: dict[str, list[str]] = {"name": [], "actions": [], "init": []}
    while (at := _end_of(_SPACE, text, at)) < len(text):
        if field := _FIELD.match(text, at):
            at = field.end()
            label.blocked |= bool(field["blocked"])
            label.shared = field["shared"] or label.shared
            label.weight = field["number"] if field["weight"] else label.weight
            if field["init"] and on_edge:
                raise EventGraphError(f"{place}: INIT belongs on a vertex; on an edge, write /")
            part = "init" if field["init"] else "actions" if field["actions"] else part
        elif text[at] == "[" and on_edge:
            if label.guard:
                raise EventGraphError(
                    f"{place}: {shown(text[:100])} has two guards; join them with &&"
                )
            end = _closing_bracket(text, at, place)
            label.guard, at = text[at + 1 : end].strip(), end + 1
        else:
            end = _end_of(_WORD if part == "name" else _STATEMENT, text, at)
            parts[part].append(text[at:end])
            at = end
    label.name = " ".join("".join(parts["name"]).split())
    label.actions, label.init = ("".join(parts[key]).strip() for key in ("actions", "init"))
    return label


def _end_of(pattern: re.Pattern[str], text: str, at: int) -> int:
    match = pattern.match(text, at)
    return match.end() if match else at


def _closing_bracket(text: str, at: int, place: str) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(text, at):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.start()
    raise EventGraphError(f"{place}: the guard in {shown(text[:100])} has no closing ]")

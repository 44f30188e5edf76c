"""DOT, through Graphviz's own parser."""

import html
import re
from collections.abc import Iterator
from typing import Any

from eventwalk._errors import EventGraphError
from eventwalk._files.document import NODE_ATTRIBUTES, Document
from eventwalk._files.dot_mending import mended
from eventwalk._files.graphviz import GraphvizError, label, parsed, quoted
from eventwalk._files.sheet import Sheet
from eventwalk._files.text import at_line
from eventwalk._model.labels import label_of
from eventwalk._model.ops import VOCABULARY
from eventwalk._model.spelling import DOT_STARTS, spell


def read(text: str, file: str) -> Document:
    try:
        with parsed(mended(text, file)) as graph:
            return _document(graph.handle, file)
    except GraphvizError as error:
        near = re.search(r"near .*", str(error))
        fault = f"DOT syntax error {near[0][:60] if near else ''}".strip()
        raise EventGraphError(f"{at_line(file, error.line)}: {fault}") from None


def _document(graph: Any, file: str) -> Document:
    # pygraphviz's own node and edge objects cost several times as much.
    from pygraphviz import graphviz as gv

    def chain(first: Any, following: Any, *start: Any) -> Iterator[Any]:
        try:
            each = first(graph, *start)
            while each:
                yield each
                each = following(graph, each)
        except StopIteration:
            return

    def symbols(kind: int, known: set[str]) -> dict[str, Any]:
        declared = chain(
            lambda g: gv.agnxtattr(g, kind, None), lambda g, s: gv.agnxtattr(g, kind, s)
        )
        return {name: s for s in declared if (name := _text(gv.agattrname(s)).lower()) in known}

    document, directed = Document.empty(file), bool(gv.agisdirected(graph))
    on_nodes, on_edges = symbols(gv.AGNODE, NODE_ATTRIBUTES), symbols(gv.AGEDGE, {"weight"})
    for node in chain(gv.agfstnode, gv.agnxtnode):
        name = _text(gv.agnameof(node))
        attributes = {key: _text(gv.agxget(node, symbol)) for key, symbol in on_nodes.items()}
        if "label" in attributes:
            attributes["label"] = _as_drawn(attributes["label"], name)
        document.add_node(name, attributes)
        for edge in chain(gv.agfstout, gv.agnxtout, node):
            attributes = {key: _text(gv.agxget(edge, symbol)) for key, symbol in on_edges.items()}
            document.add_edge(name, _text(gv.agnameof(gv.aghead(edge))), directed, attributes)
    return document


def _text(raw: bytes | str | None) -> str:
    text = raw.decode(errors="replace") if isinstance(raw, bytes) else raw or ""
    return re.sub(
        r"&#(\d{1,2});|&\w+;", lambda m: chr(int(m[1])) if m[1] else html.unescape(m[0]), text
    )


def _as_drawn(text: str, name: str) -> str:
    escapes = {"N": name, "n": " ", "l": " ", "r": " ", "\\": "\\"}
    return re.sub(r"\\(.)", lambda match: escapes.get(match[1], match[0]), text)


def write(sheet: Sheet) -> Iterator[str]:
    ids = list(map(quoted, sheet.ids(DOT_STARTS)))
    yield "digraph {\n" if sheet.directed else "graph {\n"
    for name, values in zip(ids, sheet.nodes()):
        drawn = values.pop("label", "")
        if "item" in values:
            drawn = label_of(VOCABULARY[values["op"]], values["item"])
        parts = [f"label={label(drawn)}"] if drawn else []
        if "x" in values:
            parts.append(f'pos="{values.pop("x")},{values.pop("y")}"')
        parts += [f"{key}={quoted(spell(value))}" for key, value in values.items()]
        yield f"  {name} [{', '.join(parts)}]\n" if parts else f"  {name}\n"
    link = "->" if sheet.directed else "--"
    for source, target, weight in sheet.edges(ids):
        end = "" if weight is None else f' [weight="{weight}"]'
        yield f"  {source} {link} {target}{end}\n"
    yield "}\n"

"""DOT: what its ids and labels mean, and writing it."""

import gc
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from eventwalk._files.formats.document import Document
from eventwalk._files.formats.dot_strings import label, quoted
from eventwalk._files.formats.dot_syntax import Attributes, parse
from eventwalk._files.formats.dot_tokens import Html
from eventwalk._files.formats.export import Export, Parts
from eventwalk._files.formats.references import decoded
from eventwalk._model.labels import label_of
from eventwalk._model.ops import VOCABULARY
from eventwalk._model.spelling import DOT_STARTS, read_text, spell, spell_text

_ESCAPES = {"n": "\n", "l": "\n", "r": "\n", "\\": "\\"}
_ESCAPE = re.compile(r"\\(.)|\r\n?")
_TAG = re.compile(r"<(/?\w*)[^<>]*>")
_TAG_TEXT = {"br": "\n", "/tr": "\n", "/td": " "}


@contextmanager
def _without_collection() -> Iterator[None]:
    """The collector would search a large file's nodes and edges again and again, in vain."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_without_collection()
def read(text: str, file: str) -> Document:
    graph, document = parse(text, file), Document.empty(file)
    names = _names([node.id for node in graph.nodes])
    for node, name in zip(graph.nodes, names):
        given = node.attributes
        if isinstance(node.id, Html) and given.get("label", r"\N") == r"\N":
            given = given | {"label": node.id}
        document.add_node(name, _values(given, {"G": graph.name, "N": node.id}), node.line)
    link = "->" if graph.directed else "--"
    for edge in graph.edges:
        tail, head, given = edge.tail, edge.head, edge.attributes
        if given:
            whole = f"{tail.id}{link}{head.id}"
            given = _values(given, {"G": graph.name, "T": tail.id, "H": head.id, "E": whole})
        document.add_edge(names[tail.number], names[head.number], graph.directed, given, edge.line)
    return document


def _names(ids: list[str]) -> list[str]:
    """A cell for each id. Ids that would merge keep their spaces, and then their references."""
    cells = [str(raw) if isinstance(raw, Html) else decoded(raw) for raw in ids]
    cells = [cell if cell.strip() else spell_text(cell) for cell in cells]
    while len(uses := Counter(map(read_text, cells))) < len(cells):
        for index, (raw, cell) in enumerate(zip(ids, cells)):
            if uses[read_text(cell)] > 1 and cell != (verbatim := spell_text(str(raw))):
                spaced = spell_text(decoded(raw))
                cells[index] = verbatim if cell == spaced else spaced
    return cells


def _values(given: Attributes, names: dict[str, str]) -> Attributes:
    """`names` has what a backslash and a capital letter stand for in a label."""
    values = {}
    for key, value in given.items():
        if isinstance(value, Html):
            value = _without_markup(value)
        elif ("\\" in value or "\r" in value) and key.lower().endswith("label"):
            value = _as_drawn(value, _ESCAPES | names)
        values[key] = decoded(value)
    return values


def _as_drawn(text: str, escapes: dict[str, str]) -> str:
    drawn = _ESCAPE.sub(lambda match: escapes.get(match[1], match[0]) if match[1] else "\n", text)
    return drawn.removesuffix("\n")


def _without_markup(markup: str) -> str:
    text = _TAG.sub(lambda tag: _TAG_TEXT.get(tag[1].lower(), ""), " ".join(markup.split()))
    return "\n".join(" ".join(line.split()) for line in text.split("\n") if line.strip())


def write(export: Export) -> Parts:
    ids = list(map(quoted, export.ids(DOT_STARTS)))
    yield "digraph {\n" if export.directed else "graph {\n"
    for name, values in zip(ids, export.nodes()):
        drawn = values.pop("label", "")
        if "item" in values:
            drawn = label_of(VOCABULARY[values["op"]], values["item"])
        parts = [f"label={label(drawn)}"] if drawn else []
        if "x" in values:
            parts.append(f'pos="{values.pop("x")},{values.pop("y")}"')
        parts += [f"{key}={quoted(spell(value))}" for key, value in values.items()]
        yield f"  {name} [{', '.join(parts)}]\n" if parts else f"  {name}\n"
    yield from export.edges(
        ids,
        f"  SOURCE {'->' if export.directed else '--'} TARGET",
        lambda weight: "" if weight is None else f' [weight="{weight}"]',
    )
    yield "}\n"

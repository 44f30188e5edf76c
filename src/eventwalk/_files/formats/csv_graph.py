"""A graph as a node table and an edge table, as Gephi keeps them."""

import re
from collections.abc import Iterator

from eventwalk._errors import EventGraphError, warn
from eventwalk._files.formats.document import EDGE_ATTRIBUTES, NODE_ATTRIBUTES, Document
from eventwalk._files.formats.export import Export
from eventwalk._files.tables.delimited import (
    Layout,
    find_header,
    first_rows,
    item_cell,
    quoted,
    read_table,
)
from eventwalk._files.tables.rows import Rows
from eventwalk._files.text.reading import at_line, line_of
from eventwalk._model.spelling import FORMULA_STARTS

_EDGE_COLUMNS = ("source", "target", "weight", "type")


def _edge_header(text: str) -> Layout | None:
    return find_header(text, _EDGE_COLUMNS, lambda names: {"source", "target"} <= names)


def _node_header(text: str) -> Layout | None:
    return find_header(
        text,
        NODE_ATTRIBUTES,
        lambda names: bool(names & {"id", "op", "label"}) or {"x", "y"} <= names,
    )


def is_edge_table(text: str) -> bool:
    header = _edge_header(text)
    return header is not None and "op" not in header.names


def read_nodes(text: str, file: str, decimal: str | None) -> Rows:
    layout = _node_header(text)
    if layout is None:
        raise EventGraphError(
            f"{file} is in no graph format that we know, and has no header such as id,op,item"
        )
    nodes = read_table(text, file, layout, {name: name for name in NODE_ATTRIBUTES}, decimal)
    if "id" not in nodes.columns and len(nodes):
        for empty in re.finditer(r"(?<=[\r\n])[,;\t]+(?=[\r\n])", text):
            if nodes.lines[0] < (line := line_of(text, empty.start())) < nodes.lines[-1]:
                warn(
                    f"{at_line(file, line)}: an empty row is skipped; "
                    "for a node with no event, write the op none"
                )
                break
    return nodes


def read_edges(text: str, file: str, decimal: str | None) -> Rows:
    layout = _edge_header(text)
    for line, delimiter, cells in [] if layout else first_rows(text)[:4]:
        if len(cells) == 2:
            layout = Layout(delimiter, ["source", "target"], line - 1)
    if layout is None:
        raise EventGraphError(f"{file}: an edge table needs the columns source and target")
    others = [name for name in EDGE_ATTRIBUTES if layout.names.count(name) == 1]
    return read_table(text, file, layout, {n: n for n in (*_EDGE_COLUMNS, *others)}, decimal)


def from_edges_alone(edges: Rows) -> Document:
    """The nodes are the ends of the edges, in order of appearance."""
    nodes, seen = Rows(edges.file), set()
    for line, *ends in zip(edges.lines, edges.column("source"), edges.column("target")):
        for end in ends:
            if end.strip() and end.strip() not in seen:
                seen.add(end.strip())
                nodes.add({"id": end}, line)
    return Document(nodes, edges)


def write_nodes(export: Export, delimiter: str) -> Iterator[str]:
    yield delimiter.join(["id", *export.columns]) + "\n"
    for name, *values in zip(export.ids(FORMULA_STARTS), *export.columns.values()):
        yield delimiter.join([quoted(name), *map(item_cell, values)]) + "\n"


def write_edges(export: Export, delimiter: str) -> Iterator[str]:
    kind = "Directed" if export.directed else "Undirected"
    yield delimiter.join(["source", "target", "type"] + ["weight"] * bool(export.weights)) + "\n"
    for source, target, weight in export.edges(list(map(quoted, export.ids(FORMULA_STARTS)))):
        end = "" if weight is None else f"{delimiter}{weight}"
        yield f"{source}{delimiter}{target}{delimiter}{kind}{end}\n"

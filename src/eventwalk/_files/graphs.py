"""Reading and writing a graph in any format."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from eventwalk._errors import EventGraphError, choice
from eventwalk._files import csv_graph, dot, gexf, gml, graphml, node_link
from eventwalk._files.cells import Locale
from eventwalk._files.decimals import DECIMALS
from eventwalk._files.document import Document, Rows, to_graph
from eventwalk._files.output import write_all
from eventwalk._files.sheet import Sheet
from eventwalk._files.text import FilePath, extension, file_name, read_text_file
from eventwalk._model.graph import EventGraph, require_graph
from eventwalk._model.ops import vocabulary_with

_MODULES: dict[str, Any] = {
    "graphml": graphml,
    "dot": dot,
    "gml": gml,
    "gexf": gexf,
    "json": node_link,
}
FORMATS = (*_MODULES, "csv")
_EXTENSIONS = {**{name: name for name in FORMATS}, "gv": "dot", "tsv": "csv"}
_COMMENTS = r"(?:\s|(?://|#)[^\r\n]*|/\*.*?\*/)*+"
_SIGNATURES = {
    "gexf": r"\s*<.*?<?gexf[\s>]",
    "graphml": r"\s*<",
    "json": r"\s*[{\[]",
    "dot": rf"{_COMMENTS}(?:strict\s+)?(?:di)?graph\b[^\[{{,;]*\{{",
    "gml": rf'{_COMMENTS}(?:\w+\s+(?:"[^"]*"|[\w.]+){_COMMENTS})*+graph\s*\[',
}


def read(
    path: FilePath,
    edges: FilePath | None = None,
    *,
    shape: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    op_map: Mapping[str, str] | None = None,
) -> EventGraph:
    """Read GraphML, DOT, GML, GEXF, node-link JSON or CSV, gzipped or not.

    The format goes by extension, or else by content. A CSV node table takes an edge table in
    `edges`, or a `shape` (``"cycle"`` or ``"path"``) that joins its rows in order. `decimal`
    (``"point"`` or ``"comma"``) settles ambiguous numbers, and `op_map` adds words for ops.
    """
    file, vocabulary = file_name(path), vocabulary_with(op_map)
    decimal = decimal and choice(decimal, "decimal mark", DECIMALS)
    text = read_text_file(path, encoding)
    format = choice(format, "format", FORMATS) if format else _format_of(path, text)
    if format == "csv":
        return to_graph(_tables(text, path, edges, shape, encoding, decimal), vocabulary)
    if edges or shape:
        raise EventGraphError(f"{file} has its own edges; --edges and --shape are for node tables")
    document = _MODULES[format].read(text, file)
    document.nodes.locale = document.edges.locale = Locale(decimal)
    return to_graph(document, vocabulary)


def _format_of(path: FilePath, text: str) -> str:
    matching = (f for f, sign in _SIGNATURES.items() if re.match(sign, text[:20_000], re.S | re.I))
    return _EXTENSIONS.get(extension(path)) or next(matching, "csv")


def _tables(
    text: str,
    path: FilePath,
    edges: FilePath | None,
    shape: str | None,
    encoding: str | None,
    decimal: str | None,
) -> Document:
    file = file_name(path)
    if edges and shape:
        raise EventGraphError("give either --edges or --shape, not both")
    if not edges and not shape and csv_graph.is_edge_table(text):
        return csv_graph.from_edges_alone(csv_graph.read_edges(text, file, decimal))
    nodes = csv_graph.read_nodes(text, file, decimal)
    if shape:
        return Document(nodes, Rows(file), choice(shape, "shape", ("cycle", "path")))
    edges = edges or edge_table_beside(path)
    if edges == edge_table_beside(path) and not Path(edges).is_file():
        raise EventGraphError(
            f"{file} is a node table; give --edges FILE, or --shape cycle or path"
        )
    edge_text = read_text_file(edges, encoding)
    return Document(nodes, csv_graph.read_edges(edge_text, file_name(edges), decimal))


def edge_table_beside(path: FilePath) -> Path:
    """g.csv has its edges in g.edges.csv."""
    return Path(
        re.sub(r"(\.[ct]sv)?(\.gz)?$", r".edges\g<0>", file_name(path), count=1, flags=re.I)
    )


def write(
    graph: EventGraph, path: FilePath, edges: FilePath | None = None, *, format: str | None = None
) -> None:
    """Write a graph, in the format that the extension names. ``.gz`` after it compresses.

    CSV is two files. The edges of ``g.csv`` go to `edges`, or else to ``g.edges.csv``, where `read`
    will look for them.
    """
    require_graph(graph)
    write_sheet(Sheet.of_graph(graph), path, edges, format)


def output_format(path: FilePath, format: str | None) -> str:
    format = format or ("dot" if path == "-" else _EXTENSIONS.get(extension(path)))
    if format is None:
        known = ", ".join(f".{name}" for name in FORMATS)
        raise EventGraphError(f"cannot tell a format from the name {file_name(path)}; use {known}")
    return choice(format, "format", FORMATS)


def write_sheet(sheet: Sheet, path: FilePath, edges: FilePath | None, format: str | None) -> None:
    format = output_format(path, format)
    if format != "csv":
        if edges:
            raise EventGraphError(f"{format} keeps its edges in the same file")
        write_all({path: _MODULES[format].write(sheet)})
    elif path == "-" or (edges and Path(edges).resolve() == Path(path).resolve()):
        raise EventGraphError("CSV needs two files, one for the nodes and one for the edges")
    else:
        edges = edges or edge_table_beside(path)
        write_all({path: csv_graph.write_nodes(sheet), edges: csv_graph.write_edges(sheet)})

"""Reading and writing a graph in any format."""

import re
from pathlib import Path
from typing import Any, Literal, get_args

from eventwalk._errors import EventGraphError, option, optional_choice
from eventwalk._files.formats import csv_graph, dot, gexf, gml, graphml, node_link
from eventwalk._files.formats.document import Document
from eventwalk._files.formats.export import Export
from eventwalk._files.machines import graphwalker_json, mermaid
from eventwalk._files.machines.refusals import refuse_foreign
from eventwalk._files.tables.cells import Locale
from eventwalk._files.tables.decimals import DECIMALS
from eventwalk._files.tables.delimited import delimiter_of
from eventwalk._files.tables.rows import Rows
from eventwalk._files.text.paths import FilePath, extension, file_name, packing, status
from eventwalk._files.text.reading import BLOCK, read_text_file
from eventwalk._files.text.writing import write_all
from eventwalk._machines import Outline
from eventwalk._model.graph import Graph

_MODULES: dict[str, Any] = {
    "graphml": graphml,
    "dot": dot,
    "gml": gml,
    "gexf": gexf,
    "json": node_link,
}
Format = Literal["graphml", "dot", "gml", "gexf", "json", "csv"]
FORMATS = get_args(Format)
MachineFormat = Literal[Format, "mermaid"]
_EXTENSIONS = {**{name: name for name in FORMATS}, "gv": "dot", "tsv": "csv"}
_COMMENT = re.compile(r'("[^"]*")|(?://|#)[^\r\n]*|/\*.*?(?:\*/|\Z)', re.S)
_SIGNATURES = {
    "gexf": r"\s*<.*?<?gexf[\s>]",
    "graphml": r"\s*<",
    "json": r"\s*[{\[]",
    "dot": r"\s*(?:strict\s+)?(?:di)?graph\b[^\[{,;]*\{",
    "gml": r'\s*(?:\w+\s+(?:""\s*|[\w.+-]+\s+))*graph\s*\[',
}


def read_source(
    path: FilePath,
    edges: FilePath | None = None,
    *,
    shape: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Document | Outline:
    """What a file says: an outline if its format is only for machines."""
    file = file_name(path)
    decimal = optional_choice(decimal, "decimal mark", DECIMALS)
    shape = optional_choice(shape, "shape", ("cycle", "path"))
    format = optional_choice(format, "format", get_args(MachineFormat))
    if edges is not None:
        file_name(edges)
    text = read_text_file(path, encoding)
    format = format or _format_of(path, text)
    if format == "csv":
        return _tables(text, path, edges, shape, encoding, decimal)
    if edges or shape:
        raise EventGraphError(
            f"{file} has its own edges; {option('edges')} and {option('shape')} are for node tables"
        )
    if format == "mermaid":
        return mermaid.read(text, file)
    if format == "json" and graphwalker_json.is_model(text):
        return graphwalker_json.read(text, file)
    document = _MODULES[format].read(text, file)
    document.nodes.locale = document.edges.locale = Locale(decimal)
    return document


def _format_of(path: FilePath, text: str) -> str:
    refuse_foreign(text, file_name(path))
    if extension(path) in _EXTENSIONS:
        return _EXTENSIONS[extension(path)]
    if extension(path) in ("mmd", "mermaid", "md") or mermaid.holds_diagram(text):
        return "mermaid"
    bare = _COMMENT.sub(lambda match: '""' if match[1] else " ", text[:BLOCK])[:20_000]
    return next((f for f, sign in _SIGNATURES.items() if re.match(sign, bare, re.S | re.I)), "csv")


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
        raise EventGraphError(f"give either {option('edges')} or {option('shape')}, not both")
    if not edges and not shape and csv_graph.is_edge_table(text):
        return csv_graph.from_edges_alone(csv_graph.read_edges(text, file, decimal))
    nodes = csv_graph.read_nodes(text, file, decimal)
    if shape:
        return Document(nodes, Rows(file), shape)
    edges = edges or edge_table_beside(path)
    if edges == edge_table_beside(path) and not status(edges):
        raise EventGraphError(
            f"{file} is a node table; give {option('edges', 'FILE')}, "
            f"or {option('shape', 'cycle')} or {option('shape', 'path')}"
        )
    edge_text = read_text_file(edges, encoding)
    return Document(nodes, csv_graph.read_edges(edge_text, file_name(edges), decimal))


def edge_table_beside(path: FilePath) -> Path:
    """g.csv has its edges in g.edges.csv."""
    ending = rf"(\.[ct]sv)?(\.{packing(path) or 'gz'})?$"
    return Path(re.sub(ending, r".edges\g<0>", file_name(path), count=1, flags=re.I))


def write_graph(
    graph: Graph, path: FilePath, edges: FilePath | None = None, *, format: str | None = None
) -> None:
    write_export(Export.of_graph(graph), path, edges, format)


def output_format(path: FilePath, format: str | None) -> str:
    named = _EXTENSIONS.get(extension(path))
    format = optional_choice(format, "format", FORMATS) or ("dot" if path == "-" else named)
    if format is None:
        known = ", ".join(f".{name}" for name in FORMATS)
        raise EventGraphError(f"cannot tell a format from the name {file_name(path)}; use {known}")
    return format


def files_of(path: FilePath, edges: FilePath | None, format: str | None) -> list[FilePath]:
    """All that writing a graph to this path would replace."""
    if edges is not None:
        file_name(edges)
    if (format := output_format(path, format)) == "csv":
        if path == "-":
            raise EventGraphError("CSV needs two files, one for the nodes and one for the edges")
        return [path, edges or edge_table_beside(path)]
    if edges:
        raise EventGraphError(f"{format} keeps its edges in the same file")
    return [path]


def write_export(
    export: Export, path: FilePath, edges: FilePath | None, format: str | None
) -> None:
    path, *others = files_of(path, edges, format)
    if not others:
        write_all([(path, _MODULES[output_format(path, format)].write(export))])
        return
    node_table = csv_graph.write_nodes(export, delimiter_of(path))
    edge_table = csv_graph.write_edges(export, delimiter_of(others[0]))
    write_all([(path, node_table), (others[0], edge_table)])

"""Reading and writing a graph in any format."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, get_args

from eventwalk._errors import EventGraphError, option, optional_choice, truth
from eventwalk._files.formats import (
    csv_graph,
    dot,
    edge_list,
    gexf,
    gml,
    graphml,
    matrix_market,
    node_link,
)
from eventwalk._files.formats.document import Document
from eventwalk._files.formats.edge_layout import Column
from eventwalk._files.formats.export import Export
from eventwalk._files.machines import graphwalker_json, mermaid
from eventwalk._files.machines.refusals import refuse_foreign
from eventwalk._files.tables.cells import ItemKind, Locale
from eventwalk._files.tables.decimals import DECIMALS
from eventwalk._files.tables.delimited import delimiter_of
from eventwalk._files.tables.rows import Rows
from eventwalk._files.text.paths import FilePath, extension, file_name, packing, status
from eventwalk._files.text.reading import BLOCK, read_text_file
from eventwalk._files.text.writing import write_all
from eventwalk._files.unread import refuse_unread
from eventwalk._machines import Outline
from eventwalk._model.graph import Graph
from eventwalk._progress import progress

_MODULES: dict[str, Any] = {
    "graphml": graphml,
    "dot": dot,
    "gml": gml,
    "gexf": gexf,
    "json": node_link,
    "mtx": matrix_market,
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
    items: str | None = None,
    source_column: Column | None = None,
    target_column: Column | None = None,
    directed: bool = False,
) -> Document | Outline:
    """What a file says: an outline if its format is only for machines."""
    file, directed = file_name(path), truth(directed, "directed")
    decimal = optional_choice(decimal, "decimal mark", DECIMALS)
    items = optional_choice(items, "kind of items", get_args(ItemKind))
    shape = optional_choice(shape, "shape", ("cycle", "path"))
    format = optional_choice(format, "format", get_args(MachineFormat))
    ends = _end_columns(source_column, target_column)
    if edges is not None:
        file_name(edges)
    if shape and (edges or ends or directed):
        other = option("edges" if edges else "source_column" if ends else "directed")
        raise EventGraphError(f"give either {other} or {option('shape')}, not both")
    text = read_text_file(path, encoding)
    format = format or _format_of(path, text)
    if format == "csv":
        document = _tables(text, path, edges, shape, encoding, decimal, ends)
    elif edges or shape or ends:
        wrong = option("edges" if edges else "shape" if shape else "source_column")
        raise EventGraphError(f"{file} has its own edges; {wrong} is for tables")
    elif format == "mermaid":
        return mermaid.read(text, file)
    elif format == "json" and graphwalker_json.is_model(text):
        return graphwalker_json.read(text, file)
    else:
        document = _MODULES[format].read(text, file)
        document.nodes.locale = document.edges.locale = Locale(decimal, is_table=False)
    document.nodes.locale = replace(document.nodes.locale, items=items)
    document.label_by_names()
    if directed:
        edge_list.make_directed(document.edges)
    return document


def _end_columns(source: Any, target: Any) -> tuple[Column, Column] | None:
    if source is None and target is None:
        return None
    if not all(type(column) in (str, int) for column in (source, target)):
        raise EventGraphError(
            f"give both {option('source_column')} and {option('target_column')}, each as a name "
            "or a number from 1"
        )
    return source, target


def _format_of(path: FilePath, text: str) -> str:
    refuse_foreign(text, file_name(path))
    refuse_unread(text, file_name(path), extension(path))
    if extension(path) == "mtx" or re.match(r"\s*%+MatrixMarket", text, re.I):
        return "mtx"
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
    ends: tuple[Column, Column] | None,
) -> Document:
    file, beside = file_name(path), edge_table_beside(path)
    if shape:
        return Document(csv_graph.read_nodes(text, file, decimal, None), Rows(file), shape)
    if not edges and (not status(beside) if ends else csv_graph.is_edge_table(text)):
        return edge_list.from_edges_alone(edge_list.read_edges(text, file, decimal, ends))
    if not edges and not status(beside):
        raise EventGraphError(
            f"{file} is a node table; give {option('edges', 'FILE')}, "
            f"or {option('shape', 'cycle')} or {option('shape', 'path')}"
        )
    edges = edges or beside
    rows = edge_list.read_edges(read_text_file(edges, encoding), file_name(edges), decimal, ends)
    return Document(csv_graph.read_nodes(text, file, decimal, rows), rows)


def edge_table_beside(path: FilePath) -> Path:
    """g.csv has its edges in g.edges.csv."""
    ending = rf"(\.[ct]sv)?(\.{packing(path) or 'gz'})?$"
    return Path(re.sub(ending, r".edges\g<0>", file_name(path), count=1, flags=re.I))


def write_graph(
    graph: Graph, path: FilePath, edges: FilePath | None = None, *, format: str | None = None
) -> None:
    with progress("preparing to write"):
        export = Export.of_graph(graph)
    write_export(export, path, edges, format)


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
    size = export.names.size + len(export.tails)
    with progress(
        f"writing {Path(file_name(path)).name}", size, "nodes and edges"
    ) as export.advanced:
        if not others:
            write_all([(path, _MODULES[output_format(path, format)].write(export))])
            return
        node_table = csv_graph.write_nodes(export, delimiter_of(path))
        edge_table = csv_graph.write_edges(export, delimiter_of(others[0]))
        write_all([(path, node_table), (others[0], edge_table)])

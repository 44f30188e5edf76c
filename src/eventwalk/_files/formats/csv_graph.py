"""A graph as a node table and an edge table, as Gephi keeps them."""

import re
from dataclasses import replace

import numpy as np

from eventwalk._errors import EventGraphError, shown, warn
from eventwalk._files.formats.document import NODE_ATTRIBUTES
from eventwalk._files.formats.edge_layout import header_of
from eventwalk._files.formats.export import Export, Parts
from eventwalk._files.tables.delimited import (
    Layout,
    find_header,
    read_table,
)
from eventwalk._files.tables.joiner import join_rows
from eventwalk._files.tables.rows import Rows
from eventwalk._files.tables.spelt_columns import item_cells
from eventwalk._files.text.reading import at_line, line_of
from eventwalk._model.arrays import slices

# What a column of ids may be called, if none is called id. pandas and R leave it unnamed.
_SURE_ID = re.compile(r"(?:node|vertex)[ _.-]?(?:id|name|key)?|_id|.*:id|unnamed: 0")
_LIKELY_ID = re.compile(r".*id|index|name|label")
_OTHER_IDS = ("node_id", "nodeid", "node id", "vertex", "name", "_id")


def _node_header(text: str) -> Layout | None:
    def accepts(names: set[str]) -> bool:
        return bool(names & {"id", "op", "label"}) or {"x", "y"} <= names

    return find_header(text, NODE_ATTRIBUTES, accepts)


def is_edge_table(text: str) -> bool:
    """If it is a table at all."""
    nodes = _node_header(text)
    edges = header_of(text, sure=bool(nodes and {"id", "op"} & set(nodes.names)))
    return bool(edges and "op" not in edges.names) or not nodes


def read_nodes(text: str, file: str, decimal: str | None, edges: Rows | None) -> Rows:
    layout = _node_header(text) or find_header(text, _OTHER_IDS, bool)
    if layout is None:
        raise EventGraphError(f"{file}: a node table needs a header, such as id,op,item")
    wanted = {name: name for name in NODE_ATTRIBUTES}
    if "id" in layout.names:
        wanted |= {"name": "name"} if layout.names.count("name") == 1 else {}
        return read_table(text, file, layout, wanted, decimal)
    names = [name if index or name else "unnamed: 0" for index, name in enumerate(layout.names)]
    wanted |= {name: name for name in names if name and names.count(name) == 1}
    nodes = read_table(text, file, replace(layout, names=names), wanted, decimal)
    columns = {name: nodes.columns[name] for name in names if name in nodes.columns}
    nodes.columns = {name: columns[name] for name in columns.keys() & {*NODE_ATTRIBUTES, "name"}}
    if len(nodes) and (ids := _ids_among(columns, file, edges)):
        nodes.columns["id"] = ids
    elif len(nodes):
        _warn_of_empty_row(text, nodes)
    return nodes


def _ids_among(columns: dict[str, list[str]], file: str, edges: Rows | None) -> list[str] | None:
    """The column that names the nodes, unless their row numbers do."""
    size = len(next(iter(columns.values())))
    distinct = {
        name: (cells, found)
        for name, cells in columns.items()
        if name not in NODE_ATTRIBUTES - {"label"}
        and len(found := set(map(str.strip, cells)) - {""}) == size
    }
    # An index that was saved by mistake yields to a column that was named.
    ranked = sorted(distinct, key=lambda n: (not _SURE_ID.fullmatch(n), n == "unnamed: 0"))
    sure = [name for name in ranked if _SURE_ID.fullmatch(name)]
    if edges is None:
        return distinct[sure[0]][0] if sure else None
    cells = {*edges.column("source"), *edges.column("target")}
    ends = {cell.strip().removesuffix(".0") for cell in cells} - {""}
    fitting = [name for name in ranked if ends <= distinct[name][1]]
    by_rows = ends <= set(map(str, range(size)))
    likely = [name for name in fitting if name in sure or _LIKELY_ID.fullmatch(name)]
    name = next(iter(likely if by_rows else likely or fitting or sure), None)
    if name is None:
        if doubted := fitting or sure:
            warn(
                f"{file}: the nodes are the rows, counted from 0; if the column "
                f"{shown(doubted[0])} names them, call it id"
            )
        return None
    if name not in sure:
        warn(f"{file} has no column id, so the column {shown(name)} names the nodes")
    return distinct[name][0]


def _warn_of_empty_row(text: str, nodes: Rows) -> None:
    for empty in re.finditer(r"(?<=[\r\n])[,;\t]+(?=[\r\n])", text):
        if nodes.lines[0] < (line := line_of(text, empty.start())) < nodes.lines[-1]:
            warn(
                f"{at_line(nodes.file, line)}: an empty row is skipped; "
                "for a node with no event, write the op none"
            )
            return


def write_nodes(export: Export, delimiter: str) -> Parts:
    yield delimiter.join(["id", *export.columns]) + "\n"
    ids = export.id_cells
    columns = [(item_cells(values), picks) for values, picks in export.columns.values()]
    for rows in slices(export.names.size):
        positions = np.arange(rows.start, rows.stop)
        yield join_rows([(ids, positions), *((c, picks[rows]) for c, picks in columns)], delimiter)
        export.advanced(len(positions))


def write_edges(export: Export, delimiter: str) -> Parts:
    kind = "Directed" if export.directed else "Undirected"
    weighted = export.weights is not None
    yield delimiter.join(["source", "target", "type"] + ["weight"] * weighted) + "\n"
    yield from export.edges(
        export.id_cells,
        delimiter.join(["SOURCE", "TARGET", kind]),
        lambda weight: "" if weight is None else f"{delimiter}{weight}",
    )

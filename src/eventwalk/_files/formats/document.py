"""What every graph format reads into, and the one validation that makes it a graph."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from eventwalk._building import assemble, line_edges
from eventwalk._errors import EventGraphError, shown
from eventwalk._files.tables.cells import read_floats, read_names
from eventwalk._files.tables.event_columns import ATTRIBUTES, read_events
from eventwalk._files.tables.rows import Rows
from eventwalk._model.arrays import Array, first, first_equal
from eventwalk._model.doubts import BEHAVIOR, warn_of_dropped
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.labels import split_label
from eventwalk._model.names import Names

_POSITIONS = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))
NODE_ATTRIBUTES = {"id", "pos", *ATTRIBUTES, *(name for pair in _POSITIONS for name in pair)}
EDGE_ATTRIBUTES = {"weight", "name", "xlabel", *BEHAVIOR}
# Only a machine has a use for these.
_ALL_NODE_ATTRIBUTES = NODE_ATTRIBUTES | {"shape", "style", "name", "action", "actions"}


@dataclass
class Document:
    nodes: Rows  # id, and any of NODE_ATTRIBUTES
    edges: Rows  # source, target, any of EDGE_ATTRIBUTES, and type ("directed")
    shape: str | None = None  # "cycle" or "path", in place of edges
    has_editor_ids: bool = False  # so its author knows the nodes only by their labels

    @classmethod
    def empty(cls, file: str) -> "Document":
        return cls(Rows(file), Rows(file))

    def add_node(self, name: str, attributes: Mapping[str, str], line: int = 0) -> None:
        cells = _known(attributes, _ALL_NODE_ATTRIBUTES)
        if "key" in cells:
            cells.setdefault("item", cells.pop("key"))
        cells["id"] = name
        self.nodes.add(cells, line)

    def add_edge(
        self, source: str, target: str, directed: bool, attributes: Mapping[str, str], line: int = 0
    ) -> None:
        cells = _known(attributes, EDGE_ATTRIBUTES)
        cells["source"], cells["target"], cells["type"] = source, target, "directed" * directed
        self.edges.add(cells, line)

    def label_by_names(self) -> None:
        """igraph and Cytoscape keep in `name` what others keep in `label`."""
        columns = self.nodes.columns
        if "name" in columns and not columns.keys() & {"label", "op"}:
            pairs = zip(self.nodes.column("id"), columns["name"])
            columns["label"] = ["" if split_label(id)[0] else name for id, name in pairs]


def _known(attributes: Mapping[str, str], known: set[str]) -> dict[str, str]:
    if not attributes:
        return {}
    return {
        n: text for key, text in attributes.items() if text and (n := key.strip().lower()) in known
    }


def node_events(nodes: Rows, names: Names, vocabulary: Mapping[str, int]) -> Events:
    def place(row: int) -> str:
        return f"{nodes.place(row)}, node {shown(names[row])}"

    return read_events(nodes.columns, len(nodes), nodes.locale, vocabulary, place)


def edge_weights(edges: Rows) -> Array | None:
    if not any(map(str.strip, edges.columns.get("weight", ()))):
        return None
    return read_floats(edges.columns["weight"], edges.locale, edges.place, "the weight", 1)


def edge_ends(edges: Rows, names: Names) -> tuple[Array, Array]:
    return _ends(edges, "source", names), _ends(edges, "target", names)


def to_graph(document: Document, vocabulary: Mapping[str, int]) -> Graph:
    nodes, edges = document.nodes, document.edges
    names = node_names(nodes).labelled(nodes.columns.get("label", ()))
    events = node_events(nodes, names, vocabulary)
    if document.shape:
        ends = line_edges(len(nodes), document.shape == "cycle")
        return assemble(names, events, *ends, positions=node_positions(nodes))
    weights, (tails, heads) = edge_weights(edges), edge_ends(edges, names)
    marks = {name: edges.columns[name] for name in BEHAVIOR if name in edges.columns}
    warn_of_dropped(
        ((row, dict(zip(marks, cells))) for row, cells in enumerate(zip(*marks.values()))),
        events.items.values,
        lambda row: f"{edges.place(row)}, {names.edge(tails[row], heads[row])}",
    )
    return assemble(
        names,
        events,
        tails,
        heads,
        two_way=two_way_edges(edges),
        weights=weights,
        positions=node_positions(nodes),
        edge_place=edges.place,
    )


def node_names(nodes: Rows) -> Names:
    if not len(nodes):
        raise EventGraphError(f"{nodes.file} has no nodes")
    if "id" not in nodes.columns:
        return Names(len(nodes))
    values = read_names(nodes.columns["id"])
    names = Names(len(nodes), values)
    if values.dtype == object and (row := first(np.equal(values, np.array(None)))) is not None:
        raise EventGraphError(f"{nodes.place(row)}: the node has no id")
    firsts = first_equal(values) if values.dtype == object else names.find(values)
    row = first(firsts != np.arange(len(nodes)))
    if row is not None:
        twin = int(np.flatnonzero(values == values[row])[1])
        raise EventGraphError(f"{nodes.place(twin)}: node {shown(values[row])} is declared twice")
    return names


def _ends(edges: Rows, column: str, names: Names) -> Array:
    given = read_names(edges.column(column), integers=isinstance(names[0], int))
    positions = names.find_once(given)
    if (row := first(positions < 0)) is not None:
        if given[row] is None:
            raise EventGraphError(f"{edges.place(row)}: the edge has no {column}")
        raise names.unknown(given.item(row), f"{edges.place(row)}, the edge's {column}")
    return positions


def two_way_edges(edges: Rows) -> Array | bool:
    if "type" not in edges.columns:
        return True
    kinds = edges.columns["type"]
    two_way = {kind: kind.strip().lower() != "directed" for kind in set(kinds)}
    return np.fromiter(map(two_way.get, kinds), bool, len(kinds))


def node_positions(nodes: Rows) -> Array | None:
    """Positions only help to draw, so any that are missing or odd are no error."""
    pairs = [[nodes.columns.get(name, []) for name in pair] for pair in _POSITIONS]
    if "pos" in nodes.columns:
        parts = [[*cell.strip("()[]! ").split(","), ""] for cell in nodes.columns["pos"]]
        pairs.insert(0, [[part[0] for part in parts], [part[1] for part in parts]])
    for pair in filter(all, pairs):
        with suppress(EventGraphError):
            axes = [read_floats(cells, nodes.locale, nodes.place, "", np.nan) for cells in pair]
            if np.isfinite(axes).all():
                return np.column_stack(axes)
    return None

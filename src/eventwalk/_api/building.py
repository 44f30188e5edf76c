"""Making graphs, reading them, and writing them."""

from collections.abc import Iterable, Mapping
from typing import Any

from eventwalk import _building, _files
from eventwalk._api.graph import EventGraph, graph_record
from eventwalk._building import Family
from eventwalk._files import FilePath, Format, ItemKind


def cycle(events: Iterable[Any]) -> EventGraph:
    """A cycle on the nodes 0, 1, 2, ... An event is a label, a pair ``(op, item)``, or None.

    >>> cycle(["i1", "query(0)", ("delete", 1)])
    <EventGraph: cycle with 3 nodes, 3 edges and 1 item>
    """
    return EventGraph(_building.cycle(events))


def path(events: Iterable[Any]) -> EventGraph:
    """A path on the nodes 0, 1, 2, ... The events are as for `cycle`."""
    return EventGraph(_building.path(events))


def from_arrays(
    edges: Any, ops: Any, items: Any, *, directed: bool = False, weights: Any = None
) -> EventGraph:
    """A graph on the nodes 0, 1, 2, ...

    `edges` has one row of two node positions for each edge. Each node has a word in `ops`
    ("" for no event) and a value in `items`. The arrays are copied.

    >>> from_arrays([[0, 1], [1, 2]], ["insert", "", "delete"], [7, 0, 7])
    <EventGraph: path with 3 nodes, 2 edges and 1 item>
    """
    return EventGraph(_building.from_arrays(edges, ops, items, directed=directed, weights=weights))


def from_networkx(graph: Any) -> EventGraph:
    """An event graph with the same nodes, in the same order.

    A node's event is its attributes ``op`` and ``item`` (or ``key``), or else its ``label``, or
    else its name. Edges may have a ``weight``.

    >>> import networkx as nx
    >>> from_networkx(nx.cycle_graph(["i1", "i2", "d1", "d2"])).event("d2")
    ('delete', 2)
    """
    return EventGraph(_building.from_networkx(graph))


def generate(
    family: Family = "events",
    size: int | None = None,
    *,
    on: EventGraph | None = None,
    items: int | None = None,
    queries: int | None = None,
    seed: int | None = None,
) -> EventGraph:
    """A graph from a family.

    - ``cycle``, ``path``, ``tree``: `size` nodes. ``grid``: `size` × `size` nodes. ``events``: the
      graph `on`. Each of `items` items gets one insert and one delete at random nodes, and
      `queries` other nodes ask for random items. By default each op has a third of the nodes.
    - ``lower-bound``: the paper's path with quadratic certifying walks, for m = `size`.
    - ``mirror``: the paper's cycle i1..im, dm..d1, for m = `size`.
    - ``hamiltonian``: the paper's reduction from Hamiltonian path in the graph `on`.

    With no `size`, the graph is a small example.

    >>> generate("mirror", 3)
    <EventGraph: cycle with 6 nodes, 6 edges and 3 items>
    """
    base = None if on is None else graph_record(on)
    return EventGraph(
        _building.generate(family, size, on=base, items=items, queries=queries, seed=seed)
    )


def read(
    path: FilePath,
    edges: FilePath | None = None,
    *,
    shape: str | None = None,
    format: Format | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    op_map: Mapping[str, str] | None = None,
    items: ItemKind | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    directed: bool = False,
) -> EventGraph:
    """Read GraphML, DOT, GML, GEXF, JSON, Matrix Market, CSV or an edge list, compressed or not.

    The format goes by extension, or else by content. A CSV node table takes an edge table in
    `edges`, or a `shape` (``"cycle"`` or ``"path"``) that joins its rows in order. `decimal`
    (``"point"`` or ``"comma"``) settles ambiguous numbers, and `op_map` adds words for ops.
    `items` (``"text"`` or ``"number"``) overrides our judgement of the items. An edge table's
    columns may be given by name or by number from 1, and with `directed` its rows are arcs.
    """
    return EventGraph(
        _files.read_graph(
            path,
            edges,
            shape=shape,
            format=format,
            encoding=encoding,
            decimal=decimal,
            op_map=op_map,
            items=items,
            source_column=source_column,
            target_column=target_column,
            directed=directed,
        )
    )


def write(
    graph: EventGraph,
    path: FilePath,
    edges: FilePath | None = None,
    *,
    format: Format | None = None,
) -> None:
    """Write a graph, in the format that the extension names. One such as ``.gz`` may follow.

    CSV is two files. The edges of ``g.csv`` go to `edges`, or else to ``g.edges.csv``, where `read`
    will look for them.
    """
    _files.write_graph(graph_record(graph), path, edges, format=format)

"""A graph in JSON. We write networkx's node-link form; its relatives differ only in names."""

import json
from collections.abc import Collection, Iterator
from typing import Any

from eventwalk._errors import EventGraphError, listed, shown, warn
from eventwalk._files.formats.document import NODE_ATTRIBUTES, Document
from eventwalk._files.formats.edge_list import from_edges_alone
from eventwalk._files.formats.edge_names import ends_among
from eventwalk._files.formats.export import Export, Parts
from eventwalk._files.text.reading import at_line, too_deep
from eventwalk._model.spelling import read_number, spell

Entry = dict[str, Any]
# Those of networkx and D3, Cytoscape, graphology, vis.js, JSON Graph Format, Neo4j and graphlib.
_WRAPPERS = ("elements", "graph", "graphs", "data")
_NODE_LISTS = ("nodes", "vertices")
_EDGE_LISTS = ("edges", "links", "relationships", "arcs")
_ATTRIBUTE_HOLDERS = ("data", "attributes", "properties", "metadata", "position", "value")
_IDS = ("id", "_id", "key", "node_id", "v", "name", "label")


class _Number(str):
    """Numbers stay text, to be read by the same rules as in every other format."""


def _float(text: str) -> str:
    """Spelt as we would, so that it stays a number beside text."""
    return text if (number := read_number(text)) is None else spell(number)


def read(text: str, file: str) -> Document:
    try:
        data = json.loads(text, parse_int=_Number, parse_float=_float, parse_constant=str)
    except json.JSONDecodeError as error:
        raise EventGraphError(f"{at_line(file, error.lineno)}: bad JSON: {error.msg}") from None
    except RecursionError:
        raise too_deep(file) from None
    graph, directed = _unwrapped(data, file)
    document, ends = Document.empty(file), list[Any]()
    for edge, pair in _edges(graph, file):
        ends += pair
        one, other = (_text(end, file) for end in pair)
        document.add_edge(one, other, _is_arc(edge, directed), _fields(edge, ("weight",), file))
    given = next((graph[key] for key in _NODE_LISTS if key in graph), None)
    if isinstance(given, dict):
        given = [{**_flat(node), "id": key} for key, node in given.items()]
    if given is None and ends:
        return from_edges_alone(document.edges)
    if not isinstance(given, list):
        raise EventGraphError(f'{file}: a graph in JSON needs a list "nodes" or "edges"')
    nodes = list(map(_flat, given))
    key = _id_key(nodes, ends, file)
    for number, node in enumerate(nodes):
        name = str(number) if key is None else _text(node.get(key), file)
        if key == "key" or (key is None and "name" in node):
            node = node | ({"key": None} if key else {"label": node.get("label", node["name"])})
        document.add_node(name, _fields(node, NODE_ATTRIBUTES, file))
    return document


def _unwrapped(data: Any, file: str) -> tuple[Entry, bool]:
    """The object that holds the lists, and whether an edge is an arc if it does not say."""
    settings: Entry = {}
    while isinstance(data, dict):
        options = data.get("options")
        settings |= data | (options if isinstance(options, dict) else {})
        inner = next((key for key in _WRAPPERS if data.get(key)), None)
        if inner is None or data.keys() & {*_NODE_LISTS, *_EDGE_LISTS}:
            break
        data = data[inner]
        if inner == "graphs" and isinstance(data, list):
            if data[1:]:
                raise EventGraphError(f"{file} holds {len(data)} graphs, but we read exactly one")
            data = data[0]
        if inner.startswith("graph"):
            settings.setdefault("directed", True)  # as JSON Graph Format has it
    if isinstance(data, list):
        is_edge = [not isinstance(e, dict) or bool(ends_among(_flat(e), True)) for e in data]
        nodes = [entry for entry, edge in zip(data, is_edge) if not edge]
        data = {"edges": [entry for entry, edge in zip(data, is_edge) if edge]}
        data |= {"nodes": nodes} if nodes and data["edges"] else {}
    data = data if isinstance(data, dict) else {}
    if "adjacency" in data:
        raise EventGraphError(f'{file} has "adjacency" lists; save it in node-link form')
    if data.get("hyperedges"):
        raise EventGraphError(f"{file}: a walk cannot use a hyperedge")
    # In graphology, an edge of a mixed graph is an arc unless it says otherwise.
    default = "options" in settings and settings.get("type") in ("directed", "mixed")
    return data, settings.get("directed", default) in (True, "1", "true")


def _flat(entry: Any) -> Entry:
    if not isinstance(entry, dict):
        return {"id": entry}
    holders = [held for key in _ATTRIBUTE_HOLDERS if isinstance(held := entry.get(key), dict)]
    return {k: v for held in holders[::-1] for k, v in held.items()} | entry if holders else entry


def _edges(graph: Entry, file: str) -> Iterator[tuple[Entry, list[Any]]]:
    """Each edge's attributes and ends."""
    lists = [key for key in _EDGE_LISTS if graph.get(key)] or [
        key
        for key, value in graph.items()
        if key not in _NODE_LISTS
        and isinstance(value, list)
        and value
        and ends_among(_flat(value[0]))
    ]
    if lists[1:]:
        warn(f"{file}: the edges are those in {shown(lists[0])}, without {listed(lists[1:])}")
    edges, keys = graph[lists[0]] if lists else [], ("source", "target")
    for edge in (
        edges.values() if isinstance(edges, dict) else edges if isinstance(edges, list) else [0]
    ):
        if isinstance(edge, list) and len(edge) in (2, 3):
            extra = edge[2] if edge[2:] else {}
            yield extra if isinstance(extra, dict) else {"weight": extra}, edge[:2]
            continue
        entry = _flat(edge)
        if keys[0] not in entry and keys[1] not in entry:
            if not (found := ends_among(entry)):
                raise EventGraphError(
                    f'{file}: each edge must be an object with "source" and "target"'
                )
            keys = found
        ends = [entry.pop(key, None) for key in keys]
        yield entry, [_end_id(end) if isinstance(end, dict) else end for end in ends]


def _end_id(node: Entry) -> Any:
    return next((node[key] for key in _IDS if key in node), None)


def _is_arc(edge: Entry, default: bool) -> bool:
    if isinstance(said := edge.get("directed"), bool):
        return said
    if arrows := edge.get("arrows"):
        heads = [end for end in ("to", "from") if _has_arrow(arrows, end)]
        return heads == ["to"] or (default and not heads)
    return default and edge.get("undirected") is not True


def _has_arrow(arrows: Any, end: str) -> bool:
    arrow = arrows.get(end) if isinstance(arrows, dict) else end in str(arrows)
    return bool(arrow.get("enabled", True) if isinstance(arrow, dict) else arrow)


def _id_key(nodes: list[Entry], ends: list[Any], file: str) -> str | None:
    """The field by which the edges name the nodes; None if they count them, as in old D3 files."""
    present = set[str]().union(*nodes)
    # Beside an op, a key is the item.
    keys = [
        k
        for k in _IDS
        if k in present
        and (k != "key" or not any("op" in n and "attributes" not in n for n in nodes))
    ]
    counting = bool(ends) and all(isinstance(end, _Number) for end in ends)
    named = {_text(end, file) for end in ends}
    for key in keys:
        values = [node.get(key) for node in nodes]
        if key in ("name", "label") and (counting or not ends):
            continue
        texts = {_text(value, file) for value in values}
        if named <= texts and (key == "id" or len(texts) == len(nodes)):
            return key
    if counting and not any(_text(node.get("id"), file).lstrip("-").isdecimal() for node in nodes):
        if "id" in present:
            warn(
                f"{file}: the edges give positions in the list of nodes, which then replace the ids"
            )
        return None
    return keys[0] if keys and ends else None


def _fields(entry: dict[str, Any], needed: Collection[str], file: str) -> dict[str, str]:
    """Every scalar field, and the needed ones whatever they hold."""
    return {
        key: _text(value, file)
        for key, value in entry.items()
        if not isinstance(value, list | dict) or key.strip().lower() in needed
    } | {
        key: "\n".join(value)
        for key in ("action", "actions")
        if isinstance(value := entry.get(key), list) and all(isinstance(v, str) for v in value)
    }


def _text(value: Any, file: str) -> str:
    if isinstance(value, list) and not any(isinstance(each, list | dict) for each in value):
        return f"({', '.join(map(str, value))})"
    if isinstance(value, list | dict):
        raise EventGraphError(f"{file}: an id, event or weight cannot be a nested object")
    return "" if value is None else str(value)


def _value(value: Any) -> Any:
    if isinstance(value, tuple) and not any(isinstance(_value(each), str) for each in value):
        return value
    fits = isinstance(value, int | float) and abs(value) < 1e300
    return value if fits else spell(value)


def write(export: Export) -> Parts:
    names = export.names.tolist()
    integers = all(type(name) is int and abs(name) < 1e300 for name in names)
    ids = names if integers else export.ids()
    yield f'{{"directed": {json.dumps(export.directed)}, "multigraph": false, "graph": {{}}'
    yield ',\n"nodes": ['
    for number, (name, attributes) in enumerate(zip(ids, export.nodes())):
        node = {"id": name} | {key: _value(value) for key, value in attributes.items()}
        yield f"{',' if number else ''}\n  {json.dumps(node)}"
    yield '\n],\n"edges": ['
    blocks = export.edges(
        list(map(json.dumps, ids)),
        '  {"source": SOURCE, "target": TARGET',
        lambda weight: "}," if weight is None else f', "weight": {weight}}},',
    )
    for number, block in enumerate(blocks):
        yield ",\n" if number else "\n"
        yield block[:-2]
    yield "\n]}\n"

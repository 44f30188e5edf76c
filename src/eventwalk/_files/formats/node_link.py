"""Node-link JSON, as networkx and D3 write it."""

import json
from collections.abc import Collection, Iterator
from typing import Any

from eventwalk._errors import EventGraphError
from eventwalk._files.formats.document import NODE_ATTRIBUTES, Document
from eventwalk._files.formats.export import Export
from eventwalk._files.text.reading import at_line, too_deep
from eventwalk._model.spelling import spell


def read(text: str, file: str) -> Document:
    try:
        # Numbers stay text, to be read by the same rules as in every other format.
        data = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise EventGraphError(f"{at_line(file, error.lineno)}: bad JSON: {error.msg}") from None
    except RecursionError:
        raise too_deep(file) from None
    nodes = data.get("nodes") if isinstance(data, dict) else None
    if not isinstance(nodes, list):
        raise EventGraphError(f'{file}: node-link JSON needs a list "nodes"')
    if "adjacency" in data:
        raise EventGraphError(f'{file} has "adjacency" lists; save it in node-link form')
    edges = data.get("edges") or data.get("links") or []
    if not isinstance(edges, list) or not all(isinstance(edge, dict) for edge in edges):
        raise EventGraphError(f'{file}: each edge must be an object with "source" and "target"')

    document = Document.empty(file)
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    # Old D3 files have no ids, and their links count the nodes.
    numbered = not any("id" in node for node in nodes)
    for number, node in enumerate(nodes):
        given = _fields(node, NODE_ATTRIBUTES, file)
        if numbered and "name" in node:
            given.setdefault("label", _text(node["name"], file))
        document.add_node(str(number) if numbered else given.get("id", ""), given)
    directed = data.get("directed") in (True, "1", "true")
    for edge in edges:
        ends = [edge.pop(end, None) for end in ("source", "target")]
        source, target = (
            _text(end.get("id") if isinstance(end, dict) else end, file) for end in ends
        )
        document.add_edge(source, target, directed, _fields(edge, ("weight",), file))
    return document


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


def write(export: Export) -> Iterator[str]:
    integers = all(type(name) is int and abs(name) < 1e300 for name in export.names)
    ids = export.names if integers else export.ids()
    nodes = (
        {"id": name} | {key: _value(value) for key, value in attributes.items()}
        for name, attributes in zip(ids, export.nodes())
    )
    edges = (
        {"source": source, "target": target} | ({} if weight is None else {"weight": weight})
        for source, target, weight in export.edges(ids)
    )
    yield f'{{"directed": {json.dumps(export.directed)}, "multigraph": false, "graph": {{}}'
    for key, rows in (("nodes", nodes), ("edges", edges)):
        yield f',\n"{key}": ['
        for number, row in enumerate(rows):
            yield f"{',' if number else ''}\n  {json.dumps(row)}"
        yield "\n]"
    yield "}\n"

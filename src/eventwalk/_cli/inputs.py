"""From arguments to graphs, traces, nodes and items."""

import re
from argparse import Namespace
from typing import Any

from eventwalk._errors import EventGraphError, counted
from eventwalk._files import file_name, read_graph, read_names, read_text_file, read_trace
from eventwalk._model.arrays import objects
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.ops import NONE, op_of
from eventwalk._model.spelling import read_item
from eventwalk._model.trace import Trace

_LISTED_ITEM = re.compile(r'[^\S\r\n]*(?:"((?:[^"]|"")*)"|((?:\([^()]*\)|[^,\r\n])+))')


def _text_options(arguments: Namespace) -> dict[str, Any]:
    op_map: dict[str, str] = {}
    for word, op in arguments.map:
        if op_of(op_map.setdefault(word, op)) != op_of(op):
            raise EventGraphError(f"--map gives {word} two meanings, {op_map[word]} and {op}")
    return {
        "op_map": op_map,
        "encoding": arguments.encoding,
        "decimal": arguments.decimal,
    }


def load_graph(arguments: Namespace, path: str | None = None) -> Graph:
    path = arguments.graph if path is None else path
    options = _text_options(arguments)
    graph = read_graph(
        path, arguments.edges, shape=arguments.shape, format=arguments.format, **options
    )
    if arguments.undirected:
        graph = graph.undirected()
    if arguments.unweighted:
        graph = graph.unweighted()
    return graph.largest_component() if arguments.largest_component else graph


def load_trace(arguments: Namespace) -> Trace:
    columns = {"op_column": arguments.op_column, "item_column": arguments.item_column}
    return read_trace(arguments.trace, **columns, **_text_options(arguments))


def headline(path: str, graph: Graph) -> str:
    eventless = int((graph.events.ops == NONE).sum())
    verb = "has" if eventless == 1 else "have"
    return f"{file_name(path)}: {graph.description()}; {counted(eventless, 'node')} {verb} no event"


def node(graph: Graph, text: str | None) -> Any:
    if text is None or graph.names.get(text) >= 0:
        return text
    name = read_names([text], integers=isinstance(graph.names[0], int)).item(0)
    return text if name is None else name


def items(events: Events, lists: list[str] | None) -> list[Any] | None:
    """All the items of a flag, however often it was given."""
    return None if lists is None else [item for text in lists for item in _listed(events, text)]


def _listed(events: Events, text: str) -> list[Any]:
    """Commas or lines part the items, except inside parentheses or double quotes."""
    if text.startswith("@") and not _is_item(events, text):
        text = read_text_file(text[1:], may_be_empty=True)
    found = []
    for match in _LISTED_ITEM.finditer(text):
        spelling = match[2] or match[1].replace('""', '"')
        if _is_item(events, spelling) and (match[1] or not _is_item(events, read_item(spelling))):
            found.append(spelling)
        elif spelling.strip():
            found.append(read_item(spelling))
    return found


def _is_item(events: Events, value: Any) -> bool:
    values = events.items.values
    return values.dtype == object and bool(events.items.find(objects([value]))[0] >= 0)


def given(arguments: Namespace, *names: str) -> dict[str, Any]:
    """The options that were given, so that the library's defaults stand for the rest."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}

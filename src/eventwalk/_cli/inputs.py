"""From arguments to graphs, traces, nodes and items."""

import re
from argparse import Namespace
from pathlib import Path
from typing import Any

from eventwalk._cli.terminal import outputs
from eventwalk._errors import EventGraphError, counted
from eventwalk._files.cells import read_names
from eventwalk._files.graphs import read
from eventwalk._files.text import file_name, read_text_file
from eventwalk._files.traces import read_trace
from eventwalk._model.arrays import objects
from eventwalk._model.events import Events
from eventwalk._model.graph import EventGraph
from eventwalk._model.ops import NONE
from eventwalk._model.spelling import read_item
from eventwalk._model.trace import Trace

_LISTED_ITEM = re.compile(r'[^\S\r\n]*(?:"((?:[^"]|"")*)"|((?:\([^()]*\)|[^,\r\n])+))')


def check_files(arguments: Namespace, *inputs: str | None) -> None:
    """Refuse, before any work, to mix two outputs or to overwrite an input."""
    written, read_from = outputs(arguments), [path for path in inputs if path is not None]
    if written.count("-") + arguments.json > 1:
        raise EventGraphError("only one thing can go to standard output; give --output a file")
    if read_from.count("-") > 1:
        raise EventGraphError("only one file can come from standard input")
    taken = {Path(path).resolve() for path in read_from if path != "-"}
    for path in written:
        if path != "-" and Path(path).resolve() in taken and not Path(path).is_char_device():
            raise EventGraphError(f"{path} is used twice, so writing it would lose data")
        taken.add(Path(path).resolve())


def _text_options(arguments: Namespace) -> dict[str, Any]:
    return {
        "op_map": dict(arguments.map),
        "encoding": arguments.encoding,
        "decimal": arguments.decimal,
    }


def load_graph(arguments: Namespace, path: str | None = None) -> EventGraph:
    path = path or arguments.graph
    check_files(arguments, path, arguments.edges, getattr(arguments, "walk", None))
    options = _text_options(arguments)
    graph = read(path, arguments.edges, shape=arguments.shape, format=arguments.format, **options)
    if arguments.undirected:
        graph = graph.undirected()
    if arguments.unweighted:
        graph = graph.unweighted()
    return graph.largest_component() if arguments.largest_component else graph


def load_trace(arguments: Namespace) -> Trace:
    check_files(arguments, arguments.trace)
    columns = {"op_column": arguments.op_column, "item_column": arguments.item_column}
    return read_trace(arguments.trace, **columns, **_text_options(arguments))


def headline(path: str, graph: EventGraph) -> str:
    eventless = int((graph._events.ops == NONE).sum())
    verb = "has" if eventless == 1 else "have"
    return (
        f"{file_name(path)}: {graph._description()}; {counted(eventless, 'node')} {verb} no event"
    )


def node(graph: EventGraph, text: str | None) -> Any:
    if text is None or graph._names.get(text) >= 0:
        return text
    name = read_names([text], integers=isinstance(graph._names[0], int)).item(0)
    return text if name is None else name


def items(events: Events, text: str | None) -> list[Any] | None:
    """Commas or lines part the items, except inside parentheses or double quotes."""
    if text is None:
        return None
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

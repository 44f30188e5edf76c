"""From arguments to graphs, traces, nodes and items."""

import re
from argparse import Namespace
from typing import Any

from eventwalk._errors import EventGraphError, counted, option
from eventwalk._files import (
    file_name,
    read_graph,
    read_machine,
    read_model,
    read_names,
    read_text_file,
)
from eventwalk._machines import Machine
from eventwalk._model.arrays import narrowest, objects
from eventwalk._model.graph import Graph
from eventwalk._model.items import Items
from eventwalk._model.ops import NONE, op_of
from eventwalk._model.spelling import read_item
from eventwalk._model.trace import Trace
from eventwalk._progress import progress
from eventwalk._unfolding import Model

_RESHAPING = ("undirected", "unweighted", "largest_component")
_GRAPH_OPTIONS = ("shape", "format", "source_column", "target_column", "directed")
_LISTED_ITEM = re.compile(r'[^\S\r\n]*(?:"((?:[^"]|"")*)"|((?:\([^()]*\)|[^,\r\n])+))')


def text_options(arguments: Namespace) -> dict[str, Any]:
    op_map: dict[str, str] = {}
    for word, op in arguments.map:
        if op_of(op_map.setdefault(word, op)) != op_of(op):
            raise EventGraphError(f"--map gives {word} two meanings, {op_map[word]} and {op}")
    return {
        "op_map": op_map,
        "encoding": arguments.encoding,
        "decimal": arguments.decimal,
    }


def load_model(arguments: Namespace, path: str | None = None, rather_graph: bool = False) -> Model:
    path = arguments.graph if path is None else path
    options = text_options(arguments) | given(arguments, *_GRAPH_OPTIONS)
    if isinstance(arguments.items, str):
        options["items"] = arguments.items
    model: Model
    if arguments.machine is False and getattr(arguments, "where", None) is not None:
        raise EventGraphError("--where asks about a machine, so it cannot go with --no-machine")
    reshaping = [name for name in _RESHAPING if getattr(arguments, name)]
    always = arguments.command == "cover" or getattr(arguments, "where", None) is not None
    with progress("reading"):
        if arguments.machine or (arguments.machine is None and always and not reshaping):
            model = read_machine(path, arguments.edges, **options)
        elif arguments.machine is False:
            model = read_graph(path, arguments.edges, **options)
        else:
            rather_graph |= bool(reshaping)
            model = read_model(path, arguments.edges, rather_graph=rather_graph, **options)
    for name in reshaping:
        if isinstance(model, Machine) and name != "unweighted":
            raise EventGraphError(
                f"{option(name)} is for event graphs, and {file_name(path)} is a state machine; "
                "--no-machine reads only its nodes' events"
            )
        model = getattr(model, name)()
    return model


def load_graph(arguments: Namespace, path: str | None = None) -> Graph:
    if isinstance(model := load_model(arguments, path, rather_graph=True), Machine):
        raise EventGraphError(
            f"{arguments.command} takes an event graph, and {file_name(path or arguments.graph)} "
            "is a state machine; info, check, run, limit, cover, stress and draw take one"
        )
    return model


def headline(path: str, graph: Model) -> str:
    if isinstance(graph, Machine):
        return f"{file_name(path)}: {graph.description()}"
    eventless = int((graph.events.ops == NONE).sum())
    verb = "has" if eventless == 1 else "have"
    return f"{file_name(path)}: {graph.description()}; {counted(eventless, 'node')} {verb} no event"


def node(graph: Model, text: str | None) -> Any:
    if text is None or graph.names.get(text) >= 0:
        return text
    name = read_names([text], integers=isinstance(graph.names[0], int)).item(0)
    return text if name is None else name


def items(owner: Model | Trace, lists: list[str] | None) -> list[Any] | None:
    """All the items of a flag, however often it was given."""
    if lists is None:
        return None
    if isinstance(owner, Machine):
        known = Items(narrowest([*owner.assignments]))
    else:
        known = owner.events.items
    return [item for text in lists for item in _listed(known, text)]


def _listed(known: Items, text: str) -> list[Any]:
    """Commas or lines part the items, except inside parentheses or double quotes."""
    if text.startswith("@") and not _is_item(known, text):
        text = read_text_file(text[1:], may_be_empty=True)
    found = []
    for match in _LISTED_ITEM.finditer(text):
        spelling = match[2] or match[1].replace('""', '"')
        if _is_item(known, spelling) and (match[1] or not _is_item(known, read_item(spelling))):
            found.append(spelling)
        elif spelling.strip():
            found.append(read_item(spelling))
    return found


def _is_item(known: Items, value: Any) -> bool:
    return known.values.dtype == object and bool(known.find(objects([value]))[0] >= 0)


def given(arguments: Namespace, *names: str) -> dict[str, Any]:
    """The options that were given, so that the library's defaults stand for the rest."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}

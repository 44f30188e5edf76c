"""GML, through networkx's parser."""

import math
import re
from collections.abc import Iterator
from typing import Any

from eventwalk._errors import EventGraphError
from eventwalk._files.document import Document
from eventwalk._files.graphml import screen_position
from eventwalk._files.sheet import Sheet
from eventwalk._files.text import MAX_NESTING, at_line, too_deep
from eventwalk._model.labels import split_label
from eventwalk._model.ops import NONE
from eventwalk._model.spelling import spell

_TOKEN = re.compile(r'"[^"]*"|#[^\r\n]*|\r\n?|\n|[\[\]"]|[^\s\[\]"]+')
_STRUCTURAL = ("graph", "node", "edge", "id", "source", "target", "directed")


def read(text: str, file: str) -> Document:
    import networkx as nx

    try:
        graph = nx.parse_gml("".join(_mended(text, file)).split("\n"), label=None)
    except nx.NetworkXError as error:
        where = re.search(r" at \((\d+), \d+\)$", str(error))
        fault = str(error)[: where.start() if where else None].replace("' ", "'")
        raise EventGraphError(f"{at_line(file, where and int(where[1]))}: {fault[:200]}") from None
    except EventGraphError:
        raise
    except (AttributeError, TypeError, ValueError):
        raise EventGraphError(f"{file}: a graph, node or edge is not a list of values") from None

    nodes = {str(name): _attributes(given) for name, given in graph.nodes.items()}
    # networkx keeps a node's name in its label, and numbers the ids.
    labels = [each.get("label", "") for each in nodes.values()]
    named = len(set(labels) - {"", " "}) == len(nodes) and all(
        "op" in each or split_label(each["label"])[0] == NONE for each in nodes.values()
    )
    name_of = dict(zip(nodes, labels if named else nodes))
    document = Document.empty(file)
    for name, attributes in nodes.items():
        document.add_node(name_of[name], attributes, graph.nodes[name]["line"])
    for source, target, given in graph.edges(data=True):
        ends = name_of[source], name_of[target]
        document.add_edge(*ends, graph.is_directed(), _attributes(given), given["line"])
    return document


def _mended(text: str, file: str) -> Iterator[str]:
    """The file as networkx accepts it, line for line.

    Every value becomes a string, so that 1 and "1" are one node and 1e-5 is one value. Keys that
    networkx might give a meaning get a prefix. The graph is declared a multigraph.
    """
    key, depth, line = None, 0, 1
    for token in _TOKEN.findall(text):
        if token[0] in "\r\n":
            line += 1
            yield "\n"
        elif token[0] == "#":
            continue
        elif token == '"':
            raise EventGraphError(f"{at_line(file, line)}: a quote opens and is never closed")
        elif token in "[]":
            depth += 1 if token == "[" else -1
            if depth > MAX_NESTING:
                raise too_deep(at_line(file, line))
            yield f" [ multigraph 1 line {line} " if token == "[" else " ] "
            key = None
        elif key is None:
            if not re.fullmatch(r"[^\W\d][\w.-]*", token):
                raise EventGraphError(f"{at_line(file, line)}: expected a key, not {token[:40]!r}")
            key = token.lower()
            yield f" {key} " if key in _STRUCTURAL else f" k_{re.sub('[^a-z0-9]', '_', key)} "
        else:
            value, breaks = token.strip('"'), len(re.findall(r"\r\n?|\n", token))
            if key == "directed":
                yield "1" if value.lower() in ("1", "true") else "0"
            else:
                # The space stops networkx from reading "()" as a tuple.
                yield '" ' + re.sub(r"\r\n?|\n", "&#10;", value) + '"' + "\n" * breaks
            key, line = None, line + breaks


def _attributes(given: dict[str, Any]) -> dict[str, str]:
    found = {}
    for key, value in given.items():
        if isinstance(value, str):
            found[key.removeprefix("k_")] = value
        elif isinstance(value, list) and all(isinstance(each, str) for each in value):
            found[key.removeprefix("k_")] = f"({','.join(value)})"
        elif key == "k_graphics" and isinstance(value, dict) and {"k_x", "k_y"} <= value.keys():
            found.setdefault("pos", screen_position(str(value["k_x"]), str(value["k_y"])))
    return found


def _string(text: str) -> str:
    return '"' + re.sub(r'[^ -~]|[&"]|^[(\[](?=[)\]]$)', lambda m: f"&#{ord(m[0])};", text) + '"'


def _value(value: Any) -> str:
    if isinstance(value, int) and value.bit_length() < 32:
        return str(int(value))
    if isinstance(value, float) and math.isfinite(value):
        return repr(value) if "." in repr(value) else repr(value).replace("e", ".0e")
    return _string(spell(value))


def write(sheet: Sheet) -> Iterator[str]:
    yield f"graph [\n  directed {int(sheet.directed)}\n"
    for number, (name, attributes) in enumerate(zip(sheet.ids(), sheet.nodes())):
        data = "".join(f" {k} {_value(v)}" for k, v in attributes.items() if k != "label")
        yield f"  node [ id {number} label {_string(name)}{data} ]\n"
    for source, target, weight in sheet.edges(list(range(len(sheet.names)))):
        data = "" if weight is None else f" weight {_value(weight)}"
        yield f"  edge [ source {source} target {target}{data} ]\n"
    yield "]\n"

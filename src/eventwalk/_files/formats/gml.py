"""GML: nested lists of keys and values."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.formats.document import Document
from eventwalk._files.formats.export import Export, Parts
from eventwalk._files.formats.graphml import screen_position
from eventwalk._files.formats.references import decoded
from eventwalk._files.text.reading import MAX_NESTING, at_line, line_of, too_deep
from eventwalk._model.labels import split_label
from eventwalk._model.ops import NONE
from eventwalk._model.spelling import read_number, read_text, spell

_TOKEN = re.compile(r'"[^"]*"|#[^\r\n]*|\r\n?|\n|[\[\]"]|[^\s\[\]"]+')
_is_key = re.compile(r"[^\W\d][\w.-]*").fullmatch
_INTEGER = re.compile(r"(?:\+|(-))?([0-9]+)")


@dataclass(slots=True)
class _List:
    key: str
    line: int
    values: dict[str, list[str]] = field(default_factory=dict)
    lists: list["_List"] = field(default_factory=list)

    def named(self, key: str) -> list["_List"]:
        return [each for each in self.lists if each.key == key]

    def attributes(self) -> dict[str, str]:
        """A repeated key is how networkx writes a tuple."""
        found = {k: f"({', '.join(v)})" if v[1:] else v[0] for k, v in self.values.items()}
        for box in (each.attributes() for each in self.named("graphics")):
            if "x" in box and "y" in box:
                found.setdefault("pos", screen_position(box["x"], box["y"]))
        return found


def read(text: str, file: str) -> Document:
    graphs = _parse(text, file).named("graph")
    if len(graphs) != 1:
        raise EventGraphError(f"{file} holds {len(graphs)} graphs, but we read exactly one")
    graph, document = graphs[0], Document.empty(file)
    if graph.values.keys() & {"node", "edge"}:
        raise EventGraphError(f"{file}: a node or edge is not a list of values")

    def take(entry: _List, key: str) -> str:
        given = entry.values.pop(key, [])
        if len(given) != 1:
            fault = f"the {entry.key} has {'more than one' if given else 'no'} {key}"
            raise EventGraphError(f"{at_line(file, entry.line)}: {fault}")
        return given[0]

    nodes: dict[str, _List] = {}
    for node in graph.named("node"):
        if nodes.setdefault(name := take(node, "id"), node) is not node:
            raise EventGraphError(
                f"{at_line(file, node.line)}: node {shown(name)} is declared twice"
            )
    attributes = [node.attributes() for node in nodes.values()]
    name_of = dict(zip(nodes, _labels_as_names(attributes) or nodes))
    for (name, node), given in zip(nodes.items(), attributes):
        document.add_node(name_of[name], given, node.line)
    by_number = {_plain(name): name for name in nodes}

    def end(edge: _List, key: str) -> str:
        given = take(edge, key)
        name = given if given in nodes else by_number.get(_plain(given))
        if name is None:
            fault = f"the edge has the undefined {key} {shown(given)}"
            raise EventGraphError(f"{at_line(file, edge.line)}: {fault}")
        return name_of[name]

    directed = _plain(graph.values.get("directed", ["0"])[-1]).lower() in ("1", "true")
    for edge in graph.named("edge"):
        source, target = end(edge, "source"), end(edge, "target")
        document.add_edge(source, target, directed, edge.attributes(), edge.line)
    return document


def _labels_as_names(nodes: list[dict[str, str]]) -> list[str]:
    """networkx keeps a node's name in its label, and numbers the ids."""
    labels = [each.get("label", "") for each in nodes]
    distinct = len({read_text(label) for label in labels if label.strip()}) == len(nodes)
    named = distinct and all("op" in n or split_label(n["label"])[0] == NONE for n in nodes)
    return labels if named else []


def _plain(text: str) -> str:
    """One spelling for 1, +1 and 01."""
    match = _INTEGER.fullmatch(text.strip())
    return (match[1] or "") + (match[2].lstrip("0") or "0") if match else text


def _parse(text: str, file: str) -> _List:
    """Values stay text, so that 1 and "1" are one node, and numbers are read as in any format."""
    stack, key, line = [_List("", 0)], "", 1

    def refusal(fault: str) -> EventGraphError:
        return EventGraphError(f"{at_line(file, line)}: {fault}")

    for token in _TOKEN.findall(text):
        if token[0] in "\r\n#":
            line += token[0] != "#"
        elif token == '"':
            raise refusal("a quote opens and is never closed")
        elif not key:
            if token == "]" and stack[1:]:
                stack.pop()
            elif _is_key(token):
                key = token.lower()
            else:
                raise refusal(f"expected a key, not {shown(token)}")
        elif token == "]":
            raise refusal(f"the key {shown(key)} has no value")
        elif token == "[":
            if len(stack) > MAX_NESTING:
                raise too_deep(at_line(file, line))
            stack[-1].lists.append(opened := _List(key, line))
            stack.append(opened)
            key = ""
        else:
            if token[0] == '"':
                line += line_of(token, len(token)) - 1
                token = decoded(token[1:-1].replace("\r\n", "\n").replace("\r", "\n"))
            elif token[0] == "+" and key == "id":
                token = _plain(token)
            elif key in ("item", "key") and (number := read_number(token)) is not None:
                token = spell(number)  # without quotes it is a number, however it is spelt
            stack[-1].values.setdefault(key, []).append(token)
            key = ""
    if stack[1:]:
        line = stack[-1].line
        raise refusal("[ opens and is never closed")
    if key:
        raise refusal(f"the key {shown(key)} has no value")
    return stack[0]


def _string(text: str) -> str:
    # Without the space, networkx would read an empty list or tuple.
    text += " " if text in ("[]", "()") else ""
    return '"' + re.sub(r'[^ -~]|[&"]', lambda m: f"&#{ord(m[0])};", text) + '"'


def _value(value: Any) -> str:
    if isinstance(value, int) and value.bit_length() < 32:
        return str(int(value))
    if isinstance(value, float) and math.isfinite(value):
        return repr(value) if "." in repr(value) else repr(value).replace("e", ".0e")
    return _string(spell(value))


def write(export: Export) -> Parts:
    yield f"graph [\n  directed {int(export.directed)}\n"
    for number, (name, attributes) in enumerate(zip(export.ids(), export.nodes())):
        data = "".join(f" {k} {_value(v)}" for k, v in attributes.items() if k != "label")
        yield f"  node [ id {number} label {_string(name)}{data} ]\n"
    yield from export.edges(
        None,
        "  edge [ source SOURCE target TARGET",
        lambda weight: " ]" if weight is None else f" weight {_value(weight)} ]",
    )
    yield "]\n"

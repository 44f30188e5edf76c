"""The JSON models of GraphWalker and AltWalker."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._files.machines.graphwalker_models import Edge, Model, Vertex, join, point
from eventwalk._files.text.reading import at_line, too_deep
from eventwalk._machines import Outline

_STRUCTURE = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"|[{}]|\r\n?|\n')


def is_model(text: str) -> bool:
    def has(key: str, opening: str = "") -> bool:
        return f'"{key}"' in text and bool(re.search(rf'"{key}"\s*:\s*{opening}', text))

    if not re.match(r"\s*\{", text) or has("nodes", r"\["):
        return False
    return has("models", r"\[") or (has("vertices") and has("targetVertexId"))


def read(text: str, file: str) -> Outline:
    root = _parse(text, file)
    # Before version 4, a file was a single model.
    models = root.objects("models") if "models" in root.fields else [root]
    return join([_model(each) for each in models], file)


@dataclass(repr=False)
class _Object:
    """A JSON object that knows its place, and checks the type of each field that is asked for."""

    fields: dict[str, Any]
    place: str = ""

    def __repr__(self) -> str:
        return "{...}"

    def text(self, key: str) -> str:
        value = self.fields.get(key)
        if isinstance(value, list | _Object):
            raise self._wrong(key, "text or a number")
        if isinstance(value, bool):
            return str(value).lower()
        # JSON can spell half a surrogate pair, which could not be printed.
        return (value or "").encode(errors="replace").decode().strip()

    def actions(self) -> list[str]:
        given = self.fields.get("actions") or []
        scripts = given if isinstance(given, list) else [given]
        if not all(isinstance(each, str) for each in scripts):
            raise self._wrong("actions", "a list of strings")
        return [each.strip() for each in scripts if each.strip()]

    def objects(self, key: str) -> list["_Object"]:
        given = self.fields.get(key) or []
        if not isinstance(given, list) or not all(isinstance(each, _Object) for each in given):
            raise self._wrong(key, "a list of objects")
        return given

    def setting(self, key: str) -> object:
        properties = self.fields.get("properties")
        return properties.fields.get(key) if isinstance(properties, _Object) else None

    def is_blocked(self) -> bool:
        return self.setting("blocked") in (True, "true")

    def _wrong(self, key: str, kind: str) -> EventGraphError:
        return EventGraphError(
            f'{self.place}: "{key}" must be {kind}, not {shown(self.fields[key])}'
        )


def _parse(text: str, file: str) -> _Object:
    objects: list[_Object] = []

    def keep(fields: dict[str, Any]) -> _Object:
        objects.append(_Object(fields))
        return objects[-1]

    try:
        root = json.loads(
            text, object_hook=keep, parse_int=str, parse_float=str, parse_constant=str
        )
    except json.JSONDecodeError as error:
        raise EventGraphError(f"{at_line(file, error.lineno)}: bad JSON: {error.msg}") from None
    except RecursionError:
        raise too_deep(file) from None
    if not isinstance(root, _Object):
        raise EventGraphError(f'{file}: GraphWalker\'s JSON is an object with a list "models"')
    for each, line in zip(objects, _opening_lines(text)):
        each.place = at_line(file, line)
    return root


def _opening_lines(text: str) -> Iterator[int]:
    """The line where each object opens, in the order in which they close."""
    line, open_at = 1, []
    for token in _STRUCTURE.finditer(text):
        if token[0] == "{":
            open_at.append(line)
        elif token[0] == "}":
            yield open_at.pop()
        elif token[0][0] != '"':
            line += 1


def _model(given: _Object) -> Model:
    return Model(
        given.text("name"),
        given.place,
        [_vertex(each) for each in given.objects("vertices")],
        [_edge(each) for each in given.objects("edges")],
        [(action, given.place) for action in given.actions()],
        given.text("startElementId"),
    )


def _vertex(given: _Object) -> Vertex:
    on_screen = point(given.setting("x"), given.setting("y"))
    return Vertex(
        given.text("id"),
        given.place,
        name=given.text("name"),
        shared=given.text("sharedState"),
        actions=given.actions(),
        blocked=given.is_blocked(),
        position=on_screen and (on_screen[0], -on_screen[1]),  # there, y grows downwards
    )


def _edge(given: _Object) -> Edge:
    return Edge(
        given.text("id"),
        given.place,
        given.text("sourceVertexId"),
        given.text("targetVertexId"),
        name=given.text("name"),
        guard=given.text("guard"),
        actions=given.actions(),
        weight=given.text("weight"),
        blocked=given.is_blocked(),
    )

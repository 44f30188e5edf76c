"""Pictures of a triangulation or of segments, with what the queries would answer now."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from eventwalk._drawing.layout import MAP_SIZE, fitted
from eventwalk._drawing.scene import BLUE, FAINT, INK, PURPLE, Scene, Style
from eventwalk._errors import EventGraphError, counted
from eventwalk._geometry import ray_reach
from eventwalk._model.events import Events
from eventwalk._model.ops import QUERY
from eventwalk._model.spelling import plain

MAX_ITEMS = 20_000
MOST_NAMED, MOST_QUERIES, MOST_INACTIVE = 24, 50, 200
SIZE = MAP_SIZE * 0.7
_ANSWERS = {
    "delaunay": ("△", "the triangle that holds it"),
    "nearest": ("→", "its nearest point"),
    "rays": ("→", "its ray, to the first hit"),
}


class Geometry(NamedTuple):
    kind: str
    structure: Any
    events: Events
    active: list[Any]


def geometry_scene(geometry: Geometry) -> Scene:
    kind, structure, events, active = geometry
    if len(active) > MAX_ITEMS:
        raise EventGraphError(
            f"{len(active):,} items are past the limit of {MAX_ITEMS:,} for a picture; "
            "plot run.active with a plotting library"
        )
    asked = events.ranks_with(QUERY)
    queries = events.items.take(np.flatnonzero(asked)[:: -(-int(asked.sum()) // MOST_QUERIES) or 1])
    answers = list(map(structure.query, queries))
    few = events.updated.sum() - len(active) <= MOST_INACTIVE
    inactive = sorted({*events.items.take(events.updated)} - {*active}) if few else []
    sheet = _Sheet(len(active))
    if kind == "rays":
        caption = f"{counted(len(active), 'active segment')}."
        _draw_rays(sheet, active, inactive, zip(queries, answers))
    else:
        triangles = structure.triangles()
        caption = (
            f"The Delaunay triangulation of {counted(len(active), 'active point')}: "
            f"{counted(len(triangles), 'triangle')}."
        )
        _draw_points(sheet, active, inactive, triangles, zip(queries, answers))
    scene = sheet.scene()
    scene.legend = [("—", BLUE, "active")] if kind == "rays" else [("●", INK, "active")]
    scene.legend += [("- -" if kind == "rays" else "○", FAINT, "inactive")] * bool(inactive)
    if queries:
        scene.legend += [("◆", PURPLE, "query"), (_ANSWERS[kind][0], PURPLE, _ANSWERS[kind][1])]
        some = (
            f"{len(queries)} of the {asked.sum():,} queries" if asked.sum() > len(queries) else ""
        )
        caption += f" It shows what {some or 'each query'} would answer now"
        caption += f"; {answers.count(None)} would get nothing." if None in answers else "."
    scene.caption = caption
    return scene


class _Sheet:
    """Dots and lines in the items' own coordinates."""

    def __init__(self, items: int) -> None:
        self.size = round(min(0.07, 0.9 / max(items, 1) ** 0.5), 3)
        self.dots: dict[Any, Style] = {}
        self.lines: dict[Any, Style] = {}
        self.misses: list[Any] = []

    def dot(self, point: Any, color: str, **style: Any) -> None:
        self.dots[point] = {"shape": "point", "width": self.size, "color": color} | style

    def query(self, point: Any) -> None:
        look = {"shape": "diamond", "style": "filled", "label": "", "fixedsize": "true"}
        self.dot(point, PURPLE, **look, width=0.12, height=0.12, fontcolor=PURPLE)

    def line(self, one: Any, other: Any, color: str, weight: float = 1, **style: Any) -> None:
        ends = (one, other) if "dir" in style else (min(one, other), max(one, other))
        width = round(weight * max(0.3, 16 * self.size), 2)
        self.lines.pop(ends, None)
        if one != other:
            self.lines[ends] = {"dir": "none", "color": color, "penwidth": width} | style

    def scene(self) -> Scene:
        scene, number = Scene("nop2"), {point: index for index, point in enumerate(self.dots)}
        if not self.dots:
            return scene
        places = fitted(np.array([*self.dots], np.float64), SIZE)
        for (point, style), place in zip(self.dots.items(), places):
            named = len(self.dots) <= MOST_NAMED and style["width"] and style["color"] != FAINT
            name = {"xlabel": (f" {plain(point)} ",), "fontsize": 10} if named else {}
            scene.nodes.append(style | name | {"pos": place})
        scene.edges = [(number[a], number[b], style) for (a, b), style in self.lines.items()]
        for ray in self.misses:
            start, way = places[number[ray[:2]]], np.array(ray[2:], np.float64)
            way /= abs(way).max()
            with np.errstate(divide="ignore", over="ignore"):
                reach = abs((np.where(way > 0, places.max(axis=0) + 25, -25) - start) / way).min()
            style = {"color": PURPLE, "style": "dotted", "arrowhead": "vee"}
            scene.edges.append((number[ray[:2]], len(scene.nodes), style))
            scene.nodes.append({"shape": "point", "width": 0, "pos": start + reach * way})
        return scene


def _draw_points(sheet: _Sheet, active: Any, inactive: Any, triangles: Any, answered: Any) -> None:
    for point in inactive:
        sheet.dot(point, FAINT, fillcolor="white")
    for point in active:
        sheet.dot(point, INK)
    for corners in triangles:
        for side in range(3):
            sheet.line(corners[side - 1], corners[side], BLUE)
    for query, answer in answered:
        sheet.query(query)
        if answer and len(answer) == 2:
            sheet.line(query, answer, PURPLE, 1.4, dir="forward")
        for side in range(3) if answer and len(answer) == 3 else ():
            sheet.line(answer[side - 1], answer[side], PURPLE, 2.4)


def _draw_rays(sheet: _Sheet, active: Any, inactive: Any, answered: Any) -> None:
    for segments, ends, color, style in (
        (inactive, FAINT, FAINT, "dashed"),
        (active, INK, BLUE, ""),
    ):
        for segment in segments:
            sheet.dot(segment[:2], ends)
            sheet.dot(segment[2:], ends)
            sheet.line(segment[:2], segment[2:], color, 1 if style else 1.8, style=style)
    for ray, answer in answered:
        sheet.query(ray[:2])
        if answer is None:
            sheet.misses.append(ray)
            continue
        x, y, dx, dy = map(Fraction, ray)
        along = (ray_reach(ray, answer) or 0) / (dx * dx + dy * dy)
        if (hit := (float(x + along * dx), float(y + along * dy))) not in sheet.dots:
            sheet.dot(hit, PURPLE, width=0)
        sheet.line(ray[:2], hit, PURPLE, 1.2, dir="forward")

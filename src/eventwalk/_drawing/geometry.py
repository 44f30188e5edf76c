"""Pictures of a triangulation, or of segments."""

from typing import Any, NamedTuple

import numpy as np

from eventwalk._drawing.layout import MAP_SIZE, fitted
from eventwalk._drawing.scene import BLUE, INK, Scene
from eventwalk._errors import EventGraphError, counted
from eventwalk._model.spelling import plain

MAX_ITEMS = 20_000
MOST_NAMED = 16


class Geometry(NamedTuple):
    kind: str
    structure: Any
    active: list[Any]


def geometry_scene(geometry: Geometry) -> Scene:
    kind, structure, active = geometry
    if len(active) > MAX_ITEMS:
        raise EventGraphError(
            f"{len(active):,} items are past the limit of {MAX_ITEMS:,} for a picture; "
            "plot run.active with a plotting library"
        )
    if kind == "rays":
        lines = [(segment[:2], segment[2:]) for segment in active]
        points = sorted({end for line in lines for end in line})
        caption = f"{counted(len(lines), 'active segment')}."
    else:
        triangles, points = structure.triangles(), active
        sides = (pair for a, b, c in triangles for pair in ((a, b), (b, c), (c, a)))
        lines = sorted({(min(pair), max(pair)) for pair in sides})
        caption = (
            f"The Delaunay triangulation of {counted(len(points), 'active point')}: "
            f"{counted(len(triangles), 'triangle')}."
        )
    scene = Scene("nop2", caption=caption)
    if not points:
        return scene
    size = round(min(0.07, 0.9 / len(points) ** 0.5), 3)
    for point, position in zip(points, fitted(np.array(points, np.float64), MAP_SIZE * 0.7)):
        name = {"xlabel": (f" {plain(point)} ",)} if len(points) <= MOST_NAMED else {}
        scene.nodes.append({"shape": "point", "width": size, "color": INK, "pos": position} | name)
    number = {point: index for index, point in enumerate(points)}
    style = {"dir": "none", "color": BLUE, "penwidth": round(max(0.3, 16 * size), 2)}
    scene.edges = [(number[a], number[b], style) for a, b in lines if a != b]
    return scene

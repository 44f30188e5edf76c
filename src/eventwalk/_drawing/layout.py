"""Where nodes go. Lengths are in points."""

import math

import numpy as np

from eventwalk._drawing.scene import Scene, Style
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph

# The longer side of a picture whose nodes are only marks.
MAP_SIZE = 620
MOST_SIZE = 2400


def fitted(points: Array, size: float) -> Array:
    points = points / max(float(np.abs(points).max()), 1e-300)
    points = points - points.min(axis=0)
    return points * (size / max(float(points.max()), 1e-300))


def own_positions(graph: Graph, room: tuple[float, float] | None) -> Array | None:
    """The file's positions, spread until labels of this width and height fit."""
    if graph.positions is None or not np.ptp(graph.positions / 2, axis=0).any():
        return None
    return _spread(graph.positions, room)


def clear_positions(graph: Graph, room: tuple[float, float]) -> Array | None:
    """The file's positions, if every node then has this much room."""
    points = own_positions(graph, room)
    return points if points is not None and _clearances(points, room).min() > 0.99 else None


def _clearances(points: Array, room: tuple[float, float]) -> Array:
    """For each point, how far the nearest other is, in units of `room`."""
    apart = (np.abs(points[:, None] - points) / room).max(axis=2)
    np.fill_diagonal(apart, np.inf)
    return apart.min(axis=1)


def spring_positions(graph: Graph, room: tuple[float, float] | None) -> Array:
    tails, heads, _ = graph.edges()
    edges: list[tuple[int, int, Style]] = [
        (*ends, {}) for ends in zip(tails.tolist(), heads.tolist())
    ]
    scene = Scene("neato" if room else "sfdp", [{"shape": "point"}] * len(graph), edges)
    scene.settings = {"start": 1, "splines": "none"}
    return _spread(_lying_flat(scene.positions()), room)


def _lying_flat(points: Array) -> Array:
    """Turned so that their long axis is level, as screens and labels are wider than tall."""
    complex_points = (points - points.mean(axis=0)) @ [1, 1j]
    turned = complex_points * np.exp(-0.5j * np.angle((complex_points**2).sum()))
    return np.column_stack([turned.real, turned.imag])


def _spread(points: Array, room: tuple[float, float] | None) -> Array:
    points = fitted(points, MAP_SIZE)
    if room is None:
        return points
    # A few crowded nodes may overlap, so that they do not blow up the whole picture.
    crowded = np.sort(_clearances(points, room))[len(points) // 20]
    return points / np.clip(crowded, MAP_SIZE / MOST_SIZE, MAP_SIZE / max(room))


def ring_positions(graph: Graph, room: tuple[float, float] | None) -> Array | None:
    """A cycle as a ring. A path as a line, folded into rows if it is long."""
    ring, size = graph.ring, len(graph)
    if ring is None:
        return None
    width, height = room or (0, 0)
    if ring.closed:
        angles = 2 * math.pi * ring.places / size
        radius = max(width, height) / (2 * math.sin(math.pi / size)) if room else MAP_SIZE / 2
        return radius * np.column_stack([np.sin(angles), np.cos(angles)])
    columns = size if size <= 11 else max(8, round(math.sqrt(1.5 * size)))
    row, column = np.divmod(ring.places, columns)
    points = np.column_stack([np.where(row % 2, columns - 1 - column, column), -row])
    return points * (width, height + 12) if room else fitted(points, MAP_SIZE)


def place_beside(point: Array, marks: Array, tags: Array) -> Array:
    """A place for a small tag near the point, which covers no other tag and few marks."""
    turns = np.outer([1, 1.7, 2.4], np.exp(2j * np.pi * np.arange(12) / 12)).ravel()
    places = point + np.column_stack([42 * turns.real, 28 * turns.imag])

    def covered(others: Array, reach: tuple[float, float]) -> Array:
        return (abs(places[:, None] - others) < reach).all(axis=2).sum(axis=1)

    return places[(1000 * covered(tags, (58, 30)) + covered(marks, (30, 16)) + abs(turns)).argmin()]

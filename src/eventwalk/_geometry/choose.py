"""Checking that the items suit a geometric structure, and making it."""

from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._model.events import Events, Place
from eventwalk._model.ops import NONE, QUERY

GEOMETRIES = ("delaunay", "nearest", "rays")


def make_geometry(name: str, events: Events, place: Place) -> Any:
    items = events.items.values.tolist()
    for index, (op, rank) in enumerate(zip(events.ops.tolist(), events.ranks.tolist())):
        if op != NONE and (fault := _fault(name, op, items[rank])):
            raise EventGraphError(f"{place(index)}: {shown(items[rank])} {fault}")
    if name == "rays":
        from eventwalk._geometry.rays import RayShooter

        return RayShooter(events.items.take(events.updated))
    from eventwalk._geometry.delaunay import NearestPoint, PointLocation

    return PointLocation() if name == "delaunay" else NearestPoint()


def _fault(name: str, op: int, item: Any) -> str | None:
    size, form = 2, "point (x, y)"
    if name == "rays":
        size, form = 4, "ray (x, y, dx, dy)" if op == QUERY else "segment (x1, y1, x2, y2)"
    if not isinstance(item, tuple) or len(item) != size:
        return f"is no {form}, which the structure {name} needs"
    if any(type(each) is int and (abs(each) >> 1023 or float(each) != each) for each in item):
        return "has a coordinate that a 64-bit float cannot hold exactly"
    if name == "rays" and op == QUERY and item[2:] == (0, 0):
        return "is a ray with no direction"
    return None

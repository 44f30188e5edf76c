"""The Delaunay triangulation of the active points.

A walk comes back to the same nodes again and again, and little changes between two visits. So each
point, queries too, keeps a site in the mesh, whose search starts where its last one ended. While
the active points are on one line there are no triangles, and they are kept in a sorted list.
"""

import bisect
import math
from typing import Any

from eventwalk._errors import EventGraphError, shown
from eventwalk._geometry.mesh import Mesh

Point = tuple[float, float]
Triangle = tuple[Point, Point, Point]


class Triangulation:
    def __init__(self) -> None:
        self._mesh = Mesh()
        self._site_of: dict[Point, int] = {}
        self._points: list[Any] = [None]  # by site
        self._active: set[int] = set()
        self._line: list[int] | None = []  # None while the mesh serves

    def __reduce__(self) -> Any:
        return type(self), (), [self._points[site] for site in sorted(self._active)]

    def __setstate__(self, points: list[Point]) -> None:
        for point in points:
            self.insert(point)

    def insert(self, point: Point) -> None:
        site, line = self._site_of.get(point) or self._new_site(point), self._line
        if site in self._active:
            return
        if line is None:
            self._mesh.insert(site)
        elif len(line) > 1 and (turn := self._mesh.turn(line[0], line[1], site)):
            one, other = line[:2][::turn]
            self._mesh.begin(one, other, site)
            for other in line[2:]:
                self._mesh.insert(other)
            self._line = None
        else:
            bisect.insort(line, site, key=self._points.__getitem__)
        self._active.add(site)

    def delete(self, point: Point) -> None:
        site, key = self._site_of.get(point, 0), self._points.__getitem__
        if site not in self._active:
            return
        if self._line is not None:
            del self._line[bisect.bisect_left(self._line, point, key=key)]
        elif not self._mesh.delete(site):
            self._line = sorted(self._active - {site}, key=key)
        self._active.remove(site)

    def triangles(self) -> list[Triangle]:
        """The current triangles, each counterclockwise from its least corner."""
        points, found = self._points, self._mesh.triangles() if self._line is None else []
        return [(points[a], points[b], points[c]) for a, b, c in found]

    def _new_site(self, point: Point) -> int:
        if not is_point(point):
            raise EventGraphError(f"{shown(point)} is no point (x, y) that 64-bit floats can hold")
        site = self._mesh.add_site(*point)
        self._points[site:], self._site_of[point] = [point], site
        return site


def is_point(item: Any) -> bool:
    try:
        return (
            isinstance(item, tuple)
            and len(item) == 2
            and all(math.isfinite(x) and float(x) == x for x in item)
        )
    except (TypeError, OverflowError):
        return False


class PointLocation(Triangulation):
    def query(self, point: Point) -> Triangle | None:
        """A triangle that holds the point, or None outside the hull."""
        site, points = self._site_of.get(point) or self._new_site(point), self._points
        if self._line is None and (found := self._mesh.locate(site)):
            return points[found[0]], points[found[1]], points[found[2]]
        return None


class NearestPoint(Triangulation):
    def query(self, point: Point) -> Point | None:
        """A nearest active point."""
        site, line = self._site_of.get(point) or self._new_site(point), self._line
        if line is None:
            return self._points[self._mesh.nearest(site)]

        def recedes(place: int) -> bool:
            return not self._mesh.is_nearer(line[place + 1], line[place], site)

        places = range(len(line) - 1)
        return self._points[line[bisect.bisect_left(places, True, key=recedes)]] if line else None

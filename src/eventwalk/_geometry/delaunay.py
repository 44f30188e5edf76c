"""The Delaunay triangulation of the active points, kept by CGAL with exact predicates.

A walk comes back to the same nodes again and again, and little changes between two visits. So each
point location starts from a vertex near where the last one for that point ended.
"""

from typing import Any

from CGAL.CGAL_Kernel import Point_2
from CGAL.CGAL_Triangulation_2 import Delaunay_triangulation_2

Point = tuple[float, float]
Triangle = tuple[Point, Point, Point]


def _least_first(a: Point, b: Point, c: Point) -> Triangle:
    """One spelling for a triangle, whatever CGAL did on the way to it."""
    return min((a, b, c), (b, c, a), (c, a, b))


class Triangulation:
    def __init__(self) -> None:
        self._cgal = Delaunay_triangulation_2()
        self._vertex_of: dict[Point, Any] = {}
        self._point_of: dict[Any, Point] = {}
        self._sites: dict[Point, Any] = {}
        # Faces come and go, and a stale handle would crash. A point can be checked first.
        self._hints: dict[Point, Point] = {}
        self._latest: Point | None = None

    def __reduce__(self) -> Any:
        return type(self), (), list(self._vertex_of)

    def __setstate__(self, points: list[Point]) -> None:
        for point in points:
            self.insert(point)

    def insert(self, point: Point) -> None:
        vertex = self._cgal.insert(self._site(point), *self._start(point))
        self._vertex_of[point], self._point_of[vertex], self._latest = vertex, point, point

    def delete(self, point: Point) -> None:
        vertex = self._vertex_of.pop(point)
        del self._point_of[vertex]
        if self._has_triangles():
            self._remember(point, self._corners(self._face_at(vertex)))
        self._cgal.remove(vertex)

    def triangles(self) -> list[Triangle]:
        """The current triangles, each counterclockwise from its least corner."""
        faces = self._cgal.finite_faces() if self._has_triangles() else ()
        return [_least_first(*self._corners(face)) for face in faces]

    def _has_triangles(self) -> bool:
        return self._cgal.dimension() == 2

    def _site(self, point: Point) -> Any:
        if point not in self._sites:
            self._sites[point] = Point_2(float(point[0]), float(point[1]))
        return self._sites[point]

    def _start(self, point: Point) -> tuple[Any, ...]:
        """CGAL's optional argument: the face at which to start looking."""
        vertex_of: dict[Any, Any] = self._vertex_of
        vertex = vertex_of.get(self._hints.get(point), vertex_of.get(self._latest))
        return () if vertex is None or not self._has_triangles() else (self._face_at(vertex),)

    def _face_at(self, vertex: Any) -> Any:
        return self._cgal.incident_faces(vertex).next()

    def _corners(self, face: Any) -> Any:
        """A corner at infinity is None."""
        point_of = self._point_of.get
        return point_of(face.vertex(0)), point_of(face.vertex(1)), point_of(face.vertex(2))

    def _remember(self, point: Point, near: Any) -> None:
        self._hints[point] = self._latest = near[0] or near[1] or near[2]


class PointLocation(Triangulation):
    def query(self, point: Point) -> Triangle | None:
        """A triangle that holds the point, or None outside the hull."""
        if not self._has_triangles():
            return None
        face = self._cgal.locate(self._site(point), *self._start(point))
        corners = self._corners(face)
        self._remember(point, corners)
        if None not in corners:
            return _least_first(*corners)
        # A point on the hull may be reported in the infinite face beside it.
        inner = face.neighbor(corners.index(None))
        outside = self._cgal.triangle(inner).has_on_unbounded_side(self._site(point))
        return None if outside else _least_first(*self._corners(inner))


class NearestPoint(Triangulation):
    def query(self, point: Point) -> Point | None:
        """A nearest active point."""
        if not self._vertex_of:
            return None
        nearest = self._point_of[self._cgal.nearest_vertex(self._site(point), *self._start(point))]
        self._hints[point] = self._latest = nearest
        return nearest

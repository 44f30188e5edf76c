"""Point location and ray shooting, against CGAL and against starting afresh at each query."""

import functools
import importlib.util
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.spatial import Delaunay

import eventwalk as ew
from benchmarks.harness import Contender, Table, race, times

ITEMS = 10_000
STEPS = 300_000


class Rebuilt:
    """Triangulates with SciPy at each query that follows a change."""

    def __init__(self, items: Any) -> None:
        self.number_of = {item: number for number, item in enumerate(items)}
        self.coordinates, self.active = np.array(items), np.zeros(len(items), bool)
        self.triangulation: Any = None

    def insert(self, item: Any) -> None:
        self.active[self.number_of[item]], self.triangulation = True, None

    def delete(self, item: Any) -> None:
        self.active[self.number_of[item]], self.triangulation = False, None

    def query(self, point: Any) -> Any:
        self.triangulation = found = self.triangulation or Delaunay(self.coordinates[self.active])
        # Otherwise SciPy first works out a transform for every triangle.
        corners = found.points[found.simplices] - point
        x, y = corners.transpose(2, 0, 1)
        inside = np.flatnonzero((x * np.roll(y, -1, 1) >= y * np.roll(x, -1, 1)).all(axis=1))
        if not len(inside):
            return None
        return tuple(map(tuple, found.points[found.simplices[inside[0]]].tolist()))


class Cgal:
    """CGAL's triangulation, through its bindings. A search starts where that point's last ended."""

    def __init__(self, items: Any) -> None:
        from CGAL.CGAL_Kernel import Point_2
        from CGAL.CGAL_Triangulation_2 import Delaunay_triangulation_2

        self.mesh, self.site = Delaunay_triangulation_2(), functools.cache(lambda p: Point_2(*p))
        self.vertex_of: dict[Any, Any] = {}
        self.point_of: dict[Any, Any] = {}
        self.near: dict[Any, Any] = {}
        self.latest = None

    def start(self, point: Any) -> list[Any]:
        vertex = self.vertex_of.get(self.near.get(point), self.vertex_of.get(self.latest))
        if vertex is None or len(self.vertex_of) < 3:
            return []
        return [self.mesh.incident_faces(vertex).next()]

    def corners(self, point: Any, face: Any) -> list[Any]:
        found = [self.point_of.get(face.vertex(k)) for k in (0, 1, 2)]
        self.near[point] = self.latest = found[0] or found[1] or found[2]
        return found

    def insert(self, point: Any) -> None:
        vertex = self.mesh.insert(self.site(point), *self.start(point))
        self.vertex_of[point], self.point_of[vertex], self.latest = vertex, point, point

    def delete(self, point: Any) -> None:
        del self.point_of[vertex := self.vertex_of.pop(point)]
        self.corners(point, self.mesh.incident_faces(vertex).next())
        self.mesh.remove(vertex)

    def query(self, point: Any) -> Any:
        found = self.corners(point, self.mesh.locate(self.site(point), *self.start(point)))
        return None if None in found else found


class Scanned(Rebuilt):
    """Tries every active segment with NumPy, in floating point."""

    def __init__(self, items: Any) -> None:
        super().__init__(items)
        self.columns = self.coordinates.T.copy()

    def query(self, ray: Any) -> Any:
        x, y, dx, dy = ray
        numbers = np.flatnonzero(self.active)
        ax, ay, bx, by = self.columns.take(numbers, axis=1)
        a_side, b_side = dx * (ay - y) - dy * (ax - x), dx * (by - y) - dy * (bx - x)
        met = np.flatnonzero(a_side * b_side <= 0)
        cross = (ax[met] - x) * (by[met] - y) - (ay[met] - y) * (bx[met] - x)
        reach = cross / (b_side[met] - a_side[met])
        if not (reach >= 0).any():
            return None
        nearest = numbers[met[np.where(reach >= 0, reach, np.inf).argmin()]]
        return tuple(self.coordinates[nearest].tolist())


def tables() -> Iterator[Table]:
    random = np.random.default_rng(1)
    points, probes = random.random((2, ITEMS, 2))
    angles = random.uniform(0, 2 * np.pi, ITEMS)
    rays = np.column_stack([probes, np.cos(angles), np.sin(angles)])
    short = np.column_stack([points, points + random.normal(0, 0.01, (ITEMS, 2))])
    table = Table("geometry", ["µs a step", "eventwalk", "peer", "times as fast"])
    for name, structure, items, queries, peer, peer_steps in [
        ("`delaunay`, against SciPy", "delaunay", points, probes, Rebuilt, 500),
        ("`delaunay`, against CGAL", "delaunay", points, probes, Cgal, STEPS),
        ("`rays`, short segments", "rays", short, rays, Scanned, 30_000),
        (
            "`rays`, long crossing segments",
            "rays",
            random.random((ITEMS, 4)),
            rays,
            Scanned,
            30_000,
        ),
    ]:
        if peer is Cgal and not importlib.util.find_spec("CGAL"):
            continue
        ours, theirs = _race(structure, items, queries, peer, peer_steps)
        table.add(name, 1e6 * ours, 1e6 * theirs, times(theirs / ours))
    yield table


def _race(structure: str, items: Any, queries: Any, peer: Any, peer_steps: int) -> list[float]:
    events = [
        (op, tuple(row))
        for op, rows in (("insert", items), ("delete", items), ("query", queries))
        for row in rows.tolist()
    ]
    graph = ew.cycle([events[k] for k in np.random.default_rng(2).permutation(len(events))])
    walk = ew.random_walk(graph, STEPS, seed=1)[1:].tolist()

    def contender(make: Any, steps: int) -> Contender:
        return Contender(
            lambda walker: list(map(walker.step, walk[:steps])),
            lambda: ew.Walker(graph, start_active=graph.items, structure=make()),
            steps,
        )

    def same(ours: list[Any], theirs: list[Any]) -> bool:
        unordered = sorted if structure == "delaunay" else list
        pairs = [(unordered(one or ()), unordered(other or ())) for one, other in zip(ours, theirs)]
        return any(theirs) and all(one == other for one, other in pairs)

    contenders = {
        structure: contender(lambda: structure, STEPS),
        "peer": contender(lambda: peer(graph.items), peer_steps),
    }
    return list(race(contenders, same, patience=10).values())

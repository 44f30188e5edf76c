# cython: infer_types=True
"""A Delaunay triangulation of numbered sites that are not all on one line.

Site 0 lies at infinity, and has a triangle with each edge of the hull. Triangle t has the edges 4t,
4t + 1 and 4t + 2, counterclockwise, each with its origin and its twin in the next triangle.

An update first decides, which may raise, and only then writes. The caller must insert only a site
that is absent, delete only one that is present, and call `begin` before anything else.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._geometry.predicates import (
    Site,
    grain_of,
    in_circle,
    nearer,
    orientation,
    precedes,
)
from cython.cimports.eventwalk._kernel import MutableBytes, MutableInts, allow_interrupt

INFINITE = cython.declare(cython.const[cython.int], 0)
# The part of a hole from its corner `first` to `last`, which faces the edge `across`.
Part = cython.struct(first=cython.int, last=cython.int, apex=cython.int, across=cython.int)


@cython.final
@cython.cclass
class Mesh:
    memory: Any
    room: cython.int
    sites: cython.pointer[Site]
    site_count: cython.int
    origins: cython.p_int  # -1 at the first edge of a free triangle, whose twin is the next free
    twins: cython.p_int
    used: cython.int  # edges
    free: cython.int
    size: cython.int  # finite sites in the mesh
    latest: cython.int  # one of them
    # A hole: its triangles, and round its rim the corners and the edges outside.
    removed: cython.p_int
    corners: cython.p_int
    rim: cython.p_int
    parts: cython.pointer[Part]

    def __init__(self) -> None:
        self.memory, self.free = (np.empty(0, np.uint8), np.empty((2, 0), np.int32)), -1
        self.add_site(0, 0)

    def add_site(self, x: cython.double, y: cython.double) -> int:
        if self.site_count == self.room:
            self._grow(2 * self.room + 16)
        self.sites[self.site_count] = Site(x, y, grain_of(x, y), -1, 0)
        self.site_count += 1
        return self.site_count - 1

    @cython.cfunc
    def _grow(self, room: cython.int) -> cython.void:
        if room > 1 << 27:
            raise MemoryError("too many points for a triangulation")
        # n sites have under 2n triangles.
        memory = np.empty(room * cython.sizeof(Site), np.uint8), np.empty((4, 8 * room), np.int32)
        memory[0][: len(self.memory[0])] = self.memory[0]
        memory[1][:2, : self.used] = self.memory[1][:2, : self.used]
        sites: MutableBytes = memory[0]
        numbers: MutableInts = memory[1].ravel()
        self.memory, self.room = memory, room
        self.sites = cython.cast(cython.pointer[Site], cython.address(sites[0]))
        self.origins = cython.address(numbers[0])
        self.twins = self.origins + 8 * room
        self.removed = self.twins + 8 * room
        self.corners, self.rim = self.removed + 2 * room, self.removed + 5 * room
        self.parts = cython.cast(cython.pointer[Part], self.removed + 8 * room)

    def turn(self, a: cython.int, b: cython.int, c: cython.int) -> int:
        return orientation(self.sites + a, self.sites + b, self.sites + c)

    def is_nearer(self, a: cython.int, b: cython.int, site: cython.int) -> bool:
        return bool(nearer(self.sites + a, self.sites + b, self.sites + site))

    def begin(self, a: cython.int, b: cython.int, c: cython.int) -> None:
        """Start afresh, from three sites that turn left."""
        edge: cython.int
        for edge in range(self.used):
            if edge & 3 < 3 and self.origins[edge & ~3] >= 0:
                self.sites[self.origins[edge]].edge = -1
        self.used, self.free, self.size, self.latest = 0, -1, 3, a
        self._triangle(self._fresh(), a, b, c)
        for edge in range(3):
            self.corners[edge], self.rim[edge] = self.origins[_next(edge)], edge
        self._fan(3, INFINITE)

    def insert(self, site: cython.int) -> None:
        """Bowyer and Watson: remove each triangle whose circle holds the site, and join it up."""
        self.removed[0] = self._locate(site)
        count: cython.int = 1
        edge: cython.int
        for edge in range(3):
            self.rim[edge] = self.twins[self.removed[0] + edge]
        done: cython.int = 0
        while done < count + 2:
            edge = self.rim[done]
            triangle: cython.p_int = self.origins + (edge & ~3)
            if self._conflicts(triangle[0], triangle[1], triangle[2], site):
                self.removed[count] = edge & ~3
                self.rim[done] = self.twins[_next(edge)]
                self.rim[count + 2] = self.twins[_next(_next(edge))]
                count += 1
            else:
                self.corners[done] = self.origins[_next(edge)]
                done += 1
        for edge in range(count):
            self._release(self.removed[edge])
        self._fan(done, site)
        self.size, self.latest = self.size + 1, site

    @cython.cfunc
    @cython.exceptval(check=False)
    def _fan(self, count: cython.int, centre: cython.int) -> cython.void:
        """Join a site to the rim, whose edges may come in any order."""
        index: cython.int
        for index in range(count):
            edge: cython.int = self._fresh()
            self._triangle(edge, self.corners[index], self.origins[self.rim[index]], centre)
            self._link(edge, self.rim[index])
        for index in range(count):
            self.sites[self.corners[index]].edge = self.twins[self.rim[index]]
        for index in range(count):
            edge = self.twins[self.rim[index]] + 1
            self._link(edge, self.sites[self.origins[edge]].edge + 2)

    def delete(self, site: cython.int) -> bool:
        """False, with nothing changed, if the other sites are on one line."""
        edge: cython.int = self.sites[site].edge
        count: cython.int = 0
        while not count or edge != self.sites[site].edge:
            self.removed[count], self.rim[count] = edge & ~3, self.twins[_next(edge)]
            self.corners[count] = self.origins[_next(edge)]
            edge, count = self.twins[_next(_next(edge))], count + 1
        if count == self.size and self._rim_is_flat(count):
            return False
        self._plan(count)
        index: cython.int
        for index in range(count - 2):
            part = self.parts[index]
            edge = self.removed[index]
            self._triangle(
                edge, self.corners[part.last], self.corners[part.first], self.corners[part.apex]
            )
            self._link(edge, part.across)
            if part.apex == part.first + 1:
                self._link(edge + 1, self.rim[part.first])
            if part.last == part.apex + 1:
                self._link(edge + 2, self.rim[part.apex])
        self._release(self.removed[count - 2])
        self._release(self.removed[count - 1])
        self.sites[site].hint = self.latest = self.corners[0] or self.corners[1]
        self.sites[site].edge, self.size = -1, self.size - 1
        return True

    @cython.cfunc
    def _rim_is_flat(self, count: cython.int) -> cython.bint:
        line = [site for site in self.corners[:count] if site != INFINITE]
        return not any([self.turn(line[0], line[1], site) for site in line[2:]])  # noqa: C419

    @cython.cfunc
    def _plan(self, count: cython.int) -> cython.int:
        """Fill the hole by gift wrapping. At worst that is quadratic in its number of corners."""
        self.parts[0] = Part(0, count - 1, 0, self.rim[count - 1])
        planned: cython.int = 1
        index: cython.int
        for index in range(count - 2):
            first, last = self.parts[index].first, self.parts[index].last
            self.parts[index].apex = apex = self._apex(first, last)
            if apex > first + 1:
                self.parts[planned] = Part(first, apex, 0, self.removed[index] + 1)
                planned += 1
            if last > apex + 1:
                self.parts[planned] = Part(apex, last, 0, self.removed[index] + 2)
                planned += 1
            if last - first > 1000:
                allow_interrupt()
        return 0

    @cython.cfunc
    def _apex(self, first: cython.int, last: cython.int) -> cython.int:
        a, b = self.corners[last], self.corners[first]
        best: cython.int = first + 1 if last == first + 2 else -1
        index: cython.int
        for index in range(first + 1, last if best < 0 else 0):
            site: cython.int = self.corners[index]
            if (
                a
                and b
                and site
                and orientation(self.sites + a, self.sites + b, self.sites + site) <= 0
            ):
                continue
            if best < 0 or (site and self._conflicts(a, b, self.corners[best], site)):
                best = index
        return best

    @cython.cfunc
    @cython.exceptval(-1)
    def _conflicts(
        self, a: cython.int, b: cython.int, c: cython.int, site: cython.int
    ) -> cython.int:
        """The circle of an infinite triangle is an open half-plane, and the inside of its edge."""
        point: cython.pointer[Site] = self.sites + site
        if a and b and c:
            return in_circle(self.sites + a, self.sites + b, self.sites + c, point)
        while c:
            a, b, c = b, c, a
        if side := orientation(self.sites + a, self.sites + b, point):
            return side > 0
        return precedes(self.sites + a, point) == precedes(point, self.sites + b)

    def locate(self, site: cython.int) -> tuple[int, int, int] | None:
        """The corners of a triangle that holds the site, the least first; None outside the hull."""
        return self._finite(self._locate(site))

    @cython.cfunc
    def _locate(self, site: cython.int) -> cython.int:
        """Cross an edge that has the site beyond it, while there is one. This never cycles."""
        edge: cython.int = self.sites[self._start(site)].edge
        while not self._is_finite(edge & ~3):
            edge = self.twins[_next(_next(edge))]
        cleared: cython.int = 0
        while cleared < 3:
            a, b = self.origins[edge], self.origins[_next(edge)]
            if orientation(self.sites + a, self.sites + b, self.sites + site) < 0:
                edge, cleared = self.twins[edge], 0
                if not self._is_finite(edge & ~3):
                    break
            edge, cleared = _next(edge), cleared + 1
        self.sites[site].hint = self.latest = self.origins[edge]
        return edge & ~3

    def nearest(self, site: cython.int) -> int:
        """A site that is not the nearest has a nearer neighbor."""
        best: cython.int = self._start(site)
        edge: cython.int = self.sites[best].edge
        while True:
            other: cython.int = self.origins[_next(edge)]
            if other and nearer(self.sites + other, self.sites + best, self.sites + site):
                best, edge = other, self.sites[other].edge
            elif (edge := self.twins[_next(_next(edge))]) == self.sites[best].edge:
                self.sites[site].hint = self.latest = best
                return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _start(self, site: cython.int) -> cython.int:
        """Where this site's last search ended. Failing that, the nearest of about ∛n samples."""
        best: cython.int = site
        for _ in range(4):
            if best and self.sites[best].edge >= 0:
                return best
            best = self.sites[best].hint
        best = self.latest
        index: cython.int = 1
        while index * index * index < self.size:
            place: cython.size_t = index * cython.cast(cython.size_t, 2654435761) % self.used
            other: cython.int = self.origins[place & ~3]
            if other > 0 and self._roughly(other, site) < self._roughly(best, site):
                best = other
            index += 1
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _roughly(self, a: cython.int, b: cython.int) -> cython.double:
        return abs(self.sites[a].x - self.sites[b].x) + abs(self.sites[a].y - self.sites[b].y)

    def triangles(self) -> list[tuple[int, int, int]]:
        return [found for edge in range(0, self.used, 4) if (found := self._finite(edge))]

    @cython.cfunc
    def _finite(self, edge: cython.int) -> Any:
        if not self._is_finite(edge):
            return None
        a, b, c = self.origins[edge], self.origins[edge + 1], self.origins[edge + 2]
        while precedes(self.sites + b, self.sites + a) or precedes(self.sites + c, self.sites + a):
            a, b, c = b, c, a
        return a, b, c

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_finite(self, edge: cython.int) -> cython.bint:
        return min(self.origins[edge], self.origins[edge + 1], self.origins[edge + 2]) > INFINITE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _triangle(
        self, edge: cython.int, a: cython.int, b: cython.int, c: cython.int
    ) -> cython.void:
        self.origins[edge], self.origins[edge + 1], self.origins[edge + 2] = a, b, c
        self.sites[a].edge, self.sites[b].edge, self.sites[c].edge = edge, edge + 1, edge + 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def _link(self, edge: cython.int, twin: cython.int) -> cython.void:
        self.twins[edge], self.twins[twin] = twin, edge

    @cython.cfunc
    @cython.exceptval(check=False)
    def _fresh(self) -> cython.int:
        if (edge := self.free) >= 0:
            self.free = self.twins[edge]
            return edge
        self.used += 4
        return self.used - 4

    @cython.cfunc
    @cython.exceptval(check=False)
    def _release(self, edge: cython.int) -> cython.void:
        self.origins[edge], self.twins[edge], self.free = -1, self.free, edge


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _next(edge: cython.int) -> cython.int:
    return edge + 1 if edge & 3 < 2 else edge - 2

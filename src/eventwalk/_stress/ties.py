"""Geometric queries can have several right answers. Exact tests for the others."""

from fractions import Fraction
from typing import Any

from eventwalk._geometry import ray_reach


def is_tie(name: str, active: set[Any], query: Any, expected: Any, got: Any) -> bool:
    if expected is None or not isinstance(got, tuple):
        return False
    if name == "delaunay":
        return len(got) == 3 and active.issuperset(got) and _is_delaunay(got, active, query)
    if name == "rays":
        is_active = got in active or got[2:] + got[:2] in active
        return is_active and ray_reach(query, got) == ray_reach(query, expected)
    return got in active and _lifted(got, query)[2] == _lifted(expected, query)[2]


def _lifted(point: Any, origin: Any) -> tuple[Any, Any, Any]:
    """The point as seen from the origin, and its squared distance."""
    x, y = (
        a - b if type(a) is type(b) is int else Fraction(a) - Fraction(b)
        for a, b in zip(point, origin)
    )
    return x, y, x * x + y * y


def _sides(corners: Any, point: Any) -> tuple[list[Any], Any]:
    """Of a counterclockwise triangle's sides and its circle: positive if the point is inside."""
    seen = [_lifted(corner, point) for corner in corners]
    sides = [seen[k - 2][0] * seen[k - 1][1] - seen[k - 2][1] * seen[k - 1][0] for k in range(3)]
    return sides, sum(side * corner[2] for side, corner in zip(sides, seen))


def _is_delaunay(corners: Any, active: set[Any], query: Any) -> bool:
    sides, _ = _sides(corners, query)
    turn = sum(sides)
    holds = turn != 0 and all(side * turn >= 0 for side in sides)
    return holds and all(_sides(corners, point)[1] * turn <= 0 for point in active)

"""Exact signs, nearly always from floating point.

A sign is trusted if the value exceeds its rounding error, or if the points lie on so coarse a grid
that nothing was rounded. An overflow passes neither test. The rest goes to Python's integers.
"""

import cython
from cython.cimports.eventwalk._geometry.predicates import Point, precedes
from cython.cimports.eventwalk._geometry.rounding import ABSOLUTE, RELATIVE
from cython.cimports.eventwalk._kernel import Word, lowest_bit
from cython.cimports.libc.math import fabs, frexp, ldexp

from eventwalk._geometry import exact


def grain_of(x: cython.double, y: cython.double) -> cython.double:
    grain: cython.double = min(_last_bit(x), _last_bit(y))
    return grain if grain > 2.0**-200 else 0


@cython.cfunc
@cython.exceptval(check=False)
def _last_bit(value: cython.double) -> cython.double:
    exponent: cython.int = 0
    digits: Word = cython.cast(Word, ldexp(frexp(fabs(value), cython.address(exponent)), 53))
    return min(ldexp(1, exponent - 53 + lowest_bit(digits)), 2.0**200) if digits else 2.0**200


def orientation(a: Point, b: Point, c: Point) -> cython.int:
    """1 if they turn left, -1 if right, and 0 on a line."""
    ax, ay, bx, by = a.x - c.x, a.y - c.y, b.x - c.x, b.y - c.y
    value: cython.double = ax * by - ay * bx
    if fabs(value) > RELATIVE * (fabs(ax * by) + fabs(ay * bx)) + ABSOLUTE:
        return 1 if value > 0 else -1
    if (ax == 0 or by == 0) and (ay == 0 or bx == 0):
        return 0
    if fabs(ax) + fabs(ay) + fabs(bx) + fabs(by) < 2.0**26 * min(a.grain, b.grain, c.grain):
        return (value > 0) - (value < 0)
    return exact.orientation(a.x, a.y, b.x, b.y, c.x, c.y)


def in_circle(a: Point, b: Point, c: Point, point: Point) -> cython.int:
    """Whether a fourth point is inside the circle of three that turn left.

    On a tie the greatest of the four counts as just outside the circle of the others, as Devillers
    and Teillaud propose. So a set has one triangulation, whatever its history.
    """
    ax, ay, bx, by = a.x - point.x, a.y - point.y, b.x - point.x, b.y - point.y
    cx, cy = c.x - point.x, c.y - point.y
    a_lift, b_lift, c_lift = ax * ax + ay * ay, bx * bx + by * by, cx * cx + cy * cy
    value: cython.double = (
        a_lift * (bx * cy - by * cx) + b_lift * (cx * ay - cy * ax) + c_lift * (ax * by - ay * bx)
    )
    size: cython.double = (
        a_lift * (fabs(bx * cy) + fabs(by * cx))
        + b_lift * (fabs(cx * ay) + fabs(cy * ax))
        + c_lift * (fabs(ax * by) + fabs(ay * bx))
    )
    lifts: cython.double = a_lift + b_lift + c_lift
    # Shewchuk's bound is 1.2e-15 of the size.
    if fabs(value) > 2 * RELATIVE * size + ABSOLUTE * (1 + lifts):
        return value > 0
    grain: cython.double = min(a.grain, b.grain, c.grain, point.grain)
    if not lifts < 2.0**26 * grain * grain:
        value = exact.in_circle(a.x, a.y, b.x, b.y, c.x, c.y, point.x, point.y)
    if value:
        return value > 0
    while precedes(a, b) or precedes(a, c):
        a, b, c = b, c, a
    return precedes(point, a) and orientation(point, b, c) > 0


def nearer(a: Point, b: Point, point: Point) -> cython.int:
    """Whether a is strictly nearer to the point than b is."""
    ax, ay, bx, by = a.x - point.x, a.y - point.y, b.x - point.x, b.y - point.y
    a_lift, b_lift = ax * ax + ay * ay, bx * bx + by * by
    grain: cython.double = min(a.grain, b.grain, point.grain)
    if (
        fabs(a_lift - b_lift) > RELATIVE * (a_lift + b_lift) + ABSOLUTE
        or a_lift + b_lift < 2.0**52 * grain * grain
    ):
        return a_lift < b_lift
    return exact.nearer(a.x, a.y, b.x, b.y, point.x, point.y) > 0

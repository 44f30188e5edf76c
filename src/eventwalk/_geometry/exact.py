"""Geometric tests in Python's integers, for when floating point cannot decide."""

from fractions import Fraction


def _integers(*values: float) -> tuple[list[int], int]:
    """The values times a scale that makes them all whole, and that scale."""
    ratios = [value.as_integer_ratio() for value in values]
    # Every denominator is a power of two, so the largest is a common one.
    scale = max([bottom for _, bottom in ratios])
    return [top * (scale // bottom) for top, bottom in ratios], scale


def _sign(value: int) -> int:
    return (value > 0) - (value < 0)


def orientation(*coordinates: float) -> int:
    """Of points a, b, c: 1 if they turn left, and 0 if they are on a line."""
    ax, ay, bx, by, x, y = _integers(*coordinates)[0]
    return _sign((ax - x) * (by - y) - (ay - y) * (bx - x))


def in_circle(*coordinates: float) -> int:
    """Of points a, b, c that turn left, and p: 1 if p is inside their circle, and 0 if on it."""
    ax, ay, bx, by, cx, cy, x, y = _integers(*coordinates)[0]
    ax, ay, bx, by, cx, cy = ax - x, ay - y, bx - x, by - y, cx - x, cy - y
    return _sign(
        (ax * ax + ay * ay) * (bx * cy - by * cx)
        + (bx * bx + by * by) * (cx * ay - cy * ax)
        + (cx * cx + cy * cy) * (ax * by - ay * bx)
    )


def nearer(*coordinates: float) -> int:
    """Of points a, b, p: 1 if a is nearer to p than b is, and 0 if as near."""
    ax, ay, bx, by, x, y = _integers(*coordinates)[0]
    return _sign((bx - x) ** 2 + (by - y) ** 2 - (ax - x) ** 2 - (ay - y) ** 2)


def ray_reach(ray: tuple[float, ...], segment: tuple[float, ...]) -> Fraction | None:
    """How far along the ray it first touches the segment, in units that depend only on the ray."""
    (x, y, dx, dy, ax, ay, bx, by), scale = _integers(*ray, *segment)
    a_side, b_side = dx * (ay - y) - dy * (ax - x), dx * (by - y) - dy * (bx - x)
    a_along, b_along = dx * (ax - x) + dy * (ay - y), dx * (bx - x) + dy * (by - y)
    if a_side == b_side == 0:
        ahead = max(a_along, b_along) >= 0
        return Fraction(max(min(a_along, b_along), 0), scale**2) if ahead else None
    if a_side * b_side > 0:
        return None
    reach = Fraction(a_side * b_along - b_side * a_along, (a_side - b_side) * scale**2)
    return reach if reach >= 0 else None

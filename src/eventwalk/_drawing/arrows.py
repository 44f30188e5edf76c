"""Bowed arrows with their labels on the outside, so that opposite steps cannot be confused."""

import numpy as np

from eventwalk._drawing.scene import Style, point
from eventwalk._model.arrays import Array

# In points.
BOW, HEAD, CLEARANCE, LABEL_GAP = 16, 7, 3, 7


def bowed(tail: Style, head: Style, text: str) -> Style:
    """The route and the label's place, for an arrow between two placed nodes."""
    start, end = tail["pos"], head["pos"]
    length = np.hypot(*(end - start))
    if length == 0:
        return {}
    left = np.array([start[1] - end[1], end[0] - start[0]]) / length
    share = np.linspace(0, 1, 400)[:, None]
    curve = start + share * (end - start) + 4 * share * (1 - share) * BOW * left
    curve = curve[_is_clear(curve, tail) & _is_clear(curve, head)]
    shaft = curve[np.hypot(*(curve - curve[-1:]).T) > HEAD]
    if len(shaft) < 2:
        return {}
    first, middle, last = shaft[0], shaft[len(shaft) // 2], shaft[-1]
    # The cubic Bézier curve that is the parabola through these three points.
    controls = [first, (4 * middle - last) / 3, (4 * middle - first) / 3, last]
    label = middle + left * (LABEL_GAP + 2 * len(text) * abs(left[0]))
    return {"pos": f"e,{point(curve[-1])} {' '.join(map(point, controls))}", "lp": label}


def _is_clear(points: Array, node: Style) -> Array:
    """Outside a rounded box, which is near enough to every shape that we draw."""
    radii = 36 * np.array([node["width"], node["height"]]) + CLEARANCE + 4 * ("peripheries" in node)
    return (np.abs((points - node["pos"]) / radii) ** 3).sum(axis=1) > 1

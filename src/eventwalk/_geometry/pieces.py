"""Laying segments out for the tree of boxes.

The box of a long slanted segment is mostly empty, and a ray would have to look into nearly all such
boxes. So long segments are cut into pieces, each with a small box of its own.
"""

import math

import numpy as np

from eventwalk._model.arrays import Array

# Each piece adds to the cost of an insert or a delete, and to memory.
MOST_CUTS, MOST_PIECES = 16, 1 << 20


def cut(segments: Array) -> tuple[Array, Array]:
    """For each piece in order, the number of its segment, and a box that surely holds it."""
    starts, ends = segments[:, :2], segments[:, 2:]
    extent = np.ptp(segments.reshape(-1, 2), axis=0) + 1e-300
    length = (abs(ends - starts) / extent).max(axis=1)
    most = np.clip(MOST_PIECES // len(segments), 1, MOST_CUTS)
    counts = np.ceil(length * math.sqrt(len(segments)) / 4).clip(1, most).astype(np.int64)
    owners = np.repeat(np.arange(len(segments)), counts)
    index = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
    start, end = starts[owners], ends[owners]
    one, other = (start + (end - start) * ((index + k) / counts[owners])[:, None] for k in (0, 1))
    rounding = 1e-15 * (abs(start) + abs(end)) + 1e-300
    return owners, np.hstack([np.minimum(one, other) - rounding, np.maximum(one, other) + rounding])


def arrange(boxes: Array, leaf: int) -> tuple[Array, Array]:
    """A balanced tree by median splits: the piece in each slot, and the box of each node.

    Node 1 is the root, node k has the children 2k and 2k + 1, and a leaf has `leaf` slots. Spare
    slots get numbers past the last piece, and the boxes of real ones.
    """
    depth = ((len(boxes) - 1) // leaf).bit_length()
    pieces = np.arange(leaf << depth)
    padded = np.resize(boxes, (len(pieces), 4))
    middles = (padded[:, :2] + padded[:, 2:]).T.copy()
    for level in range(depth):
        rows = pieces.reshape(1 << level, -1)
        order = np.argpartition(middles[level % 2][rows], rows.shape[1] // 2, axis=1)
        pieces = np.take_along_axis(rows, order, axis=1).ravel()
    levels = [_joined(padded[pieces], leaf)]
    for _ in range(depth):
        levels.append(_joined(levels[-1], 2))
    return pieces, np.concatenate([np.zeros((1, 4)), *reversed(levels)])


def _joined(boxes: Array, group: int) -> Array:
    parts = boxes.reshape(-1, group, 4).swapaxes(0, 1).copy()
    return np.hstack([parts.min(axis=0)[:, :2], parts.max(axis=0)[:, 2:]])

"""Ray shooting: the first active segment that a ray hits, exactly.

Segments are closed and may cross. Touching an endpoint, starting on a segment and running along one
are all hits. Of segments that are hit at the same point, the least in the order of items wins.
"""

from typing import Any

import numpy as np

from eventwalk._geometry.boxes import LARGEST, BoxTree
from eventwalk._geometry.exact import ray_reach

Four = tuple[float, float, float, float]


class RayShooter:
    def __init__(self, segments: list[Four]) -> None:
        """All the segments are known in advance, so they are indexed once."""
        self._segments = segments
        self._number_of = {segment: number for number, segment in enumerate(segments)}
        self._active: set[int] = set()
        coordinates = np.array(segments, np.float64)
        tame = segments and (abs(coordinates) < LARGEST).all()
        self._tree = BoxTree(coordinates) if tame else None

    def __reduce__(self) -> Any:
        return RayShooter, (self._segments,), self.segments()

    def __setstate__(self, active: list[Four]) -> None:
        for segment in active:
            self.insert(segment)

    def insert(self, segment: Four) -> None:
        self._active.add(self._number_of[segment])
        if self._tree:
            self._tree.assign(self._number_of[segment], True)

    def delete(self, segment: Four) -> None:
        self._active.discard(self._number_of[segment])
        if self._tree:
            self._tree.assign(self._number_of[segment], False)

    def query(self, ray: Four) -> Four | None:
        if self._tree and min(ray) > -LARGEST and max(ray) < LARGEST:
            candidates, certain = self._tree.candidates(*ray)
        else:
            candidates, certain = self._active, False
        if certain and len(candidates) == 1:
            return self._segments[candidates.pop()]
        reaches = ((ray_reach(ray, self._segments[number]), number) for number in candidates)
        hits = [(reach, number) for reach, number in reaches if reach is not None]
        return self._segments[min(hits)[1]] if hits else None

    def segments(self) -> list[Four]:
        """The active segments."""
        return [self._segments[number] for number in sorted(self._active)]

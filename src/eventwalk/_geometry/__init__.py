"""Geometric structures on the active set: triangulation, nearest point, ray shooting."""

from eventwalk._geometry.choose import GEOMETRIES, make_geometry
from eventwalk._geometry.exact import ray_reach

__all__ = ["GEOMETRIES", "make_geometry", "ray_reach"]

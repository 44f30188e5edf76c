"""Geometric structures on the active set: triangulation, nearest point, ray shooting."""

from eventwalk._geometry.choose import GEOMETRIES, make_geometry

__all__ = ["GEOMETRIES", "make_geometry"]

"""Geometric structures on the active set: triangulation, nearest point, ray shooting."""

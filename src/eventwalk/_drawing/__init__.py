"""Pictures, and the page to walk on."""

from eventwalk._drawing.geometry import Geometry
from eventwalk._drawing.pictures import PICTURES, draw_to, notebook_picture, picture_format

__all__ = ["PICTURES", "Geometry", "draw_to", "notebook_picture", "picture_format"]

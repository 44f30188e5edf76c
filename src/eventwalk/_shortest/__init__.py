"""By how short a walk?"""

from eventwalk._shortest.shortening import Shortened, shorten

__all__ = ["Shortened", "shorten"]

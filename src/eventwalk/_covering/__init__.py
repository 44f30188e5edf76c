"""The fewest steps that take every transition, or reach every combination."""

from eventwalk._covering.combinations import Combination
from eventwalk._covering.planning import Covering, find_cover

__all__ = ["Combination", "Covering", "find_cover"]

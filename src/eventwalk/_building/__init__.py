"""Where graphs come from: lists, arrays, networkx and the families."""

from eventwalk._building.assembly import assemble, cycle, from_arrays, line_edges, path
from eventwalk._building.families import SEEDED, Family, generate
from eventwalk._building.networkx_graphs import from_networkx, to_networkx

__all__ = [
    "SEEDED",
    "Family",
    "assemble",
    "cycle",
    "from_arrays",
    "from_networkx",
    "generate",
    "line_edges",
    "path",
    "to_networkx",
]

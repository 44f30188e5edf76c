"""How many states are there? The sink: listed, counted or estimated."""

from eventwalk._counting.count import Count, count_states, range_of
from eventwalk._counting.decorated_graph import decorate, lift, project, sink_diameter

__all__ = ["Count", "count_states", "decorate", "lift", "project", "range_of", "sink_diameter"]

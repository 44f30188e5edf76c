"""Data structures on event graphs, after Chazelle and Mulzer.

The names in ``__all__`` are the whole public interface. Each is imported when it is first used,
so that the command line starts quickly.
"""

import importlib as _importlib
import typing as _typing

if _typing.TYPE_CHECKING:
    from eventwalk._analysis.check import Verdict as Verdict
    from eventwalk._analysis.check import check as check
    from eventwalk._analysis.count import Count as Count
    from eventwalk._analysis.count import count as count
    from eventwalk._analysis.decorated import decorate as decorate
    from eventwalk._analysis.decorated import lift as lift
    from eventwalk._analysis.decorated import project as project
    from eventwalk._analysis.decorated import sink_diameter as sink_diameter
    from eventwalk._analysis.limit import Limit as Limit
    from eventwalk._analysis.limit import limit as limit
    from eventwalk._analysis.sample import sample as sample
    from eventwalk._analysis.shortest import ShortestWalk as ShortestWalk
    from eventwalk._analysis.shortest import shortest_walk as shortest_walk
    from eventwalk._drawing.draw import draw as draw
    from eventwalk._errors import EventGraphError as EventGraphError
    from eventwalk._errors import EventGraphWarning as EventGraphWarning
    from eventwalk._files.graphs import read as read
    from eventwalk._files.graphs import write as write
    from eventwalk._files.traces import read_trace as read_trace
    from eventwalk._model.build import cycle as cycle
    from eventwalk._model.build import from_arrays as from_arrays
    from eventwalk._model.build import path as path
    from eventwalk._model.convert import from_networkx as from_networkx
    from eventwalk._model.families import generate as generate
    from eventwalk._model.graph import EventGraph as EventGraph
    from eventwalk._model.trace import learn as learn
    from eventwalk._walking.run import Run as Run
    from eventwalk._walking.run import random_walk as random_walk
    from eventwalk._walking.run import replay as replay
    from eventwalk._walking.run import run as run
    from eventwalk._walking.structure import Structure as Structure
    from eventwalk._walking.walker import Walker as Walker

__version__ = "0.1.0"

_NAMES = {
    "_analysis.check": "Verdict check",
    "_analysis.count": "Count count",
    "_analysis.decorated": "decorate lift project sink_diameter",
    "_analysis.limit": "Limit limit",
    "_analysis.sample": "sample",
    "_analysis.shortest": "ShortestWalk shortest_walk",
    "_drawing.draw": "draw",
    "_errors": "EventGraphError EventGraphWarning",
    "_files.graphs": "read write",
    "_files.traces": "read_trace",
    "_model.build": "cycle from_arrays path",
    "_model.convert": "from_networkx",
    "_model.families": "generate",
    "_model.graph": "EventGraph",
    "_model.trace": "learn",
    "_walking.run": "Run random_walk replay run",
    "_walking.structure": "Structure",
    "_walking.walker": "Walker",
}
_MODULE_OF = {name: module for module, names in _NAMES.items() for name in names.split()}

if not _typing.TYPE_CHECKING:
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name):
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'eventwalk' has no attribute {name!r}")
        globals()[name] = getattr(_importlib.import_module(f"eventwalk.{_MODULE_OF[name]}"), name)
        return globals()[name]

    def __dir__():
        return __all__

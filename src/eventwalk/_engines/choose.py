"""Choosing an engine, and refusing one that does not fit."""

import math
from typing import Any, Literal, get_args

from eventwalk._engines.links import Links, links_bytes
from eventwalk._engines.memo import Memo
from eventwalk._engines.tracks import Tracks
from eventwalk._engines.trie import Trie
from eventwalk._engines.veb import VanEmdeBoas
from eventwalk._engines.window import Window
from eventwalk._errors import EventGraphError, choice, positive_number
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph

EngineName = Literal["auto", "trie", "window", "veb", "links", "tracks"]
ENGINES = get_args(EngineName)
EPSILON = 0.25
MEMORY_LIMIT = 4 * 10**9


def make_engine(
    graph: Graph,
    start: int,
    active: Array,
    name: str,
    *,
    online: bool,
    epsilon: float,
    memory_limit: float,
) -> tuple[str, Any]:
    """The name of the engine that serves, and the engine."""
    choice(name, "engine", ENGINES)
    epsilon = positive_number(epsilon, "epsilon")
    memory_limit = positive_number(memory_limit, "memory_limit")
    events = graph.events.packed
    if name == "auto" and graph.ring and not online:
        return "window", Memo(events, Window(events, active, graph.ring))
    if name in ("auto", "trie"):
        return "trie", Trie(events, active)
    if name == "veb":
        return name, VanEmdeBoas(events, active)
    ring = graph.ring
    if ring is None:
        raise EventGraphError(
            f"the {name} engine needs an undirected cycle or path, but this is a "
            f"{graph.description()}; use the engine auto"
        )
    if name == "window":
        return name, Window(events, active, ring)
    if name == "tracks":
        return name, Tracks(events, active, ring, start)
    return name, Links(events, active, ring, start, _depth(len(graph), epsilon, memory_limit))


def _depth(size: int, epsilon: float, memory_limit: float) -> int:
    """The lemma's s for this ε, if the tables fit."""
    # With two groups to a block, more levels would divide nothing.
    deepest = max(1, (size - 1).bit_length())
    # The slack lets 0.333 mean a third.
    depth = max(1, math.ceil(min(1 / epsilon - 0.05, deepest)))
    needed = links_bytes(size, depth)
    if needed <= memory_limit:
        return depth
    fitting = [s for s in range(depth, deepest + 1) if links_bytes(size, s) <= memory_limit]
    advice = "no epsilon would fit, so raise the limit or use the engine tracks"
    if fitting:
        advice = f"epsilon 1/{fitting[0]} would fit, in {links_bytes(size, fitting[0]):,} bytes"
    raise EventGraphError(
        f"links with epsilon 1/{depth} needs {needed:,} bytes, past the memory limit of "
        f"{memory_limit:,.0f}; {advice}"
    )

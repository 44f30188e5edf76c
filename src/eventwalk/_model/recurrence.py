"""The part of a graph that a long walk stays in."""

import numpy as np

from eventwalk._errors import EventGraphError, counted, listed, on_command_line, option, shown, warn
from eventwalk._model.arrays import first
from eventwalk._model.graph import Graph, require_edges


def require_connected(graph: Graph) -> None:
    require_edges(graph)
    if not graph.connected:
        parts = graph.parts()
        outside = first(parts != np.bincount(parts).argmax())
        assert outside is not None
        raise EventGraphError(
            f"the graph has {parts.max() + 1:,} parts, and {graph.place(outside)} is outside the "
            "largest; keep that one with "
            + ("--largest-component" if on_command_line.get() else ".largest_component()")
        )


def recurrent_part(graph: Graph, *, at_random: bool = False) -> Graph:
    """The one strong component that no arc leaves. A random walk ignores arcs of weight 0."""
    require_connected(graph)
    if at_random and (arcs := graph.arcs.positive()) is not graph.arcs:
        graph = graph.with_arcs(arcs)
    elif not graph.directed:
        return graph
    from scipy.sparse.csgraph import connected_components

    arcs = graph.arcs
    if not len(arcs.heads):
        raise EventGraphError("every edge has weight 0, so a random walk cannot take a step")
    parts, part_of = connected_components(arcs.matrix(), connection="strong")
    if parts == 1:
        return graph
    tails, heads = part_of[arcs.tails], part_of[arcs.heads]
    closed = np.setdiff1d(heads, tails[tails != heads])
    examples = np.sort(np.unique(part_of, return_index=True)[1][closed])
    advice = f"give check {option('start', 'NODE')} to ask about walks from there instead"
    if len(closed) > 1:
        raise EventGraphError(
            f"the long run depends on the start: a walk can be trapped in any of {len(closed):,} "
            f"recurrent parts, around nodes {listed(graph.names.take(examples), most=3)}; {advice}"
        )
    if not len(arcs.of_node(examples[0])):
        raise EventGraphError(
            f"there is no long run: {graph.place(examples[0])} is a dead end; {advice}"
        )
    inside = part_of == closed[0]
    part = graph.subgraph(np.flatnonzero(inside))
    kept = set(part.items)
    lost = [item for item in graph.items if item not in kept]
    warn(
        f"using the one recurrent part, {counted(len(part), 'node')} of {len(graph):,}; "
        f"walks leave {listed(graph.names.take(np.flatnonzero(~inside)), most=3)} for good"
        + (f", and what they did to {listed(lost, most=3)} there is left out" if lost else "")
    )
    return part


def position_in(part: Graph, graph: Graph, at: object) -> int:
    """The position of a node of the graph in its recurrent part, which must hold it."""
    position = part.names.get(graph.names[graph.names.position(at, option("at"))])
    if position < 0:
        raise EventGraphError(f"a long random walk is never at node {shown(at)}")
    return position

"""The decorated graph itself, for graphs small enough to spell out."""

import itertools
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from eventwalk._counting.count import count_exactly
from eventwalk._counting.sink_listing import Decoration
from eventwalk._errors import EventGraphError, magnitude, shown, truth
from eventwalk._model.columns import as_sequence
from eventwalk._model.graph import Graph, State, bad_hop, require_edges
from eventwalk._model.names import Node
from eventwalk._model.ops import DELETE, INSERT
from eventwalk._model.recurrence import recurrent_part, require_connected
from eventwalk._progress import Deadline, OutOfBudget, progress

MAX_STATES = 250_000
MAX_ARCS = 5_000_000
MAX_DIAMETER_STATES = 30_000


def decorate(graph: Graph, *, sink_only: bool = False) -> Any:
    import networkx as nx
    from scipy.sparse.csgraph import connected_components

    sink_only = truth(sink_only, "sink_only")
    decoration, states = _sink(graph, MAX_STATES) if sink_only else _all_states(graph)
    matrix = _matrix(decoration, states)
    _, component = connected_components(matrix, connection="strong")
    tails, heads = matrix.nonzero()
    is_sink = ~np.isin(component, component[tails][component[tails] != component[heads]])
    # Number the components in order of their first states, whatever SciPy does.
    component = np.argsort(np.argsort(np.unique(component, return_index=True)[1]))[component]

    items, names = decoration.graph.items, decoration.graph.names
    sets = {
        active: frozenset(item for bit, item in enumerate(items) if active >> bit & 1)
        for active in {active for _, active in states}
    }
    named = [(names[node], sets[active]) for node, active in states]
    result = nx.DiGraph()
    for state, number, sink in zip(named, component.tolist(), is_sink.tolist()):
        result.add_node(state, component=number, sink=sink)
    result.add_edges_from((named[t], named[h]) for t, h in zip(tails.tolist(), heads.tolist()))
    return result


def sink_diameter(graph: Graph) -> int:
    from scipy.sparse.csgraph import shortest_path

    matrix, diameter = _matrix(*_sink(graph, MAX_DIAMETER_STATES)), 0
    size = matrix.shape[0]
    with progress("listing", size, "states") as advanced:
        for sources in np.array_split(np.arange(size), size // 100 + 1):
            distances = shortest_path(matrix, "D", unweighted=True, indices=sources)
            diameter = max(diameter, int(distances.max()))
            advanced(len(sources))
    return diameter


def lift(graph: Graph, walk: Iterable[Node], active: Iterable[Any] = ()) -> list[State]:
    events, states = graph.events, []
    current, previous = frozenset(events.items.take(events.mask(active, "active"))), None
    for step, name in enumerate(as_sequence(walk, "walk").tolist()):
        node = graph.names.position(name, f"step {step}")
        if previous is not None:
            if node not in graph.arcs.of_node(previous):
                raise bad_hop(graph, step, previous, name)
            if events.ops[node] == INSERT:
                current |= {events.item(node)}
            elif events.ops[node] == DELETE:
                current -= {events.item(node)}
        states.append((graph.names[node], current))
        previous = node
    return states


def project(states: Iterable[State]) -> list[Node]:
    given = as_sequence(states, "states").tolist()
    for state in given:
        if not isinstance(state, tuple | list) or len(state) != 2:
            raise EventGraphError(f"{shown(state)} is no state; a state is (node, active set)")
    return [node for node, _ in given]


def _too_large(what: str, size: str, most: int) -> EventGraphError:
    return EventGraphError(
        f"{what} has {size}, past the limit of {most:,}; "
        "check decides any one state, and count counts the sink, without building it"
    )


def _all_states(graph: Graph) -> tuple[Decoration, list[tuple[int, int]]]:
    require_edges(graph)
    if not graph.directed:
        require_connected(graph)
    items = int(graph.events.updated.sum())
    if (size := len(graph) << items) > MAX_STATES:
        states = f"{len(graph):,} × 2^{items} = {magnitude(size)} states"
        raise _too_large("the decorated graph", states, MAX_STATES)
    product = itertools.product(range(len(graph)), range(1 << items))
    return Decoration(graph, graph.events.updated), list(product)


def _sink(graph: Graph, most: int) -> tuple[Decoration, list[tuple[int, int]]]:
    part, size = recurrent_part(graph), None
    with suppress(OutOfBudget):
        size = count_exactly(part, np.arange(len(part)), False, Deadline(0.5))
    if len(part) <= most and (size is None or size <= most):
        with suppress(OutOfBudget):
            decoration = Decoration(part, part.events.updated)
            return decoration, sorted(decoration.sink(most, Deadline(None)))
    raise _too_large("the sink", f"{magnitude(size) if size else f'over {most:,}'} states", most)


def _matrix(decoration: Decoration, states: Collection[tuple[int, int]]) -> Any:
    from scipy.sparse import csr_array

    degrees = decoration.graph.arcs.degrees[[node for node, _ in states]]
    if degrees.sum() > MAX_ARCS:
        raise _too_large("the decorated graph", f"{degrees.sum():,} arcs", MAX_ARCS)
    position = {state: index for index, state in enumerate(states)}
    heads = [position[onward] for state in states for onward in decoration.successors(state)]
    starts = np.append(0, degrees.cumsum()).astype(np.int32)
    return csr_array((np.ones(len(heads)), np.array(heads, np.int32), starts), (len(states),) * 2)

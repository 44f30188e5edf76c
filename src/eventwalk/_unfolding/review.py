"""What is wrong with a model: what no walk reaches, and what no walk leaves."""

from dataclasses import dataclass

import numpy as np

from eventwalk._machines import Machine, Transition
from eventwalk._model.arcs import Arcs
from eventwalk._model.arrays import Array
from eventwalk._model.graph import Graph
from eventwalk._model.names import Names, Node
from eventwalk._unfolding.stepping import Stepper
from eventwalk._unfolding.unfolding import Unfolding


@dataclass(frozen=True)
class Review:
    """Only what is proven. If the search stopped early, `undecided` says why."""

    unreachable: list[Transition]
    never_enabled: list[Transition]  # those of them whose source is reached
    unreachable_nodes: list[Node]
    dead_ends: list[Node]
    traps: list[list[Node]]
    undecided: str | None = None


def reachable(arcs: Arcs, start: int) -> Array:
    from scipy.sparse.csgraph import breadth_first_order

    reached = np.zeros(arcs.size, bool)
    reached[breadth_first_order(arcs.matrix(), start, return_predecessors=False)] = True
    return reached


def closed_parts(arcs: Arcs) -> list[Array]:
    """The strong components that have arcs, none of which leaves."""
    from scipy.sparse.csgraph import connected_components

    part_of = connected_components(arcs.matrix(), connection="strong")[1]
    tails, heads = part_of[arcs.tails], part_of[arcs.heads]
    members = np.flatnonzero(np.isin(part_of, np.setdiff1d(tails, tails[tails != heads])))
    members = members[np.argsort(part_of[members], kind="stable")]
    parts = np.split(members, np.flatnonzero(np.diff(part_of[members])) + 1)
    return sorted(filter(len, parts), key=lambda part: part[0])


def _traps(
    names: Names, parts: list[Array], reached: Array, arcs: Arcs, start: int
) -> list[list[Node]]:
    """A part is no trap if it has all the nodes, but for a start that nothing enters."""
    entered = (arcs.heads[reached[arcs.tails]] == start).any()
    everything = int(reached.sum()) - (not entered)
    distinct = dict.fromkeys(tuple(np.unique(part).tolist()) for part in parts)
    return [names.take(np.array(part)) for part in distinct if len(part) < everything]


def review_graph(graph: Graph) -> Review:
    """Of walks from the first node."""
    arcs, names, reached = graph.arcs, graph.names, reachable(graph.arcs, 0)
    lost = ~reached[arcs.tails]
    ends = zip(names.take(arcs.tails[lost]), names.take(arcs.heads[lost]))
    parts = [part for part in closed_parts(arcs) if reached[part[0]]]
    return Review(
        [Transition("", *pair) for pair in ends],
        [],
        names.take(np.flatnonzero(~reached)),
        names.take(np.flatnonzero(reached & (arcs.degrees == 0))),
        _traps(names, parts, reached, arcs, 0),
    )


def review_machine(machine: Machine) -> Review:
    unfolding, names, arcs = (
        Unfolding(Stepper(machine)).grow(),
        machine.names,
        machine.skeleton.arcs,
    )
    nodes, moves = unfolding.nodes(), unfolding.moves()
    between = Arcs.of(len(unfolding), moves.tails, moves.heads, None)
    stuck = nodes[: unfolding.expanded][between.degrees[: unfolding.expanded] == 0]
    reached, taken = reachable(arcs, machine.start), set(moves.rules.tolist())
    possible = {number for number, rule in enumerate(machine.rules) if reached[rule.source]}
    if unfolding.complete:
        reached, possible = np.isin(np.arange(names.size), nodes), taken
    lost = [rule for number, rule in enumerate(machine.rules) if number not in possible]
    parts = [nodes[part] for part in closed_parts(between)]
    return Review(
        [rule.shown for rule in lost],
        [rule.shown for rule in lost if reached[rule.source]],
        names.take(np.flatnonzero(~reached)),
        names.take(np.setdiff1d(stuck, list(machine.finals)).astype(int)),
        _traps(names, parts, reached, arcs, machine.start),
        None if unfolding.complete else unfolding.why_incomplete(),
    )

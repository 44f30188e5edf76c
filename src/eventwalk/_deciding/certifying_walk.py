"""From a proof of linear size to a certifying walk, which may be quadratic."""

import itertools
from collections.abc import Iterator

import numpy as np

from eventwalk._deciding.open_routes import OpenRoutes
from eventwalk._deciding.proofs import Tree, Walk
from eventwalk._deciding.question import Question
from eventwalk._deciding.tree_paths import needed_keys, tree_path
from eventwalk._model.arrays import Array

UNLIMITED = 2**62


def routes_for(question: Question, *, backwards: bool = True) -> OpenRoutes:
    graph = question.graph
    arcs = graph.reversed_arcs if backwards else graph.arcs
    return OpenRoutes(arcs, graph.events.packed, len(question.wanted), question.entries)


def one_stage(question: Question, items: Array) -> Array:
    """The stages of a tour that meets these items in any order."""
    chosen = question.blue & question.graph.events.updating(items)
    return chosen.astype(np.int32) - 1


def forwards(question: Question, reversed_walk: Array) -> Array:
    return np.append(reversed_walk, np.int32(question.source))[::-1]


def expand(question: Question, proof: Tree | Walk) -> Iterator[Array]:
    """The walk, in pieces. It has at most n steps for each item, and n more.

    The walk that a person would take goes, backwards, to the nearest item not yet met. But that
    walk must be found whole before its first step is known. If that would take more than linear
    time or space, we follow the proof's tree instead, one leg at a time.
    """
    if isinstance(proof, Walk):
        yield proof.nodes
        return
    graph, routes = question.graph, routes_for(question)
    most_work = 100 * (len(graph) + len(graph.arcs.heads)) + 10**8
    most_steps = 10 * len(graph) + 10**6
    time, entry, keys = _itinerary(question, proof)
    useful = np.zeros(len(question.wanted), bool)
    useful[graph.events.updates[keys]] = True
    for items in [question.required] + [useful] * (not question.about_sink):
        stage = one_stage(question, items)
        tour = routes.tour(question.at, question.wanted, stage, most_work, most_steps)
        if tour is not None:
            yield forwards(question, tour)
            return
    yield from _along_tree(question, proof, time, entry, keys)


def _itinerary(question: Question, proof: Tree) -> tuple[Array, int, Array]:
    """Each node's time in the proof, an entry, and the keys that the walk needs, in order."""
    size, order, updates = len(question.graph), proof.order, question.graph.events.updates
    time = np.full(size, size, np.int32)
    time[order] = np.arange(len(order))
    entry = int(question.entries[time[question.entries].argmin()])
    met_at = np.full(len(question.wanted) + 1, -1, np.int32)
    blue = order[question.blue[order]]
    ranks, firsts = np.unique(updates[blue], return_index=True)
    met_at[ranks] = blue[firsts]
    goals = np.zeros(size, np.uint8)
    goals[met_at[:-1][question.required]] = True
    is_key = goals.astype(bool)
    goals[entry] = True
    key_for = np.where(question.blue, -1, met_at[updates]).astype(np.int32)
    needed = needed_keys(order, proof.parent, key_for, goals)
    is_key[met_at[ranks]] = needed[met_at[ranks]]
    return time, entry, order[is_key[order]]


def _along_tree(
    question: Question, proof: Tree, time: Array, entry: int, keys: Array
) -> Iterator[Array]:
    stops = [*keys[::-1].tolist(), question.at]
    # From the root, the tree itself offers the first step.
    direct = question.source == question.at != stops[0]
    opening = [question.source] if direct else [question.source, entry]
    yield np.array(opening, np.int32)
    scratch = np.empty(len(question.graph), np.int32)
    for one, other in itertools.pairwise([opening[-1], *stops]):
        yield tree_path(proof.parent, time, scratch, one, other)

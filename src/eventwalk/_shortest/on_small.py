"""Shortest certifying walks on any graph of up to 64 nodes and 20 constrained items.

This is a breadth-first search of the reversed walk over (items met, node). All the nodes that go
with one set of items are one machine word, so a dense graph costs no more than a sparse one.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    Ints,
    MutableInts,
    MutableWords,
    Word,
    Words,
    bit,
    lowest_bit,
)

from eventwalk._deciding import FREE, Question
from eventwalk._model.arrays import bit_set
from eventwalk._progress import Deadline

MAX_NODES = 64
MAX_ITEMS = 20


def shortest_on_small(question: Question, deadline: Deadline) -> Any:
    """The reversed walk, up to its entry."""
    graph, ranks = question.graph, np.flatnonzero(question.wanted != FREE)
    flags = np.zeros(len(question.wanted) + 1, np.int32)
    flags[ranks] = 1 << np.arange(len(ranks))
    flag = flags[graph.events.updates]
    # For each set of items met, the nodes of all the other items.
    locked = np.zeros(1, np.uint64)
    for rank in ranks:
        own = np.uint64(bit_set(np.flatnonzero(graph.events.updates == rank)))
        locked = np.concatenate([locked | own, locked])
    neighbors = [bit_set(graph.reversed_arcs.of_node(node)) for node in range(len(graph))]
    # 1 + the number of steps; 0 if not reached.
    time = np.zeros((len(locked), len(graph)), np.uint16)
    met, node = _search(
        np.array(neighbors, np.uint64),
        flag,
        locked,
        bit_set(np.flatnonzero(question.blue)),
        bit_set(question.entries),
        int(flags[np.flatnonzero(question.required)].sum()),
        question.at,
        time,
        deadline,
    )
    walk = [node]
    for before in range(int(time[met, node]) - 1, 0, -1):
        options = [met, met ^ flag[node]] if question.blue[node] else [met]
        nodes = graph.arcs.of_node(node)
        option, index = np.argwhere(time[options][:, nodes] == before)[0]
        met, node = options[option], nodes[index]
        walk.append(node)
    return np.flip(np.array(walk, np.int32))


def _search(
    neighbors: Words,
    flag: Ints,
    locked: Words,
    blue: Word,
    entries: Word,
    required: cython.int,
    at: cython.int,
    time: cython.ushort[:, ::1],
    deadline: Deadline,
) -> Any:
    """Fill in `time`, a layer at a time, until a state can end the walk. Gives that state."""
    seen: MutableWords = np.zeros(locked.shape[0], np.uint64)
    fresh: MutableWords = np.zeros(locked.shape[0], np.uint64)
    layer: MutableWords = np.empty(locked.shape[0], np.uint64)
    sets: MutableInts = np.empty(locked.shape[0], np.int32)
    met: cython.int
    index: cython.int
    now: cython.int = 0
    fresh[flag[at]] = bit(at)
    while True:
        deadline.check()
        now += 1
        size: cython.int = 0
        for met in range(locked.shape[0]):
            if fresh[met] & ~seen[met]:
                sets[size], layer[size] = met, fresh[met] & ~seen[met]
                seen[met] |= fresh[met]
                size += 1
        assert size, "the question was answered yes"
        for index in range(size):
            met = sets[index]
            nodes: Word = layer[index]
            onward: Word = 0
            while nodes:
                time[met, lowest_bit(nodes)] = now
                onward |= neighbors[lowest_bit(nodes)]
                nodes &= nodes - 1
            if met & required == required and layer[index] & entries:
                return met, lowest_bit(layer[index] & entries)
            fresh[met] |= onward & ~locked[met]
            nodes = onward & locked[met] & blue
            while nodes:
                fresh[met | flag[lowest_bit(nodes)]] |= nodes & -nodes
                nodes &= nodes - 1

"""Successor search on a walk, by us and by what one would use instead.

The peers have every advantage: they check no hops, their set-up is not timed, and a sentinel
spares them the case of no successor.
"""

import ctypes
import functools
import os
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from BTrees.IIBTree import IITreeSet
from pyroaring import BitMap
from sortedcontainers import SortedSet

import eventwalk as ew
from benchmarks.harness import Contender

STEPS = 20_000_000
# What is slow walks only this far, which is still more than a round of the largest cycle.
SLOW_STEPS = 2_000_000
# A round is short, and a neighbor on the same core can slow it by half. So there are many.
ROUNDS = 20
SENTINEL = 2**29 - 1
INSERT, DELETE, QUERY = 1, 2, 3
_CODES = {"insert": INSERT, "delete": DELETE, "query": QUERY}

# Each peer's class, and how to get a successor function from an instance.
PYTHON_PEERS: dict[str, tuple[Any, Callable[[Any], Any]]] = {
    "pyroaring": (BitMap, lambda items: items.next_set_bit),
    "BTrees": (IITreeSet, lambda items: items.minKey),
    "sortedcontainers": (SortedSet, lambda items: lambda item: next(items.irange(item))),
}


@functools.cache
def compiled() -> Any:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(__file__).with_suffix(".cpp"), Path(folder) / "peers.so"
        flags = ["-O3", "-funroll-loops", "-std=c++17", "-shared", "-fPIC"]
        subprocess.run([os.environ.get("CXX", "c++"), *flags, source, "-o", target], check=True)
        library = ctypes.CDLL(str(target))
    array, number = np.ctypeslib.ndpointer(flags="C"), ctypes.c_int64
    for name, result, *arguments in [
        ("set_make", ctypes.c_void_p, array, number),
        ("set_free", None, ctypes.c_void_p),
        ("set_walk", number, ctypes.c_void_p, array, array, number, array),
        ("set_wander", number, ctypes.c_void_p, array, array, number, array),
        ("floor_wander", number, array, number),
        ("floor_walk", None, array, array, number, array),
        ("heap_bytes", number),
    ]:
        getattr(library, name).restype, getattr(library, name).argtypes = result, arguments
    return library


class StdSet:
    def __init__(self, items: list[int]) -> None:
        self.pointer = compiled().set_make(np.array(items), len(items))

    def __del__(self) -> None:
        compiled().set_free(self.pointer)


class Course:
    """A graph with a third each of inserts, deletes and queries, and half its items active."""

    def __init__(self, graph: int | ew.EventGraph) -> None:
        """A number stands for a cycle of that size."""
        self.graph = ew.generate("cycle", graph, seed=1) if isinstance(graph, int) else graph
        items = np.array(self.graph.items)
        self.active = np.sort(np.random.default_rng(1).choice(items, len(items) // 2, False))
        self.events = [(_CODES[op], item) for op, item in map(self.graph.event, self.graph.nodes)]
        self.packed = np.array([item << 2 | op for op, item in self.events], np.int32)

    def walk(self, kind: str) -> Any:
        if kind == "random":
            return ew.random_walk(self.graph, STEPS, seed=1)
        return np.arange(STEPS + 1) % len(self.graph)

    def run(self, walk: Any, engine: str) -> ew.Run:
        return ew.run(self.graph, walk=walk, start_active=self.active, engine=engine)

    def ours(self, walk: Any, engine: str) -> Contender:
        """The whole call is timed: set-up, hop checks, and the array of answers."""
        return Contender(lambda _: self.run(walk, engine).answers, units=len(walk) - 1)

    def walker(self, walk: Any, engine: str = "auto") -> Contender:
        nodes = walk[1 : SLOW_STEPS + 1].tolist()
        asked = self.packed[nodes] & 3 == QUERY

        def work(walker: ew.Walker) -> Any:
            step = walker.step
            answers = [step(node) for node in nodes]
            return lambda: [answer or SENTINEL for answer, kept in zip(answers, asked) if kept]

        def prepare() -> ew.Walker:
            return ew.Walker(self.graph, walk[0], start_active=self.active, engine=engine)

        return Contender(work, prepare, len(nodes))

    def container(self, peer: str) -> Any:
        make = StdSet if peer == "std::set" else PYTHON_PEERS[peer][0]
        return make([*self.active.tolist(), SENTINEL])

    def python_peer(self, walk: Any, peer: str) -> Contender:
        nodes, events = walk[1 : SLOW_STEPS + 1].tolist(), self.events

        def work(items: Any) -> list[int]:
            answers: list[int] = []
            add, discard, note = items.add, items.discard, answers.append
            successor = PYTHON_PEERS[peer][1](items)
            for node in nodes:
                op, item = events[node]
                if op == INSERT:
                    add(item)
                elif op == DELETE:
                    discard(item)
                else:
                    note(successor(item))
            return answers

        return Contender(work, lambda: self.container(peer), len(nodes))

    def peers(self, walk: Any) -> dict[str, Contender]:
        def work(items: StdSet) -> Any:
            answers = np.empty(SLOW_STEPS, np.int64)
            queries = compiled().set_walk(items.pointer, self.packed, walk, SLOW_STEPS, answers)
            return answers[:queries]

        in_python = {peer: self.python_peer(walk, peer) for peer in PYTHON_PEERS}
        return {
            **in_python,
            "std::set": Contender(work, lambda: self.container("std::set"), SLOW_STEPS),
        }

    def floor(self, walk: Any) -> Contender:
        def work(library: Any) -> None:
            library.floor_walk(self.packed, walk, STEPS, np.empty(STEPS // 3, np.int64))

        return Contender(work, compiled, STEPS)

    def peer_bytes(self, peer: str) -> float:
        """The mean of many copies, as a small one may fit in blocks that malloc has kept."""
        before = compiled().heap_bytes()
        copies = [self.container(peer) for _ in range(10**6 // len(self.graph) + 1)]
        return (compiled().heap_bytes() - before) / len(copies)


def same_answers(ours: Any, theirs: Any) -> bool:
    """Whether theirs begin ours. A function stands for answers that it tidies off the clock."""
    if theirs is None:
        return True
    theirs = np.ma.filled(np.ma.asarray(theirs() if callable(theirs) else theirs), SENTINEL)
    return len(theirs) > 0 and np.array_equal(ours[: len(theirs)].filled(SENTINEL), theirs)

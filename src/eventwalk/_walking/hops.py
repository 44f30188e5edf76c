"""Checking that every hop of a given walk is an edge, and feeding an engine on the way."""

import cython
from cython.cimports.eventwalk._engines.engine import Engine
from cython.cimports.eventwalk._kernel import Ints, Longs, MutableInts, prefetch
from cython.cimports.eventwalk._walking.hops import is_arc, unit_hops

# A long walk comes from main memory. The block AHEAD steps on is fetched while the engine works.
BLOCK = cython.declare(cython.const[cython.int], 256)
AHEAD = cython.declare(cython.const[cython.int], 512)


def follow_hops(
    starts: Ints,
    heads: Ints,
    natural: cython.bint,
    node: cython.int,
    walk: Longs,
    engine: Engine | None,
    nodes: MutableInts,
    answers: MutableInts,
) -> tuple[int, int]:
    """Copy the walk onward from `node` while it is good. Gives the numbers of steps and answers.

    `natural` says that the graph is a cycle or a path that is numbered in order.
    """
    size: cython.int = starts.shape[0] - 1
    count: cython.Py_ssize_t = 0
    queries: cython.Py_ssize_t = 0
    end: cython.Py_ssize_t = 0
    ahead: cython.Py_ssize_t
    with cython.nogil:
        while count == end < walk.shape[0]:
            first: cython.Py_ssize_t = count
            end = min(count + BLOCK, walk.shape[0])
            if (
                natural
                and count
                and unit_hops(
                    cython.address(walk[count]), cython.address(nodes[count]), end - count, size
                )
            ):
                count, node = end, nodes[end - 1]
            while count < end:
                head: cython.int = cython.cast(cython.int, walk[count])
                if head != walk[count]:
                    break
                if not is_arc(cython.address(starts[0]), cython.address(heads[0]), node, head):
                    break
                nodes[count] = node = head
                count += 1
            for ahead in range(first + AHEAD, min(end + AHEAD, walk.shape[0]), 8):
                prefetch(cython.address(walk[ahead]))
            if engine is not None and count > first:
                queries += engine.run(
                    cython.address(nodes[first]), count - first, cython.address(answers[queries])
                )
    return count, queries

"""Checking that every hop of a given walk is an edge."""

import cython
from cython.cimports.eventwalk._kernel import Ints, Long, Longs, MutableInts, Word
from cython.cimports.eventwalk._walking.hops import is_arc

BLOCK = cython.declare(cython.int, 128)


def check_hops(
    starts: Ints,
    heads: Ints,
    natural: cython.bint,
    node: cython.int,
    walk: Longs,
    nodes: MutableInts,
) -> int:
    """Copy the walk onward from `node` into `nodes` while it is good, and give that length.

    `natural` says that the graph is a cycle or a path that is numbered in order.
    """
    size: cython.int = starts.shape[0] - 1
    count: cython.Py_ssize_t = 0
    with cython.nogil:
        while count < walk.shape[0]:
            end: cython.Py_ssize_t = min(count + BLOCK, walk.shape[0])
            inland: cython.bint = natural and count > 0 and BLOCK <= node < size - BLOCK
            if inland and _unit_hops(
                cython.address(walk[count]), cython.address(nodes[count]), end - count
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
            if count < end:
                break
    return count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _unit_hops(
    walk: cython.pointer[cython.const[Long]], nodes: cython.p_int, count: cython.Py_ssize_t
) -> cython.bint:
    """Copy a block, and say whether every hop into it is ±1. The compiler vectorises this."""
    index: cython.Py_ssize_t
    bits: Word = 0
    for index in range(count):
        bits |= cython.cast(Word, walk[index]) - cython.cast(Word, walk[index - 1]) + 1
        nodes[index] = cython.cast(cython.int, walk[index])
    return bits | 2 == 2

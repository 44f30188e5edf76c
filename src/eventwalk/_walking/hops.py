"""Checking that every hop of a given walk is an edge."""

import cython
from cython.cimports.eventwalk._kernel import Ints, Long, Longs, MutableInts, Word
from cython.cimports.eventwalk._walking.hops import is_arc


def check_hops(starts: Ints, heads: Ints, node: cython.int, walk: Longs, nodes: MutableInts) -> int:
    """Copy the walk onward from `node` into `nodes` while it is good, and give that length."""
    count: cython.Py_ssize_t = 0
    with cython.nogil:
        while count < walk.shape[0]:
            head: cython.int = cython.cast(cython.int, walk[count])
            if head != walk[count]:
                break
            if not is_arc(cython.address(starts[0]), cython.address(heads[0]), node, head):
                break
            nodes[count] = node = head
            count += 1
    return count


def all_unit_hops(size: cython.int, wrap: cython.int, walk: Longs, nodes: MutableInts) -> bool:
    """The same for a ring that is numbered in order, by arithmetic that the compiler vectorises.

    `wrap` is n - 1 on a cycle and 1 on a path. The hop into ``walk[0]`` is not checked.
    """
    given: cython.pointer[cython.const[Long]] = cython.address(walk[0])
    out: cython.p_int = cython.address(nodes[0])
    high_bits: Word = 0
    faults: cython.int = 0
    index: cython.Py_ssize_t
    with cython.nogil:
        for index in range(walk.shape[0]):
            high_bits |= given[index]
            out[index] = cython.cast(cython.int, given[index])
        for index in range(1, walk.shape[0]):
            hop: cython.int = out[index] - out[index - 1]
            good: cython.int = (hop == 1) | (hop == -1) | (hop == wrap) | (hop == -wrap)
            faults |= (1 - good) | (out[index] >= size)
    return not faults and not high_bits >> 30

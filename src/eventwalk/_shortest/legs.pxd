cimport cython
from eventwalk._kernel cimport Bytes, Ints, Long, Longs, MutableInts, MutableLongs, Word
from eventwalk._shortest.swap cimport Swap

@cython.final
cdef class Legs:
    cdef Longs starts
    cdef Ints heads, gate, place
    cdef Bytes blue
    cdef MutableInts queue, parent, nearest, found, known
    cdef MutableLongs stamp, pairs
    cdef int size
    cdef int[2] meeting, radius
    cdef bint directed
    cdef Long searches, work
    cdef Swap swap

    cdef bint is_open(self, int node, int time) noexcept
    cdef int search(self, int one, int other, int most, int time) noexcept
    cdef void trace(self, int* inner) noexcept
    cdef int distance(self, int one, int other, int most) noexcept
    cdef int near(self, int node, int side, Word word) noexcept
    cdef void _survey(self, int node, int side, Word word) noexcept

cimport cython
from eventwalk._kernel cimport Ints, MutableBytes, MutableInts

@cython.final
cdef class Fringe:
    cdef Ints starts, heads, events
    cdef MutableInts queue, parents, red_first, red_next
    cdef MutableBytes wanted
    cdef readonly int reached

    cdef void clear(self) noexcept nogil
    cdef int spread(self, int at) noexcept nogil
    cdef int run(self, int at) noexcept nogil

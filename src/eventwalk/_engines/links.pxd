cimport cython
from eventwalk._engines.engine cimport Engine
from eventwalk._engines.ranges cimport RangeSearch
from eventwalk._kernel cimport Ints, Long, MutableInts, MutableWords, Word

@cython.final
cdef class Gaps:
    cdef RangeSearch ranges
    cdef const int* events
    cdef const Word* initial
    cdef int size, universe, place, phase, cursor, lowest
    cdef MutableInts item, above, below, gap_of, pointers
    cdef readonly Long nbytes

    cdef void reset(
        self, RangeSearch ranges, const int* events, const Word* active, int place
    ) noexcept nogil
    cdef bint ready(self) noexcept nogil
    cdef Long advance(self, Long budget) noexcept nogil
    cdef int step(self, int direction) noexcept nogil
    cdef inline int _downwards(self, int y, int low, int direction) noexcept nogil
    cdef inline int _upwards(self, int y, int high, int direction) noexcept nogil
    cdef inline void _point(self, int gap, int direction, int distance) noexcept nogil
    cdef void _split(self, int y, int high) noexcept nogil
    cdef void _merge(self, int gap) noexcept nogil

cdef class Links(Engine):
    cdef Gaps gaps
    cdef Ints places, heights, in_order
    cdef Long worst
    cdef unsigned char turns  # the directions of the last eight steps

    cdef int step(self, int node) noexcept nogil

cimport cython
from eventwalk._kernel cimport Long, MutableInts

@cython.final
cdef class RangeSearch:
    cdef readonly int size, depth, fanout
    cdef readonly Long lookups
    cdef readonly Long nbytes
    cdef int group_size[32]
    cdef const int* heights
    cdef MutableInts places, by_place, filled, ylinks, zlinks, latest
    cdef int level, phase, cursor

    cdef void reset(self, const int* heights, int size) noexcept nogil
    cdef bint ready(self) noexcept nogil
    cdef Long advance(self, Long budget) noexcept nogil
    cdef int _list(self) noexcept nogil
    cdef int _link(self, int direction) noexcept nogil
    cdef inline int* _row(self, int level, int place, int direction) noexcept nogil
    cdef inline int* _proxies(self, int level, int place) noexcept nogil
    cdef inline int distance(self, int origin, int place, int direction) noexcept nogil
    cdef void expect(self, int place) noexcept nogil
    cdef int between(self, int y, int other, int direction) noexcept nogil
    cdef int beyond(self, int y, int other, bint above, int direction) noexcept nogil
    cdef int _one_side(
        self, int level, int origin, int proxy, int other, bint above, int direction
    ) noexcept nogil

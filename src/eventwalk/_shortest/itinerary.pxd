cimport cython
from eventwalk._kernel cimport Bytes, Ints, MutableInts
from eventwalk._shortest.legs cimport Legs
from eventwalk._shortest.swap cimport Swap

@cython.final
cdef class Itinerary:
    cdef Legs legs
    cdef Ints keys, gate, stop_of
    cdef Bytes required
    cdef MutableInts node, place, pool
    cdef int[:, ::1] rows, spare, changes
    cdef int end, used, changed, room
    cdef readonly int steps
    cdef bint directed, cramped

    cdef int stop_at(self, int place) noexcept
    cdef int node_at(self, int place) noexcept
    cdef int steps_to(self, int place) noexcept
    cdef bint attempt(self, Swap swap, int allowance) noexcept
    cdef bint _reroute(self, Swap* undo, int place, int budgeted) noexcept
    cdef bint _mend(self, Swap* swap, Swap* undo) noexcept
    cdef void _commit(self, Swap* undo) noexcept

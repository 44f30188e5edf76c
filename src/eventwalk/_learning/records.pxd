# The records that the kernels keep in NumPy arrays.

from eventwalk._kernel cimport Long, Word

cdef struct Slot:
    Long key
    int number, count

# The last ten events of a case, in a ring.
cdef struct Window:
    Word hash
    int length, oldest
    int events[10]

ctypedef Slot[::1] Slots
ctypedef Window[::1] Windows

from eventwalk._kernel cimport Ints

cdef enum:
    NO_QUERY = -1

# Directions round a cycle: clockwise and counterclockwise.
cdef enum:
    RIGHT = 0
    LEFT = 1

# A distance beyond any in a cycle. Three of them add up without overflow.
cdef enum:
    FAR = 0x20000000

cdef class Engine:
    cdef Ints events
    cdef int universe

    cdef int step(self, int node) noexcept nogil
    cdef Py_ssize_t run(self, const int* nodes, Py_ssize_t count, int* answers) noexcept nogil

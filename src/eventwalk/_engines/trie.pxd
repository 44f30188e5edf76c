from eventwalk._engines.engine cimport Engine
from eventwalk._kernel cimport MutableWords, Word

cdef class Trie(Engine):
    cdef MutableWords words
    cdef Word* levels[6]
    cdef int height

    cdef Word exchange(self, const int* ranks, Word chosen, bint present) noexcept nogil
    cdef int successor(self, int rank) noexcept nogil
    cdef void _flip_above(self, int index) noexcept nogil
    cdef int _least_after(self, int index) noexcept nogil
    cdef int step(self, int node) noexcept nogil
    cdef Py_ssize_t run(self, const int* nodes, Py_ssize_t count, int* answers) noexcept nogil

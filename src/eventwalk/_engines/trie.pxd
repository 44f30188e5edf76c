from eventwalk._engines.engine cimport Engine
from eventwalk._kernel cimport MutableWords, Word, lowest_bit, unlikely

cdef class Trie(Engine):
    cdef MutableWords words
    cdef Word* levels[6]
    cdef int height

    cdef Word exchange(self, const int* ranks, Word chosen, bint present) noexcept nogil
    cdef int successor(self, int rank) noexcept nogil
    cdef void flip_above(self, int index) noexcept nogil
    cdef int least_after(self, int index) noexcept nogil
    cdef int step(self, int node) noexcept nogil
    cdef Py_ssize_t run(self, const int* nodes, Py_ssize_t count, int* answers) noexcept nogil


cdef extern from * nogil:
    """
    /* By op, from no event to query: whether it inserts, deletes, is silent, and answers. */
    __attribute__((unused)) static const uint64_t EW_EFFECTS[16] = {
        0, 1, 0, 0,  0, 0, 1, 0,  1, 1, 1, 0,  0, 0, 0, 1
    };
    """
    const Word* EFFECTS "EW_EFFECTS"


cdef inline Word apply_event(Trie trie, Word* leaves, unsigned event, int* answer) noexcept nogil:
    # Gives 1 at a query. No processor can predict the next op. So every step does the work of all
    # three, masked, and branches only when it must leave level 0.
    cdef const Word* effect = EFFECTS + (event & 3)
    cdef size_t rank = event >> 2
    cdef Word old = leaves[rank >> 6]
    cdef Word new = (old | effect[0] << (rank & 63)) & ~(effect[4] << (rank & 63))
    leaves[rank >> 6] = new
    if unlikely(not old & new) and old != new:
        trie.flip_above(rank >> 6)
    cdef Word rest = new >> (rank & 63) | effect[8]
    answer[0] = trie.least_after(rank >> 6) if unlikely(not rest) else rank + lowest_bit(rest)
    return effect[12]

cimport cython
from eventwalk._kernel cimport Ints, Word, high_product

cdef struct Alias:
    Word threshold
    int heads[2]

@cython.final
cdef class Chain:
    cdef Ints starts, heads
    cdef readonly Alias[::1] aliases
    cdef bint weighted


cdef inline int random_neighbor(Chain chain, int node, Word word) noexcept nogil:
    # Gives -1 at a dead end. Of the product of the word and the degree, the high half picks an
    # arc, and the low half tosses that arc's coin.
    cdef int first = chain.starts[node]
    cdef Word degree = chain.starts[node + 1] - first
    if degree == 0:
        return -1
    cdef Py_ssize_t arc = first + high_product(word, degree)
    if chain.weighted:
        return chain.aliases[arc].heads[word * degree > chain.aliases[arc].threshold]
    return chain.heads[arc]

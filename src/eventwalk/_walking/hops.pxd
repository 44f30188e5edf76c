from libc.stdint cimport int64_t

cimport eventwalk._kernel

cdef extern from * nogil:
    """
    /* Copy a block, and say whether every hop into it is by 1, to a node below `size`. */
    EW_VECTORISED static int ew_unit_hops(
        const int64_t *restrict walk, int *restrict nodes, Py_ssize_t count, int size
    ) {
        uint64_t hops = 0;
        unsigned highest = 0;
        for (Py_ssize_t k = 0; k < count; k++) {
            hops |= (uint64_t)walk[k] - (uint64_t)walk[k - 1] + 1;
            nodes[k] = (int)walk[k];
            highest = (unsigned)nodes[k] > highest ? (unsigned)nodes[k] : highest;
        }
        return (hops | 2) == 2 && highest < (unsigned)size;
    }
    """
    bint unit_hops "ew_unit_hops"(const int64_t* walk, int* nodes, Py_ssize_t count, int size)


cdef inline bint is_arc(const int* starts, const int* heads, int tail, int head) noexcept nogil:
    # A binary search with no branch on the data. The tail must be a node; the head need not be.
    cdef const int* low = heads + starts[tail]
    cdef int count = starts[tail + 1] - starts[tail]
    if count == 0:
        return False
    while count > 2:
        low += (count >> 1) * (low[count >> 1] <= head)
        count -= count >> 1
    # The compiler would turn two comparisons back into a branch.
    return <long long>(low[0] ^ head) * (low[count - 1] ^ head) == 0

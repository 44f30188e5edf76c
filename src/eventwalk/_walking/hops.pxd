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

# The paper's colors. `event` is packed as rank << 2 | op. `wanted` holds, by rank, the op that must
# come last, or FREE once the item has been met or if it is unconstrained.

cdef enum:
    FREE = 7


cdef inline bint is_red(int event, const unsigned char* wanted) noexcept nogil:
    return wanted[event >> 2] == (event & 3) ^ 3


cdef inline bint is_key(int event, const unsigned char* wanted) noexcept nogil:
    # A blue node whose item is not yet met. Visiting it turns all that item's nodes blue.
    return wanted[event >> 2] == event & 3

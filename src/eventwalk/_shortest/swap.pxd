# The one kind of change to an order. The stretch from `low` to `high` is cut before `middle`, and
# its two parts trade places, either perhaps reversed. With no second part, that is a 2-opt move.

cdef struct Swap:
    int low, middle, high
    bint flip_first, flip_second


cdef inline int moved(const Swap* swap, int place) noexcept nogil:
    if place < swap.low or place > swap.high:
        return place
    if flipped(swap, place):
        return swap.low + swap.high - place
    if place < swap.middle:
        return place + swap.high + 1 - swap.middle
    return place + swap.low - swap.middle


cdef inline bint flipped(const Swap* swap, int place) noexcept nogil:
    return swap.flip_first if place < swap.middle else swap.flip_second


cdef inline Swap inverse(const Swap* swap) noexcept nogil:
    cdef int middle = swap.low + swap.high + 1 - swap.middle
    return Swap(swap.low, middle, swap.high, swap.flip_second, swap.flip_first)

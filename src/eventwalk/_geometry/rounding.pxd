# What the floating-point filters allow for.

cdef extern from * nogil:
    """
    #define EW_RELATIVE 1e-15
    #define EW_ABSOLUTE 1e-300
    """
    # Beside its terms' sizes, a sum of two products of rounded differences is off by under 4e-16.
    const double RELATIVE "EW_RELATIVE"
    # What underflow can lose.
    const double ABSOLUTE "EW_ABSOLUTE"

# A point as the ray sees it: how far along and how far to the left, each with a bound on its error.
cdef struct View:
    double along, along_error, side, side_error

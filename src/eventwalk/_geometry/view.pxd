# A point as the ray sees it: how far along and how far to the left, each with a bound on its error.
cdef struct View:
    double along, along_error, side, side_error

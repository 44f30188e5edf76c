cdef struct Site:
    double x, y
    double grain  # a power of two that divides both coordinates, or 0
    int edge  # one that leaves it, or -1 if it is not in the mesh
    int hint  # a site near which its last search ended, or 0

ctypedef const Site* Point

cdef double grain_of(double x, double y) noexcept
cdef int orientation(Point a, Point b, Point c) except -2
cdef int in_circle(Point a, Point b, Point c, Point point) except -2
cdef int nearer(Point a, Point b, Point point) except -2

cdef inline bint precedes(Point a, Point b) noexcept:
    return a.x < b.x or (a.x == b.x and a.y < b.y)

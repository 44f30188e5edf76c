cdef extern from "<poll.h>" nogil:
    cdef struct pollfd:
        int fd
        short events, revents

    enum: POLLIN
    int poll(pollfd* files, int count, int milliseconds)

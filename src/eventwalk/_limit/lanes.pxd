# The inner loops of the factors and the sweep, in C so that each processor gets its widest vectors.

from libc.stdint cimport int64_t

cimport eventwalk._kernel

cdef extern from * nogil:
    """
    #define EW_LANES 32

    /* Wider vectors would be kept in memory, not in registers, where the processor lacks them. */
    typedef double ew_vector __attribute__((vector_size(32), may_alias));

    /* A block's columns of the inverse of I - U, in the rows from `first` to `end`. A node's slot
       is 32 times its block, and its lane. `rows` must begin on a multiple of 64 bytes. */
    EW_VECTORISED static void ew_substitute(
        const int *starts, const int *later, const double *values, const double *view,
        const int64_t *slots, int first, int end, double *rows, double *seen
    ) {
        ew_vector *vectors = (ew_vector *)rows, total[8] = {{0}};
        for (int row = end - 1; row >= first; row--) {
            ew_vector sums[8] = {{0}}, *own = vectors + 8L * (row - first);
            for (int at = starts[row]; at < starts[row + 1] && later[at] < end; at++) {
                const ew_vector *other = vectors + 8L * (later[at] - first);
                for (int k = 0; k < 8; k++) sums[k] += values[at] * other[k];
            }
            for (int k = 0; k < 8; k++) own[k] = sums[k];
            if (slots[row] / EW_LANES == slots[end - 1] / EW_LANES)
                ((double *)own)[slots[row] % EW_LANES] = 1;
            for (int k = 0; k < 8; k++) total[k] += view[row] * own[k];
        }
        memcpy(seen, total, sizeof total);
    }

    EW_VECTORISED static void ew_add_multiple(
        double *restrict sums, const double *restrict values, double factor, int size
    ) {
        for (int k = 0; k < size; k++) sums[k] += factor * values[k];
    }

    /* The sum of (a - b) (c - d) scale, over the lanes. */
    EW_VECTORISED static double ew_product(
        const double *a, const double *b, const double *c, const double *d, const double *scale
    ) {
        double part[8] = {0};
        for (int first = 0; first < EW_LANES; first += 8)
            for (int k = 0, lane = first; k < 8; k++, lane++)
                part[k] += (a[lane] - b[lane]) * (c[lane] - d[lane]) * scale[lane];
        return (part[0] + part[1] + part[2] + part[3]) + (part[4] + part[5] + part[6] + part[7]);
    }
    """
    enum: EW_LANES
    void substitute "ew_substitute"(
        const int* starts, const int* later, const double* values, const double* view,
        const int64_t* slots, int first, int end, double* rows, double* seen
    )
    void add_multiple "ew_add_multiple"(double* sums, const double* values, double factor, int size)
    double product "ew_product"(
        const double* a, const double* b, const double* c, const double* d, const double* scale
    )

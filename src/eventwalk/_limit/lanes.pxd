# The two inner loops of the sweep, in C so that each processor gets its widest vectors.

cimport eventwalk._kernel

cdef extern from * nogil:
    """
    #define EW_LANES 32

    /* Columns begin to end of the inverse of I - M, from row `first` on. M is strictly upper. */
    EW_VECTORISED static void ew_substitute(
        const int *starts, const int *columns, const double *values, const double *view,
        int first, int begin, int end, double *rows, double *seen
    ) {
        double total[EW_LANES] = {0};
        for (int row = end - 1; row >= first; row--) {
            double sum[EW_LANES] = {0};
            for (int at = starts[row]; at < starts[row + 1] && columns[at] < end; at++) {
                const double *other = rows + (size_t)(columns[at] - first) * EW_LANES;
                for (int lane = 0; lane < EW_LANES; lane++) sum[lane] += values[at] * other[lane];
            }
            double *own = rows + (size_t)(row - first) * EW_LANES;
            for (int lane = 0; lane < EW_LANES; lane++) {
                /* Subnormal numbers are slow, and too small to matter. */
                own[lane] = row == begin + lane ? 1 : sum[lane] < 1e-150 ? 0 : sum[lane];
                total[lane] += view[row] * own[lane];
            }
        }
        for (int lane = 0; lane < EW_LANES; lane++) seen[lane] = total[lane];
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
        const int* starts, const int* columns, const double* values, const double* view,
        int first, int begin, int end, double* rows, double* seen
    )
    double product "ew_product"(
        const double* a, const double* b, const double* c, const double* d, const double* scale
    )

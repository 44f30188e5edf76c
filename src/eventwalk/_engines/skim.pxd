# Reading a memo's notes for eight steps at once. Steps along a cycle that is numbered in order stay
# within 16 neighboring notes, so two loads and two shuffles fetch them, where a gather is slow.

cdef extern from * nogil:
    """
    #if defined(__x86_64__)
    #include <immintrin.h>

    /* For each set of lanes, the shuffle that brings them to the front. */
    static unsigned char ew_packing[256][8];

    __attribute__((constructor)) static void ew_fill_packing(void) {
        for (int lanes = 0; lanes < 256; lanes++)
            for (int lane = 0, front = 0; lane < 8; lane++)
                if (lanes >> lane & 1) ew_packing[lanes][front++] = lane;
    }

    /* The notes of eight nodes, unless one has none or is too far from the first. */
    __attribute__((target("avx2"))) static inline int ew_fetch(
        const int *notes, const int *nodes, __m256i *found
    ) {
        const float *near = (const float *)notes + nodes[0] - 7;
        __m256i places = _mm256_sub_epi32(
            _mm256_loadu_si256((const __m256i *)nodes), _mm256_set1_epi32(nodes[0] - 7));
        *found = _mm256_castps_si256(_mm256_blendv_ps(
            _mm256_permutevar8x32_ps(_mm256_loadu_ps(near), places),
            _mm256_permutevar8x32_ps(_mm256_loadu_ps(near + 8), places),
            _mm256_castsi256_ps(_mm256_slli_epi32(places, 28))));
        __m256i faults = _mm256_or_si256(
            _mm256_srli_epi32(places, 4), _mm256_cmpeq_epi32(*found, _mm256_setzero_si256()));
        return _mm256_testz_si256(faults, faults);
    }

    /* Fetching comes first, as a load may wait until each earlier store knows its place. */
    __attribute__((target("avx2"))) static Py_ssize_t ew_skim_avx2(
        const int *notes, const int *nodes, Py_ssize_t count, int *answers, Py_ssize_t *queries
    ) {
        Py_ssize_t done = 0, given = *queries;
        for (int groups = 8; groups == 8;) {
            __m256i found[8];
            unsigned long long asked = 0;
            for (groups = 0; groups < 8 && done + 8 <= count; groups++, done += 8) {
                if (!ew_fetch(notes, nodes + done, found + groups)) break;
                __m256 odd = _mm256_castsi256_ps(_mm256_slli_epi32(found[groups], 31));
                asked |= (unsigned long long)_mm256_movemask_ps(odd) << 8 * groups;
            }
            for (int group = 0; group < groups; group++, asked >>= 8) {
                __m256i packing =
                    _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)ew_packing[asked & 255]));
                _mm256_storeu_si256(
                    (__m256i *)(answers + given),
                    _mm256_permutevar8x32_epi32(_mm256_srli_epi32(found[group], 1), packing));
                given += __builtin_popcount(asked & 255);
            }
        }
        *queries = given;
        return done;
    }
    #define ew_skim(...) (__builtin_cpu_supports("avx2") ? ew_skim_avx2(__VA_ARGS__) : 0)
    #else
    #define ew_skim(...) 0
    #endif
    """
    # Takes steps while they have notes and stay near, and says how many. It adds to the `queries`
    # answers that there are, and may read 8 notes beyond either end.
    Py_ssize_t skim "ew_skim"(
        const int* notes, const int* nodes, Py_ssize_t count, int* answers, Py_ssize_t* queries
    )

# What all kernels share: array types, op codes, word tricks and the random generator.

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint64_t

ctypedef uint64_t Word
ctypedef int64_t Long

ctypedef const unsigned char[::1] Bytes
ctypedef const int[::1] Ints
ctypedef const int64_t[::1] Longs
ctypedef const uint64_t[::1] Words
ctypedef const double[::1] Doubles
ctypedef unsigned char[::1] MutableBytes
ctypedef int[::1] MutableInts
ctypedef int64_t[::1] MutableLongs
ctypedef uint64_t[::1] MutableWords
ctypedef double[::1] MutableDoubles

# As in eventwalk._model.ops.
cdef enum:
    NONE = 0
    INSERT = 1
    DELETE = 2
    QUERY = 3

cdef extern from * nogil:
    """
    #define ew_high_product(a, b) ((uint64_t)(((unsigned __int128)(a) * (uint64_t)(b)) >> 64))
    """
    int lowest_bit "__builtin_ctzll"(Word word)
    int leading_zeros "__builtin_clzll"(Word word)
    void prefetch "__builtin_prefetch"(const void* address)
    bint unlikely(bint condition)
    Word high_product "ew_high_product"(Word a, Word b)


cdef extern from * nogil:
    """
    /* A C function so marked is compiled for several processors, and picked when it is loaded. */
    #if defined(__x86_64__) && defined(__GLIBC__) && __has_attribute(target_clones)
    #define EW_VECTORISED __attribute__((unused, target_clones("avx512f", "avx2", "default")))
    #else
    #define EW_VECTORISED __attribute__((unused))
    #endif
    """


cdef inline Word bit(int index) noexcept nogil:
    return (<Word>1) << index


cdef inline Word random_word(Word* state) noexcept nogil:
    # SplitMix64. Seeded walks depend on it, so it can never change.
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef Word word = state[0]
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)


cdef inline int allow_interrupt() except -1 with gil:
    return PyErr_CheckSignals()

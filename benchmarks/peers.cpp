// The compiled peers: std::set, and the floor that no structure can beat.
#include <cstdint>
#include <set>
#ifdef __GLIBC__
#include <malloc.h>
#endif

using Set = std::set<int32_t>;
enum { INSERT = 1, DELETE = 2, QUERY = 3 };

extern "C" {

Set* set_make(const int64_t* items, int64_t count) { return new Set(items, items + count); }

void set_free(Set* set) { delete set; }

// An event is item << 2 | op. The set holds a sentinel, so every query has an answer.
int64_t set_walk(Set* set, const int32_t* events, const int64_t* walk, int64_t steps,
                 int64_t* answers) {
    int64_t queries = 0;
    for (int64_t step = 1; step <= steps; ++step) {
        const int32_t event = events[walk[step]], item = event >> 2;
        switch (event & 3) {
            case INSERT: set->insert(item); break;
            case DELETE: set->erase(item); break;
            case QUERY: answers[queries++] = *set->lower_bound(item); break;
        }
    }
    return queries;
}

// Reads the walk and its events, and writes a number for every third step.
void floor_walk(const int32_t* events, const int64_t* walk, int64_t steps, int64_t* answers) {
    for (int64_t step = 3; step <= steps; step += 3)
        *answers++ = events[walk[step - 2]] ^ events[walk[step - 1]] ^ events[walk[step]];
}

// The bytes that this process holds from malloc, or 0 where the library cannot say.
int64_t heap_bytes() {
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 33
    const auto heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
#else
    return 0;
#endif
}
}

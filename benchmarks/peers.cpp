// The compiled peers: std::set, and the floor that no structure can beat.
#include <cstddef>
#include <cstdint>
#include <set>
#ifdef __GLIBC__
#include <malloc.h>
#endif

using Set = std::set<int32_t>;
enum { INSERT = 1, DELETE = 2, QUERY = 3 };

// A random walk as eventwalk takes it, so that all go the same way. It is laid out for speed: a
// landing has the head's first arc above its degree, so a step waits for only one load.
struct Landing { uint32_t arcs, node; };
struct Alias { uint64_t threshold; Landing sides[2]; };
struct Steps { const Landing* plain; const Alias* weighted; Landing start; uint64_t state; };

template <class Visit> static int64_t wander(const Steps& given, int64_t steps, Visit visit) {
    const auto go = [&](auto pick) {
        Landing at = given.start;
        uint64_t state = given.state;
        for (int64_t step = 0; step < steps; ++step) {
            uint64_t word = state += 0x9E3779B97F4A7C15;
            word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
            word = (word ^ word >> 27) * 0x94D049BB133111EB;
            const auto product = (unsigned __int128)(word ^ word >> 31) * (at.arcs & 255);
            at = pick(at.arcs >> 8, uint64_t(product >> 64), uint64_t(product));
            visit(at.node);
        }
        return at.node;
    };
    if (!given.weighted)
        return go([&](size_t first, size_t arc, uint64_t) { return (given.plain + first)[arc]; });
    return go([&](size_t first, size_t arc, uint64_t coin) {
        const Alias& alias = (given.weighted + first)[arc];
        return alias.sides[coin > alias.threshold];
    });
}

static void apply(Set* set, int32_t event, int64_t*& answers) {
    switch (event & 3) {
        case INSERT: set->insert(event >> 2); break;
        case DELETE: set->erase(event >> 2); break;
        case QUERY: *answers++ = *set->lower_bound(event >> 2); break;
    }
}

extern "C" {

Set* set_make(const int64_t* items, int64_t count) { return new Set(items, items + count); }

void set_free(Set* set) { delete set; }

// An event is item << 2 | op. The set holds a sentinel, so every query has an answer.
int64_t set_walk(Set* set, const int32_t* events, const int64_t* walk, int64_t steps,
                 int64_t* answers) {
    int64_t* const first = answers;
    for (int64_t step = 1; step <= steps; ++step) apply(set, events[walk[step]], answers);
    return answers - first;
}

int64_t set_wander(Set* set, const int32_t* events, const Steps* given, int64_t steps,
                   int64_t* answers) {
    int64_t* const first = answers;
    wander(*given, steps, [&](uint32_t node) { apply(set, events[node], answers); });
    return answers - first;
}

// Only takes the random steps, and gives the last node.
int64_t floor_wander(const Steps* given, int64_t steps) {
    return wander(*given, steps, [](uint32_t) {});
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

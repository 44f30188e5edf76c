/* A set of integers in a sorted array, for `eventwalk stress -- ./sorted_array`.
 *
 * It reads lines such as "insert 5", and answers each "query 3" with a line: the least item that
 * is not less, or nothing. Compile it with -DBUG to see a failure. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long *items;
static size_t size;

static size_t lower_bound(long item) {
    size_t low = 0, high = size;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (items[middle] < item) low = middle + 1;
        else high = middle;
    }
    return low;
}

int main(void) {
    char op[16];
    long item;
    while (scanf("%15s %ld", op, &item) == 2) {
        size_t at = lower_bound(item);
        int present = at < size && items[at] == item;
        if (!strcmp(op, "query")) {
            if (at < size) printf("%ld", items[at]);
            putchar('\n');
        } else if (!strcmp(op, "insert") && !present) {
            items = realloc(items, (size + 1) * sizeof *items);
            if (!items) return 1;
            memmove(items + at + 1, items + at, (size++ - at) * sizeof *items);
            items[at] = item;
        } else if (!strcmp(op, "delete")) {
#ifdef BUG
            present = at < size;
#endif
            if (present) memmove(items + at, items + at + 1, (--size - at) * sizeof *items);
        }
    }
    free(items);
    return 0;
}

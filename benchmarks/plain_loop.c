/* The loop that a user would write: one pass over the rows for each length, modulo PRIME.
 * STEPS is the sum of the neighbours of one cell, as in "at(1, 0) + at(-1, 1)". The steps are small.
 */

#include <stdint.h>
#include <stdlib.h>

#define at(i, j) old[(x + 1 - (i)) * pitch + y + 1 - (j)]

void count(long length, int is_free, uint64_t *counts) {
    long pitch = length + 4;
    uint32_t *restrict old = calloc(pitch * pitch, 4), *restrict new = calloc(pitch * pitch, 4);
    old[pitch + 1] = counts[0] = 1;
    for (long n = 1; n <= length; n++) {
        long size = (is_free || 2 * n < length ? n : length - n) + 1;
        uint64_t total = 0;
        for (long x = 0; x < size; x++)
            for (long y = 0; y < size; y++) {
                uint32_t sum = (STEPS) % PRIME;
                new[(x + 1) * pitch + y + 1] = sum;
                total += sum;
            }
        counts[n] = is_free ? total % PRIME : new[pitch + 1];
        uint32_t *other = old;
        old = new;
        new = other;
    }
    free(old);
    free(new);
}

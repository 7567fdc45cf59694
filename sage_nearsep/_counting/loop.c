/* The inner loop of counting walks. It needs no header of Python; compiled.py calls it.
 *
 * A layer holds the counts of one length, row by row. A row has one value of x. Its points lie in
 * one class of y modulo h, and the cell with the index k is the point with floor(y/h) = k.
 *
 * One call moves a band of rows on by several lengths. It keeps only the last few rows of each
 * length in between, so those stay in the processor's cache. The rows next to the band are computed
 * again by each call that needs them, so calls for different bands can run at the same time.
 */

#include <stdint.h>
#include <string.h>

#define MOST_TERMS 64  /* in the sum for one cell */
#define MOST_DEPTH 64  /* lengths in one call */
#define CHUNK 16       /* a row is computed in whole chunks of cells */
#define NEGLIGIBLE 1e-280 /* smaller floating-point numbers would become slow, and are dropped */
#define INLINE static inline __attribute__((always_inline))

typedef int64_t Int;
typedef unsigned __int128 Wide;

enum Kind { SUMS_32, PRODUCTS_32, PRODUCTS_64, FLOATS };

/* The quotient is floor(2^bits weight/modulus), for Shoup's multiplication. */
typedef struct { Int i, j; uint64_t weight, quotient; double real; } StepTerm;

/* A point matters at the length n only if a x + b y <= c - d n. Here b >= 0. */
typedef struct { Int a, b, c, d; } Bound;

/* The counts in this rectangle, times the weight, go into the tally of their length. */
typedef struct { Int left, right, bottom, top; uint64_t weight; } Window;

/* The cells from first to last - 1 matter. Those outside first to written - 1 are 0. */
typedef struct { Int x, n, first, last, written; } Label;

typedef struct { char *cells; Label *labels; } Rows;

typedef struct {
    Int kind, cell_size, pitch, margin, rows, ring; /* a row has pitch cells, margin before y = 0 */
    Int x, y;                                       /* the start */
    Int g, shear, h;  /* (g, shear) and (0, h) span the differences of the steps */
    Int top;          /* the greatest y that is stored */
    Int whole, whole_loss; /* the bounds do not apply to the rows x <= whole - whole_loss n */
    Int term_count, bound_count, window_count;
    uint64_t modulus;
    const StepTerm *terms;
    const Bound *bounds;
    const Window *windows;
    const double *x_factors, *y_factors; /* in floating point, they weigh the points of a window */
} LoopPlan;

INLINE Int least(Int a, Int b) { return a < b ? a : b; }
INLINE Int greatest(Int a, Int b) { return a > b ? a : b; }
INLINE uint32_t lowered(uint32_t a, uint32_t m) { return a - m < a ? a - m : a; }

INLINE Int floor_div(Int a, Int d) {
    if (d <= 2) return a >> (d - 1);
    return (a < 0 ? a - d + 1 : a) / d;
}

/* Add up to eight rows, whose sum fits into a word. The count is a constant where this is used. */
INLINE void add_32(uint32_t *restrict out, const void *const *in, int count, int is_added, Int size,
                   uint32_t m) {
    const uint32_t *rows[8];
    for (int s = 0; s < count; s++) rows[s] = in[s];
    for (Int k = 0; k < size; k++) {
        uint32_t sum = 0;
        for (int s = 0; s < count; s++) sum += rows[s][k];
        if (count > 4) sum = lowered(sum, 4 * m);
        if (count > 2) sum = lowered(sum, 2 * m);
        if (count > 1) sum = lowered(sum, m);
        out[k] = is_added ? lowered(out[k] + sum, m) : sum;
    }
}

INLINE void sums_32(uint32_t *restrict out, const void *const *in, int count, Int size, uint32_t m) {
    int most = m <= 1u << 29 ? 8 : m <= 1u << 30 ? 4 : 2;
    for (int done = 0; done < count; done += most) {
#define CASE(n) \
    case n: done ? add_32(out, in + done, n, 1, size, m) : add_32(out, in, n, 0, size, m); break;
        switch (least(count - done, most)) {
            CASE(1) CASE(2) CASE(3) CASE(4) CASE(5) CASE(6) CASE(7) CASE(8)
        }
#undef CASE
    }
}

INLINE void add_product_32(uint32_t *restrict out, const uint32_t *restrict in, const StepTerm *term,
                           Int size, uint32_t m) {
    uint32_t weight = term->weight, quotient = term->quotient;
    for (Int k = 0; k < size; k++) {
        uint32_t multiple = (uint64_t)in[k] * quotient >> 32;
        out[k] = lowered(out[k] + lowered(in[k] * weight - multiple * m, m), m);
    }
}

INLINE uint64_t sum_64(uint64_t a, uint64_t b, uint64_t m) { return a >= m - b ? a - (m - b) : a + b; }

INLINE void add_product_64(uint64_t *restrict out, const uint64_t *restrict in, const StepTerm *term,
                           Int size, uint64_t m) {
    uint64_t weight = term->weight, quotient = term->quotient;
    if (weight == 1) {
        for (Int k = 0; k < size; k++) out[k] = sum_64(out[k], in[k], m);
        return;
    }
    for (Int k = 0; k < size; k++) {
        Wide rest = (Wide)in[k] * weight - ((Wide)in[k] * quotient >> 64) * m;
        out[k] = sum_64(out[k], rest >= m ? rest - m : rest, m);
    }
}

INLINE void add_floats(double *restrict out, const double *restrict in, double weight, Int size) {
    for (Int k = 0; k < size; k++) out[k] += weight * in[k];
}

/* Write the weighted sum of some rows. */
INLINE void combine(const LoopPlan *plan, void *out, const void *const *in, const StepTerm *const *terms,
                    int count, Int size) {
    size &= -CHUNK; /* this is so already, and tells the compiler */
    if (plan->kind == SUMS_32) {
        sums_32(out, in, count, size, plan->modulus);
        return;
    }
    memset(out, 0, size * plan->cell_size);
    for (int s = 0; s < count; s++) {
        if (plan->kind == PRODUCTS_32) add_product_32(out, in[s], terms[s], size, plan->modulus);
        else if (plan->kind == FLOATS) add_floats(out, in[s], terms[s]->real, size);
        else add_product_64(out, in[s], terms[s], size, plan->modulus);
    }
    if (plan->kind == FLOATS)
        for (double *cell = out; cell < (double *)out + size; cell++)
            *cell = *cell < NEGLIGIBLE ? 0 : *cell;
}

INLINE char *cell_at(const LoopPlan *plan, Rows rows, Int slot, Int k) {
    return rows.cells + (slot * plan->pitch + plan->margin + k) * plan->cell_size;
}

/* Return the class of y modulo h in the row x. */
INLINE Int offset_of(const LoopPlan *plan, Int x, Int n) {
    if (plan->h == 1) return 0;
    Int moves = floor_div(x - plan->x - n * plan->terms[0].i, plan->g);
    Int y = plan->y + n * plan->terms[0].j + moves * plan->shear;
    return y - floor_div(y, plan->h) * plan->h;
}

/* Return the greatest y that matters in a row. */
INLINE Int top_of(const LoopPlan *plan, Int x, Int n) {
    Int top = plan->top;
    if (x <= plan->whole - plan->whole_loss * n) return top;
    for (const Bound *q = plan->bounds; q < plan->bounds + plan->bound_count; q++) {
        Int room = q->c - q->d * n - q->a * x;
        if (q->b) top = least(top, floor_div(room, q->b));
        else if (room < 0) return -1;
    }
    return top;
}

/* Compute the row x of the length n. A mask turns the number of a row into its slot. */
INLINE Int next_row(const LoopPlan *plan, Rows from, Int from_mask, Rows to, Int to_mask, Int x, Int n,
                    Int offset) {
    const void *sources[MOST_TERMS];
    const StepTerm *terms[MOST_TERMS];
    Int first = plan->pitch, last = 0, row = floor_div(x, plan->g), slot = row & to_mask;
    Int limit = floor_div(top_of(plan, x, n) - offset, plan->h) + 1;
    int count = 0;
    for (const StepTerm *term = plan->terms; limit > 0 && term < plan->terms + plan->term_count; term++) {
        Int source = floor_div(x - term->i, plan->g);
        if (source < 0 || source >= plan->rows) continue;
        const Label *label = from.labels + (source & from_mask);
        if (label->x != x - term->i || label->n != n - 1 || label->first >= label->last) continue;
        Int shift = floor_div(offset - term->j, plan->h);
        first = least(first, label->first - shift);
        last = greatest(last, label->last - shift);
        terms[count] = term;
        sources[count++] = cell_at(plan, from, source & from_mask, shift);
    }
    first = greatest(first, 0) & -CHUNK;
    last = least(last, limit);
    if (first >= last) first = last = 0;
    Int written = (last + CHUNK - 1) & -CHUNK;

    /* Clear what the slot's earlier row leaves on both sides. */
    Label old = to.labels[slot];
    if (old.first < first)
        memset(cell_at(plan, to, slot, old.first), 0, (first - old.first) * plan->cell_size);
    if (old.written > written)
        memset(cell_at(plan, to, slot, written), 0, (old.written - written) * plan->cell_size);
    to.labels[slot] = (Label){x, n, first, last, written};
    if (last) {
        for (int s = 0; s < count; s++) sources[s] = (const char *)sources[s] + first * plan->cell_size;
        combine(plan, cell_at(plan, to, slot, first), sources, terms, count, written - first);
    }
    return slot;
}

/* Add a row's share of each window to the sums of its length. */
INLINE void tally_row(const LoopPlan *plan, const void *cells, Label label, Int offset, Wide *sums,
                      double *real) {
    for (Int w = 0; w < plan->window_count; w++) {
        const Window *window = plan->windows + w;
        if (label.x < window->left || label.x > window->right) continue;
        Int first = greatest(label.first, -floor_div(offset - window->bottom, plan->h));
        Int last = least(label.last, floor_div(window->top - offset, plan->h) + 1);
        double sum = 0;
        for (Int k = first; k < last; k++) {
            if (plan->kind == FLOATS)
                sum += ((const double *)cells)[k] * plan->y_factors[k * plan->h + offset];
            else
                sums[w] += plan->cell_size == 4 ? ((const uint32_t *)cells)[k] : ((const uint64_t *)cells)[k];
        }
        if (plan->kind == FLOATS) *real += sum * plan->x_factors[label.x];
    }
}

#define PARAMETERS const LoopPlan *plan, const Rows *layers, Int n, Int depth, Int left, Int right, void *tallies
#define ARGUMENTS plan, layers, n, depth, left, right, tallies

/* The layers are that of the length n, room for the rows in between, and that of n + depth. The
 * band is left <= x < right. Its tallies for the lengths n + 1 to n + depth are written. */
INLINE void advance_band(PARAMETERS) {
    Wide sums[depth][plan->window_count + 1];
    double reals[MOST_DEPTH] = {0};
    Rows rows[MOST_DEPTH + 1];
    Int lowest = plan->terms[0].i, forth = 0, end = plan->rows * plan->g;
    for (Int s = 0; s < plan->term_count; s++) {
        lowest = least(lowest, plan->terms[s].i);
        forth = greatest(forth, plan->terms[s].i);
    }
    Int back = greatest(-lowest, 0);
    memset(sums, 0, sizeof sums);
    for (Int t = 0; t < depth; t++)
        rows[t] = (Rows){layers[1].cells + t * plan->ring * plan->pitch * plan->cell_size,
                         layers[1].labels + t * plan->ring};
    rows[0] = layers[0];
    rows[depth] = layers[2];

    /* At each position of the front, each length gets the first row whose sources are all there. */
    Int front = left - depth * (forth + greatest(lowest, 0)), origin = plan->x + n * lowest;
    front = origin + floor_div(front - origin, plan->g) * plan->g;
    for (; front < right + depth * back; front += plan->g)
        for (Int t = 1; t <= depth; t++) {
            Int x = front + t * lowest, later = depth - t;
            if (x < greatest(left - later * forth, 0) || x >= least(right + later * back, end)) continue;
            Int offset = offset_of(plan, x, n + t), mask = plan->ring - 1;
            Int slot = next_row(plan, rows[t - 1], t > 1 ? mask : -1, rows[t], later ? mask : -1, x,
                                n + t, offset);
            if (left <= x && x < right)
                tally_row(plan, cell_at(plan, rows[t], slot, 0), rows[t].labels[slot], offset,
                          sums[t - 1], reals + t - 1);
        }

    if (plan->kind == FLOATS) {
        memcpy(tallies, reals, depth * sizeof(double));
        return;
    }
    for (Int t = 0; t < depth; t++) {
        Wide total = 0;
        for (Int w = 0; w < plan->window_count; w++)
            total = (total + sums[t][w] % plan->modulus * plan->windows[w].weight) % plan->modulus;
        ((uint64_t *)tallies)[t] = total;
    }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void with_avx2(PARAMETERS) { advance_band(ARGUMENTS); }
__attribute__((target("avx512f"))) static void with_avx512(PARAMETERS) { advance_band(ARGUMENTS); }
#endif

#ifndef MOST_VECTORS /* .ci/loop lowers it, to test each variant */
#define MOST_VECTORS 2
#endif

/* Return 2 for AVX-512, 1 for AVX2, and 0 for the instructions that each such processor has. */
int loop_vectors(void) {
#ifdef __x86_64__
    int best = __builtin_cpu_supports("avx512f") ? 2 : __builtin_cpu_supports("avx2") != 0;
    return best < MOST_VECTORS ? best : MOST_VECTORS;
#else
    return 0;
#endif
}

/* setup.py defines the SHA-256 of this file, and library.py loads only a library that holds it. */
#define QUOTED(word) #word
#define TEXT(macro) QUOTED(macro)
const char loop_source[] = TEXT(SOURCE_HASH);

void loop_advance(PARAMETERS) {
#ifdef __x86_64__
    if (loop_vectors()) {
        (loop_vectors() == 2 ? with_avx512 : with_avx2)(ARGUMENTS);
        return;
    }
#endif
    advance_band(ARGUMENTS);
}

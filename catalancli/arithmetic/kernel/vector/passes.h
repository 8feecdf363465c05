/* Passes of up to three layers over rows in memory, and the pass over the tiles that
 * holds the last forward layers, the products and the first backward layers. */
#pragma once

#include "butterflies.h"

/* One segment of a transform, modulo one prime. */
typedef struct {
    const Transform *transform;
    const Prime *prime;
    double *rows;
    int log;
    double wrap; /* x^size modulo the segment: 1 or −1 */
} Segment;

/* Columns [from, to) of a node that a pass splits into 2^layers parts. */
typedef struct {
    size_t offset;
    int log, layers;
    size_t from, to;
} Columns;

typedef struct {
    vec high, low;
} Halves;

/* A source with what the inner loops need of it in registers. */
typedef struct {
    const Source *source;
    const limb *limbs;
    size_t inner; /* the vectors of limbs after the first one that lie wholly inside */
} Reader;

INLINE Reader reader_of(const Source *source) {
    return (Reader){source, source->limbs, most(source->size / LANES, 1) * LANES - LANES};
}

/* sign times the digits i, i + 1, …, each as a multiple of 2^32 and a rest of 32 bits.
 * A digit is its limb read as signed, plus the top bit of the limb before it. */
INLINE Halves digits_at(Reader reader, size_t i, vec sign) {
    static const limb zeros[LANES + 1];
    const limb *from;
    if (__builtin_expect(i - LANES < reader.inner, 1)) from = reader.limbs + i - 1;
    else if (i >= reader.source->digits) from = zeros;
    else from = i ? reader.source->tail : reader.source->head;
    limb_vec before = *(const unaligned_limb_vec *)from;
    limb_vec limbs = *(const unaligned_limb_vec *)(from + 1);
    /* Each half goes into the mantissa of a double of the right exponent. */
    vec high_base = splat(0x1p84 + 0x1p63), low_base = splat(0x1p52);
    limb_vec high = (limbs >> 32) ^ (limb_vec)high_base;
    limb_vec low = ((limbs & 0xffffffff) | (limb_vec)low_base) + (before >> 63);
    return (Halves){FMS((vec)high, sign, high_base * sign), FMS((vec)low, sign, low_base * sign)};
}

/* At most 0.51. */
INLINE vec residues_of(Halves digits, Modulus m) { return reduce(digits.high, m) + digits.low; }

/* Coefficients [from, to) of a source that is longer than the segment, modulo the segment.
 * A source is at most MAX_WRAPS segments long, so the sums of its halves are exact. */
static void wrap_source(const Segment *segment, const Source *source, double *row, size_t from,
                        size_t to) {
    enum { STRIP_VECTORS = 1024 / LANES };
    const Modulus m = modulus_of(segment->prime);
    const Reader reader = reader_of(source);
    Halves sums[STRIP_VECTORS];
    for (; from < to; from += STRIP_VECTORS * LANES) {
        const size_t count = least(STRIP_VECTORS, (to - from) / LANES);
        vec sign = splat(source->sign);
        for (size_t v = 0; v < count; v++) sums[v] = digits_at(reader, from + v * LANES, sign);
        for (size_t i = from; (i += (size_t)1 << segment->log) < source->digits;) {
            sign *= segment->wrap;
            for (size_t v = 0; v < count; v++) {
                Halves next = digits_at(reader, i + v * LANES, sign);
                sums[v] = (Halves){sums[v].high + next.high, sums[v].low + next.low};
            }
        }
        for (size_t v = 0; v < count; v++) store(row + from + v * LANES, residues_of(sums[v], m));
    }
}

/* The vectors of a group are `step` apart, and the groups are `apart`. */
INLINE void load_groups(const double *from, size_t step, Group *x, int layers, size_t apart) {
    UNROLLED for (int i = 0; i < 1 << layers; i++)
        EACH_GROUP x[g][i] = load(from + i * step + g * apart);
}

INLINE void store_groups(double *to, size_t step, const Group *x, int layers, size_t apart) {
    UNROLLED for (int i = 0; i < 1 << layers; i++)
        EACH_GROUP store(to + i * step + g * apart, x[g][i]);
}

/* The first pass over a source that fits the segment reads the limbs themselves. If they
 * fill only the lower half, the first layer is a copy. */
INLINE void load_columns(const Source *source, double *row, Columns columns, int layers,
                         bool half_full, const Heap *heaps, Modulus m) {
    const size_t step = (size_t)1 << (columns.log - layers);
    const int filled = 1 << (layers - half_full);
    const Reader reader = reader_of(source);
    const vec sign = splat(source->sign);
    for (size_t column = columns.from; column < columns.to; column += GROUPS * LANES) {
        Group x[GROUPS];
        UNROLLED for (int i = 0; i < 1 << layers; i++) EACH_GROUP {
            const size_t at = column + i * step + g * LANES;
            x[g][i] = i < filled ? residues_of(digits_at(reader, at, sign), m) : x[g][i - filled];
        }
        forward_layers(x, half_full, layers, heaps, m);
        store_groups(row + column, step, x, layers, LANES);
    }
}

typedef enum { LOAD, FORWARD, BACKWARD } Direction;

INLINE void pass_of(const Segment *segment, Columns columns, int layers, Direction direction,
                    RootRows roots, size_t j) {
    const Transform *transform = segment->transform;
    const Modulus m = modulus_of(segment->prime);
    const size_t size = (size_t)1 << columns.log, step = size >> layers, stride = transform->stride;
    const size_t count =
        direction == BACKWARD ? transform->sums->result_count : transform->sums->operand_count;
    Heap heaps[GROUPS];
    EACH_GROUP gather_roots(heaps[g], roots, j, layers, m);

    double *row = segment->rows + columns.offset;
    for (size_t k = 0; k < count; k++, row += stride) {
        if (direction == LOAD) {
            const Source *source = &transform->sources[k];
            if (layers && source->digits <= size / 2) {
                load_columns(source, row, columns, layers, true, heaps, m);
                continue;
            }
            if (source->digits <= size) {
                load_columns(source, row, columns, layers, false, heaps, m);
                continue;
            }
            for (size_t part = 0; part < size; part += step)
                wrap_source(segment, source, row, part + columns.from, part + columns.to);
        }
        for (size_t column = columns.from; column < columns.to; column += GROUPS * LANES) {
            Group x[GROUPS];
            load_groups(row + column, step, x, layers, LANES);
            if (direction != BACKWARD) {
                EACH_GROUP x[g][0] = reduce(x[g][0], m);
                forward_layers(x, 0, layers, heaps, m);
            } else {
                backward_layers(x, layers, heaps, m);
            }
            store_groups(row + column, step, x, layers, LANES);
        }
    }
}

INLINE void pass(const Segment *segment, Columns columns, Direction direction, RootRows roots,
                 size_t j) {
    switch (columns.layers) {
    case 3: pass_of(segment, columns, 3, direction, roots, j); break;
    case 2: pass_of(segment, columns, 2, direction, roots, j); break;
    case 1: pass_of(segment, columns, 1, direction, roots, j); break;
    default: if (direction == LOAD) pass_of(segment, columns, 0, direction, roots, j);
    }
}

static void forward_pass(const Segment *segment, Columns columns, RootRows roots, size_t j) {
    if (columns.log == segment->log) pass(segment, columns, LOAD, roots, j);
    else pass(segment, columns, FORWARD, roots, j);
}

static void backward_pass(const Segment *segment, Columns columns, RootRows roots, size_t j) {
    pass(segment, columns, BACKWARD, roots, j);
}

/* Values of at most 1.2 give products of at most 0.64. Two of those are within the 1.3 of
 * the backward layers, and longer sums are reduced as they grow. */
INLINE void sum_products(Group *x, const Group (*values)[GROUPS], const Pair *first,
                         const Pair *end, Modulus m) {
    UNROLLED for (int i = 0; i < 8; i++) EACH_GROUP
        x[g][i] = multiply(values[first->left][g][i], values[first->right][g][i], m);
    for (const Pair *pair = first + 1; pair < end; pair++) {
        UNROLLED for (int i = 0; i < 8; i++) EACH_GROUP
            x[g][i] += multiply(values[pair->left][g][i], values[pair->right][g][i], m);
        if (pair > first + 1) UNROLLED for (int i = 0; i < 8; i++)
            EACH_GROUP x[g][i] = reduce(x[g][i], m);
    }
}

/* `count` tiles, from tile j of the rows of roots on. The results replace the operands. */
static void multiply_tiles(const Segment *segment, size_t offset, size_t count, RootRows forward,
                           RootRows backward, size_t j) {
    const Sums *sums = segment->transform->sums;
    const size_t stride = segment->transform->stride;
    const Modulus m = modulus_of(segment->prime);
    Group values[sums->operand_count][GROUPS];
    for (double *tile = segment->rows + offset; count; count -= GROUPS, j += GROUPS) {
        Heap heaps[GROUPS];
        Group x[GROUPS];
        EACH_GROUP gather_roots(heaps[g], forward, j + g, 3, m);
        for (size_t k = 0; k < sums->operand_count; k++) {
            load_groups(tile + k * stride, LANES, x, 3, TILE);
            forward_tiles(x, heaps, forward, j, m);
            store_groups((double *)values[k], LANES, x, 3, TILE);
        }
        EACH_GROUP gather_roots(heaps[g], backward, j + g, 3, m);
        for (size_t k = 0, first = 0; k < sums->result_count; first = sums->ends[k++]) {
            sum_products(x, values, sums->pairs + first, sums->pairs + sums->ends[k], m);
            backward_tiles(x, heaps, backward, j, m);
            store_groups(tile + k * stride, LANES, x, 3, TILE);
        }
        tile += GROUPS * TILE;
    }
}

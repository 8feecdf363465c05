/* Short products by a complex floating-point transform, where a bound proves them exact.
 *
 * An operand is a polynomial with digits of 16 bits, taken modulo x^n − i. Node h holds one modulo
 * x^2m − w[h]², and splits into the nodes 2h and 2h + 1, modulo x^m ∓ w[h].
 * Proof of the bound: docs/proofs/arithmetic.md, "The floating-point transform".
 */
#pragma once

#include <math.h>
#include <string.h>

#include "carries.h"

/* A pass takes 2^RADIX_LOG complex vectors through so many layers, in registers. */
enum { RADIX_LOG = REGISTERS < 32 ? 2 : 3 };
enum { RADIX = 1 << RADIX_LOG, BOTTOM_LOG = RADIX_LOG + LANES_LOG };

typedef struct {
    vec real, imag;
} Complex;

typedef int16_t __attribute__((may_alias)) quarter;

/* (x, y) ← (x + wy, x − wy), where w is multiplied by i if `turned`. */
INLINE void split_pair(Complex *x, Complex *y, Complex w, bool turned) {
    Complex sum;
    if (turned) {
        sum.real = FNMA(w.real, y->imag, FNMA(w.imag, y->real, x->real));
        sum.imag = FMA(w.real, y->real, FNMA(w.imag, y->imag, x->imag));
    } else {
        sum.real = FNMA(w.imag, y->imag, FMA(w.real, y->real, x->real));
        sum.imag = FMA(w.imag, y->real, FMA(w.real, y->imag, x->imag));
    }
    *y = (Complex){FMS(x->real, splat(2), sum.real), FMS(x->imag, splat(2), sum.imag)};
    *x = sum;
}

/* (x, y) ← (x + y, (x − y)/w) */
INLINE void join_pair(Complex *x, Complex *y, Complex w, bool turned) {
    vec real = turned ? x->imag - y->imag : x->real - y->real;
    vec imag = turned ? y->real - x->real : x->imag - y->imag;
    *x = (Complex){x->real + y->real, x->imag + y->imag};
    *y = (Complex){FMA(w.imag, imag, w.real * real), FNMA(w.imag, real, w.real * imag)};
}

/* The roots for `layers` layers from a node on: its own, then those of the even nodes below. */
INLINE void gather_complex(Complex *heap, const ComplexRoots *roots, size_t node, int layers) {
    UNROLLED for (int d = 0; d < layers; d++)
        UNROLLED for (int i = 0; i < 1 << d; i += 2) {
            size_t h = (node << d) + (size_t)i;
            heap[((1 << d) + i) / 2] = (Complex){splat(roots->real[h]), splat(roots->imag[h])};
        }
}

INLINE void complex_layers(Complex *x, int layers, const Complex *heap, bool forward) {
    UNROLLED for (int step = 0; step < layers; step++) {
        const int d = forward ? step : layers - 1 - step, half = 1 << (layers - 1 - d);
        UNROLLED for (int i = 0; i < 1 << layers; i++) {
            if (i & half) continue;
            const int h = (1 << d) + (i >> (layers - d));
            if (forward) split_pair(&x[i], &x[i + half], heap[h / 2], d && h % 2);
            else join_pair(&x[i], &x[i + half], heap[h / 2], d && h % 2);
        }
    }
}

/* The layers inside the vectors of a node at the bottom, as in butterflies.h. */
INLINE void inner_layers(Complex *x, const ComplexRoots *roots, size_t node, bool forward) {
    UNROLLED for (int step = 0; step < LANES_LOG; step++)
        UNROLLED for (int pair = 0; pair < RADIX / 2; pair++) {
            const int depth = forward ? step : LANES_LOG - 1 - step;
            const size_t h = (node * RADIX + 2 * (size_t)pair) << depth;
            Complex w = {for_nodes(roots->real + h, depth), for_nodes(roots->imag + h, depth)};
            Complex *a = &x[2 * pair], *b = a + 1;
            if (forward) {
                line_up(&a->real, &b->real, depth), line_up(&a->imag, &b->imag, depth);
                split_pair(a, b, w, false);
            } else {
                join_pair(a, b, w, false);
                undo_line_up(&a->real, &b->real, depth), undo_line_up(&a->imag, &b->imag, depth);
            }
        }
}

INLINE Complex *row_of(const Fourier *fourier, size_t k, size_t node, int log) {
    size_t offset = (node << log) - ((size_t)1 << fourier->log);
    return (Complex *)(fourier->rows + k * fourier->stride + 2 * offset);
}

/* The last forward layers, the products and the first backward layers of `count` nodes. */
static void multiply_nodes(const Fourier *fourier, size_t node, size_t count) {
    const Sums *sums = fourier->sums;
    const ComplexRoots *roots = complex_roots();
    const size_t stride = fourier->stride / (2 * LANES);
    Complex values[sums->operand_count][RADIX];
    for (Complex *row = row_of(fourier, 0, node, BOTTOM_LOG); count--; node++, row += RADIX) {
        Complex heap[RADIX / 2], x[RADIX];
        gather_complex(heap, roots, node, RADIX_LOG);
        for (size_t k = 0; k < sums->operand_count; k++) {
            UNROLLED for (int i = 0; i < RADIX; i++) x[i] = row[k * stride + (size_t)i];
            complex_layers(x, RADIX_LOG, heap, true);
            inner_layers(x, roots, node, true);
            UNROLLED for (int i = 0; i < RADIX; i++) values[k][i] = x[i];
        }
        const Pair *pair = sums->pairs;
        for (size_t k = 0; k < sums->result_count; k++) {
            UNROLLED for (int i = 0; i < RADIX; i++) x[i] = (Complex){{0}, {0}};
            do UNROLLED for (int i = 0; i < RADIX; i++) {
                Complex a = values[pair->left][i], b = values[pair->right][i];
                x[i].real = FNMA(a.imag, b.imag, FMA(a.real, b.real, x[i].real));
                x[i].imag = FMA(a.imag, b.real, FMA(a.real, b.imag, x[i].imag));
            } while (++pair < sums->pairs + sums->ends[k]);
            inner_layers(x, roots, node, false);
            complex_layers(x, RADIX_LOG, heap, false);
            UNROLLED for (int i = 0; i < RADIX; i++) row[k * stride + (size_t)i] = x[i];
        }
    }
}

INLINE void complex_pass(const Fourier *fourier, size_t node, int log, int layers, bool forward) {
    const size_t step = (size_t)1 << (log - layers - LANES_LOG);
    const size_t count = forward ? fourier->sums->operand_count : fourier->sums->result_count;
    Complex heap[RADIX / 2], x[RADIX];
    gather_complex(heap, complex_roots(), node, layers);
    for (size_t k = 0; k < count; k++)
        for (Complex *column = row_of(fourier, k, node, log), *end = column + step; column < end;
             column++) {
            UNROLLED for (int i = 0; i < 1 << layers; i++) x[i] = column[(size_t)i * step];
            complex_layers(x, layers, heap, forward);
            UNROLLED for (int i = 0; i < 1 << layers; i++) column[(size_t)i * step] = x[i];
        }
}

/* A digit is its 16 bits read as signed, plus the top bit of those before. */
INLINE vec small_digits(const quarter *from) {
    typedef int32_t halves __attribute__((vector_size(4 * LANES)));
    return TO_DOUBLES((halves)WIDENED(from) - ((halves)WIDENED(from - 1) >> 15));
}

/* The first pass, which reads the limbs. Returns the sum of the squares of the digits. */
INLINE double load_digits(const Fourier *fourier, size_t k, int layers, bool is_real) {
    const size_t size = (size_t)1 << fourier->log, step = size >> layers >> LANES_LOG;
    const vec sign = splat(fourier->sums->operands[k].negative ? -1 : 1);
    const quarter *from = (const quarter *)fourier->padded;
    Complex heap[RADIX / 2], x[RADIX];
    vec squares[2] = {{0}, {0}};
    gather_complex(heap, complex_roots(), 1, layers);
    for (Complex *column = row_of(fourier, k, 1, fourier->log), *end = column + step; column < end;
         column++, from += LANES) {
        UNROLLED for (int i = 0; i < 1 << layers; i++) {
            x[i] = (Complex){sign * small_digits(from + (size_t)i * step * LANES), {0}};
            squares[i % 2] = FMA(x[i].real, x[i].real, squares[i % 2]);
            if (is_real) continue;
            x[i].imag = sign * small_digits(from + (size_t)i * step * LANES + size);
            squares[i % 2] = FMA(x[i].imag, x[i].imag, squares[i % 2]);
        }
        complex_layers(x, layers, heap, true);
        UNROLLED for (int i = 0; i < 1 << layers; i++) column[(size_t)i * step] = x[i];
    }
    double total = 0;
    UNROLLED for (int lane = 0; lane < LANES; lane++) total += squares[0][lane] + squares[1][lane];
    return total;
}

/* Passes over the most memory get the most layers. */
INLINE int layers_at(int log) { return (int)least((size_t)(log - BOTTOM_LOG), RADIX_LOG); }

#define WITH_CONSTANT_LAYERS(layers, call)                                                         \
    ((layers) == 1 ? call(1) : (layers) == 2 ? call(2) : call(RADIX_LOG))

static double norm_of_loaded(const Fourier *fourier, size_t k) {
    const Integer *x = &fourier->sums->operands[k];
    const size_t half = (size_t)1 << (fourier->log - 2);
    const bool is_real = x->size < half;
    fourier->padded[-1] = 0;
    if (x->size) memcpy(fourier->padded, x->limbs, x->size * sizeof(limb));
    memset(fourier->padded + x->size, 0, ((2 - is_real) * half - x->size) * sizeof(limb));
#define LOAD_IN(n) (is_real ? load_digits(fourier, k, n, true) : load_digits(fourier, k, n, false))
    return sqrt(WITH_CONSTANT_LAYERS(layers_at(fourier->log), LOAD_IN));
}

static void split_node(const Fourier *fourier, size_t node, int log) {
#define SPLIT_IN(n) complex_pass(fourier, node, log, n, true)
    WITH_CONSTANT_LAYERS(layers_at(log), SPLIT_IN);
}

/* From the children of a node down to the products, and back up to the node. */
static void multiply_below(const Fourier *fourier, size_t node, int log) {
    const int layers = layers_at(log);
    const size_t first = node << layers, count = (size_t)1 << layers;
    if (log - layers == BOTTOM_LOG) multiply_nodes(fourier, first, count);
    else for (size_t child = first; child < first + count; child++) {
        split_node(fourier, child, log - layers);
        multiply_below(fourier, child, log - layers);
    }
#define JOIN_IN(n) complex_pass(fourier, node, log, n, false)
    WITH_CONSTANT_LAYERS(layers, JOIN_IN);
}

/* The digits of a result are the real parts, then the imaginary ones, over the size. */
static void round_to_limbs(const Fourier *fourier, size_t k, Integer *result) {
    const size_t half = (size_t)1 << (fourier->log - 2), size = least(result->size, 2 * half);
    const vec scale = splat(0.25 / (double)half);
    Strip strip;
    strip.highs[0] = 0;
    for (size_t start = 0, count; start < size; start += count) {
        count = least(least(STRIP, half), size - start);
        const vec *from = (const vec *)row_of(fourier, k, 1, fourier->log);
        from += start % half * 8 / LANES + start / half;
        for (size_t i = 0; i < count; i += LANES, from += 8) {
            limb_vec digits[4], pairs[2];
            UNROLLED for (int j = 0; j < 4; j++)
                digits[j] = (limb_vec)FMA(from[2 * j], scale, splat(ROUNDER));
            /* The shift leaves nothing of the bits of ROUNDER. */
            UNROLLED for (int j = 0; j < 2; j++)
                pairs[j] = SHUFFLE(digits[2 * j], digits[2 * j + 1], EVEN) -
                           (limb_vec)splat(ROUNDER) +
                           (SHUFFLE(digits[2 * j], digits[2 * j + 1], ODD) << 16);
            set_columns(&strip, i, (signed_vec)SHUFFLE(pairs[0], pairs[1], EVEN),
                        (signed_vec)SHUFFLE(pairs[0], pairs[1], ODD));
        }
        carry_strip(result->limbs + start, &strip, count);
    }
    int64_t carry = (int64_t)strip.highs[0];
    for (size_t i = size; i < result->size; i++, carry >>= 63) result->limbs[i] = (limb)carry;
}

static bool by_fourier(const Fourier *fourier, Integer *results) {
    const Sums *sums = fourier->sums;
    double norms[sums->operand_count];
    for (size_t k = 0; k < sums->operand_count; k++) norms[k] = norm_of_loaded(fourier, k);
    for (size_t k = 0, i = 0; k < sums->result_count; k++) {
        double size = 0, roundings = 12.5 * fourier->log + 1;
        for (; i < sums->ends[k]; i++, roundings += 2)
            size += norms[sums->pairs[i].left] * norms[sums->pairs[i].right];
        if (size * roundings > 0.499 * 0x1p53) return false;
    }
    multiply_below(fourier, 1, fourier->log);
    for (size_t k = 0; k < sums->result_count; k++) round_to_limbs(fourier, k, &results[k]);
    return true;
}

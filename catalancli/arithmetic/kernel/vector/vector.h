/* Vectors of LANES doubles that hold integers exactly.
 *
 * The variant's file defines LANES, REGISTERS, FMA (a·b + c), FMS (a·b − c), FNMA (c − a·b),
 * MINIMUM, ALL_ZERO, and SPREAD_n (see `for_nodes`) for each n between 1 and LANES.
 * For fourier.h it defines WIDENED (a load of 16-bit integers as 32) and TO_DOUBLES.
 */
#pragma once

#include "../kernel.h"

#define INLINE static inline __attribute__((always_inline))
/* Loops of constant length over vectors, which must end up in registers. */
#if defined(__SANITIZE_ADDRESS__)
#define UNROLLED /* the checks in a loop's condition would defeat it */
#elif defined(__clang__)
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 8")
#endif

typedef double vec __attribute__((vector_size(8 * LANES), may_alias));
typedef int64_t signed_vec __attribute__((vector_size(8 * LANES), may_alias));
typedef uint64_t limb_vec __attribute__((vector_size(8 * LANES), may_alias));
typedef uint64_t unaligned_limb_vec __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

#if LANES == 8
#define LANES_LOG 3
#define ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#define EVEN 0, 2, 4, 6, 8, 10, 12, 14
#define ODD 1, 3, 5, 7, 9, 11, 13, 15
#define NEXT_LANES 1, 2, 3, 4, 5, 6, 7, 8
#define PREVIOUS_LANES 7, 8, 9, 10, 11, 12, 13, 14
#elif LANES == 4
#define LANES_LOG 2
#define LOW_HALVES 0, 1, 4, 5
#define HIGH_HALVES 2, 3, 6, 7
#define EVEN_OF_BOTH 0, 4, 2, 6
#define ODD_OF_BOTH 1, 5, 3, 7
#define EVEN 0, 2, 4, 6
#define ODD 1, 3, 5, 7
#define NEXT_LANES 1, 2, 3, 4
#define PREVIOUS_LANES 3, 4, 5, 6
#else
#define LANES_LOG 1
#define ZIP_LOW 0, 2
#define ZIP_HIGH 1, 3
#define EVEN 0, 2
#define ODD 1, 3
#define NEXT_LANES 1, 2
#define PREVIOUS_LANES 1, 2
#endif

#ifdef __clang__
#define SHUFFLE(a, b, order) __builtin_shufflevector(a, b, order)
#else
#define SHUFFLE(a, b, order) __builtin_shuffle(a, b, (signed_vec){order})
#endif

INLINE vec splat(double x) { return x - (vec){0}; }
INLINE vec load(const double *from) { return *(const vec *)from; }
INLINE void store(double *to, vec x) { *(vec *)to = x; }

/* Two vectors hold 2^(depth + 1) nodes. This puts the lower half of each node into the first, and
 * the upper half into the same lanes of the second. AVX2 is slow to interleave, so it swaps. */
INLINE void line_up(vec *a, vec *b, int depth) {
    const vec x = *a, y = *b;
#if LANES == 4
    if (depth) *a = SHUFFLE(x, y, EVEN_OF_BOTH), *b = SHUFFLE(x, y, ODD_OF_BOTH);
    else *a = SHUFFLE(x, y, LOW_HALVES), *b = SHUFFLE(x, y, HIGH_HALVES);
#else
    (void)depth;
    *a = SHUFFLE(x, y, ZIP_LOW), *b = SHUFFLE(x, y, ZIP_HIGH);
#endif
}

INLINE void undo_line_up(vec *a, vec *b, int depth) {
#if LANES == 4
    line_up(a, b, depth);
#else
    const vec x = *a, y = *b;
    (void)depth;
    *a = SHUFFLE(x, y, EVEN), *b = SHUFFLE(x, y, ODD);
#endif
}

/* A double for each of those nodes, in the lanes that `line_up` gives the node. */
INLINE vec for_nodes(const double *from, int depth) {
#if LANES > 2
    if (depth == 0) return SPREAD_2(from);
#endif
#if LANES > 4
    if (depth == 1) return SPREAD_4(from);
#endif
    (void)depth;
    return load(from);
}

/* Doubles near this are one apart, so adding it rounds any |x| < 2^51 to an integer. */
#define ROUNDER 0x1.8p52

/* The integer nearest to the exact product a·b, for |a·b| < 2^51. */
INLINE vec nearest(vec a, vec b) { return FMA(a, b, splat(ROUNDER)) - ROUNDER; }

/* For integers |x| < 2^51. */
INLINE signed_vec to_integers(vec x) {
    return (signed_vec)(x + ROUNDER) - (signed_vec)splat(ROUNDER);
}

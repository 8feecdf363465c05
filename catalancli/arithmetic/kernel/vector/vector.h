/* Vectors of LANES doubles that hold integers exactly.
 *
 * The variant's file defines LANES, FMA (a·b + c), FMS (a·b − c), FNMA (c − a·b), MINIMUM,
 * ALL_ZERO, and REPEAT_n (a load of n doubles, repeated) for each n between 1 and LANES.
 * For butterflies.h it defines GROUPS. For fourier.h it defines RADIX_LOG, WIDENED (a load of
 * 16-bit integers as 32) and TO_DOUBLES.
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
#define ZIP_LOW 0, 4, 1, 5
#define ZIP_HIGH 2, 6, 3, 7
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

/* 2^log doubles, repeated to fill a vector. */
INLINE vec repeated(const double *from, int log) {
#if LANES > 2
    if (log == 1) return REPEAT_2(from);
#endif
#if LANES > 4
    if (log == 2) return REPEAT_4(from);
#endif
    (void)log;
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

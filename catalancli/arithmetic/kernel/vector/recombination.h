/* From residues to limbs, by Garner's form of the Chinese remainder theorem.
 *
 * A coefficient is d0 + p0·(d1 + p1·(d2 + …)). The lower digits may be any small
 * representatives. The top one is reduced to at most 0.501·p, which settles it, because
 * `primes_needed` keeps the true one within 0.491·p.
 */
#pragma once

#include "modular.h"

/* Each digit waits for the one before, so several vectors go side by side. */
enum { ABREAST = 4, STRIP = 256 };

typedef int64_t Digits[MAX_PRIMES][STRIP];

/* The digits of coefficients [from, from + count). */
INLINE void find_digits(Digits digits, const Transform *transform, int prime_count, size_t result,
                        size_t from, size_t count) {
    const Prime *prime = primes();
    const vec scale = splat(1 / (double)((size_t)1 << transform->segment_logs[0]));
    const double *first = transform->rows + result * transform->stride + from;
    const size_t next_prime = transform->sums->result_count * transform->stride;
    Modulus moduli[MAX_PRIMES];
    Factor inverses[MAX_PRIMES][MAX_PRIMES];
    UNROLLED for (int k = 0; k < prime_count; k++) {
        moduli[k] = modulus_of(&prime[k]);
        UNROLLED for (int j = 0; j < k; j++)
            inverses[k][j] = factor_of(splat(prime[k].inverses[j]), moduli[k]);
    }

    for (size_t i = 0; i < count; i += ABREAST * LANES) {
        vec d[MAX_PRIMES][ABREAST];
        UNROLLED for (int k = 0; k < prime_count; k++) {
            UNROLLED for (int v = 0; v < ABREAST; v++)
                d[k][v] = halved(load(first + k * next_prime + i + v * LANES), scale, moduli[k]);
            UNROLLED for (int j = 0; j < k; j++)
                UNROLLED for (int v = 0; v < ABREAST; v++)
                    d[k][v] = times(d[k][v] - d[j][v], inverses[k][j], moduli[k]);
            UNROLLED for (int v = 0; v < ABREAST; v++)
                *(signed_vec *)&digits[k][i + v * LANES] =
                    to_integers(k == prime_count - 1 ? reduce(d[k][v], moduli[k]) : d[k][v]);
        }
    }
}

/* Horner's rule on whole numbers, a limb at a time: each prime has a carry of its own. */
INLINE void add_up(limb *limbs, Digits digits, size_t count, int prime_count, int64_t *carries) {
    const int top = prime_count - 1;
    int64_t p[MAX_PRIMES], carry[MAX_PRIMES];
    UNROLLED for (int k = 0; k < top; k++) p[k] = primes()[k].p, carry[k] = carries[k];
    for (size_t i = 0; i < count; i++) {
        limb low = 0;
        UNROLLED for (int k = top - 1; k >= 0; k--) {
            wide product = k == top - 1 ? (wide)digits[top][i] * p[k] : (wide)low * (limb)p[k];
            int64_t added = digits[k][i] + carry[k];
            bool overflow = __builtin_add_overflow((limb)product, (limb)added, &low);
            carry[k] = (int64_t)(product >> 64) + (added >> 63) + overflow;
        }
        limbs[i] = low;
    }
    UNROLLED for (int k = 0; k < top; k++) carries[k] = carry[k];
}

INLINE void recombine_with(const Transform *transform, int prime_count, size_t result, size_t from,
                           size_t to, limb *limbs, Spill *spill) {
    _Alignas(64) Digits digits;
    int64_t carries[MAX_PRIMES] = {0};
    for (size_t start = from; start < to; start += STRIP) {
        size_t count = least(STRIP, to - start);
        size_t known = start < transform->length ? least(count, transform->length - start) : 0;
        if (known) find_digits(digits, transform, prime_count, result, start, known);
        for (size_t i = known; i < count; i++)
            UNROLLED for (int k = 0; k < prime_count; k++) digits[k][i] = 0;
        add_up(limbs + start, digits, count, prime_count, carries);
    }
    for (int k = 0; k < prime_count; k++)
        for (int i = 0; i < MAX_PRIMES; i++) digits[k][i] = 0;
    add_up(spill->limbs, digits, MAX_PRIMES, prime_count, carries);
}

static void recombine(const Transform *transform, size_t result, size_t from, size_t to,
                      limb *limbs, Spill *spill) {
    if (transform->prime_count == 3) recombine_with(transform, 3, result, from, to, limbs, spill);
    else recombine_with(transform, 4, result, from, to, limbs, spill);
}

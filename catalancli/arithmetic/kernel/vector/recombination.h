/* From residues to limbs, by Garner's form of the Chinese remainder theorem.
 *
 * A coefficient is d0 + p0·d1 + p0·p1·d2 (+ p0·p1·p2·d3). The lower digits may be any small
 * representatives. The top one is reduced to at most 0.501·p, which settles it, because
 * `primes_needed` keeps the true one within 0.491·p.
 */
#pragma once

#include "modular.h"

enum { STRIP = 256 };

typedef struct {
    Modulus moduli[MAX_PRIMES];
    Factor inverses[MAX_PRIMES][MAX_PRIMES];
    const double *rows[MAX_PRIMES];
    vec scale;
} Garner;

INLINE void garner_digits(const Garner *garner, int count, size_t i,
                          int64_t digits[][LANES + STRIP], size_t position) {
    vec found[MAX_PRIMES];
    UNROLLED for (int k = 0; k < count; k++) {
        Modulus m = garner->moduli[k];
        vec x = halved(load(garner->rows[k] + i), garner->scale, m);
        UNROLLED for (int j = 0; j < k; j++) x = times(x - found[j], garner->inverses[k][j], m);
        found[k] = k == count - 1 ? reduce(x, m) : x;
        *(signed_vec *)&digits[k][position] = to_integers(found[k]);
    }
}

INLINE wide recombine_with(const Transform *transform, int count, size_t result, size_t from,
                           size_t to, limb *limbs) {
    const Prime *prime = primes();
    Garner garner = {.scale = splat(1 / (double)((size_t)1 << transform->segment_logs[0]))};
    int64_t radix[MAX_PRIMES][MAX_PRIMES];
    UNROLLED for (int k = 0; k < count; k++) {
        size_t row = (size_t)k * transform->sums->result_count + result;
        garner.rows[k] = transform->rows + row * transform->stride;
        garner.moduli[k] = modulus_of(&prime[k]);
        UNROLLED for (int j = 0; j < k; j++) {
            garner.inverses[k][j] = factor_of(splat(prime[k].inverses[j]), garner.moduli[k]);
            radix[k][j] = prime[k].radix[j];
        }
    }

    /* The radix of digit k has k limbs, so a limb needs the digits of a few coefficients
     * before it. They stand in front of each strip. */
    _Alignas(64) int64_t digits[MAX_PRIMES][LANES + STRIP];
    wide carry = 0;
    for (size_t start = from; start < to; start += STRIP) {
        size_t size = least(STRIP, to - start);
        if (start) garner_digits(&garner, count, start - LANES, digits, 0);
        else UNROLLED for (int k = 0; k < count; k++) *(signed_vec *)digits[k] = (signed_vec){0};
        /* Past the length of the transform, each row has one vector of zeros. */
        for (size_t i = 0; i < size; i += LANES)
            garner_digits(&garner, count, least(start + i, transform->length), digits, LANES + i);

        for (size_t i = 0; i < size; i++) {
            wide column = digits[0][LANES + i];
            UNROLLED for (int k = 1; k < count; k++)
                UNROLLED for (int j = 0; j < k; j++)
                    column += (wide)digits[k][LANES + i - j] * radix[k][j];
            carry += column;
            limbs[start + i] = (limb)carry;
            carry >>= 64;
        }
    }
    return carry;
}

static wide recombine(const Transform *transform, size_t result, size_t from, size_t to,
                      limb *limbs) {
    return transform->prime_count == 3 ? recombine_with(transform, 3, result, from, to, limbs)
                                       : recombine_with(transform, 4, result, from, to, limbs);
}

/* From residues to limbs, by Garner's form of the Chinese remainder theorem.
 *
 * A coefficient is d0 + p0·(d1 + p1·(d2 + …)). The lower digits may be any small
 * representatives. The top one is reduced to at most 0.501·p, which settles it, because
 * `primes_needed` keeps the true one within 0.491·p.
 */
#pragma once

#include <string.h>

#include "carries.h"
#include "modular.h"

/* Each digit waits for the one before, so several vectors go side by side. */
enum { ABREAST = 4, MAX_COLUMNS = 2 * MAX_PRIMES - 1 };

/* Column j of a coefficient counts 2^32j. The coefficients before the strip come first. */
enum { EARLIER = MAX_LANES };
typedef double Coefficients[MAX_COLUMNS][EARLIER + STRIP];

/* Leaves at most 2^31 in *x, and returns the rest over 2^32. */
INLINE vec split_column(vec *x) {
    vec rest = nearest(*x, splat(0x1p-32));
    *x = FNMA(rest, splat(0x1p32), *x);
    return rest;
}

/* Horner's rule on columns of 32 bits, where multiplying by p = c·2^32 + 1 is exact. Carrying
 * leaves less than 2^31 + 2^19, and c < 2^17.5, so a column stays below 2^49.5. The top one is far
 * smaller, and every step adds two columns. */
INLINE void store_columns(Coefficients columns, size_t i, const vec *digits, int prime_count,
                          const vec *factors) {
    vec x[MAX_COLUMNS] = {digits[prime_count - 1]};
    UNROLLED for (int k = prime_count - 2; k >= 0; k--) {
        const int count = 2 * (prime_count - k) - 3;
        UNROLLED for (int j = count - 1; j >= 0; j--) {
            vec rest = split_column(&x[j]);
            if (j == count - 1) x[count] = rest;
            else x[j + 1] += rest;
        }
        x[count + 1] = x[count] * factors[k];
        UNROLLED for (int j = count; j; j--) x[j] = FMA(x[j - 1], factors[k], x[j]);
        x[0] += digits[k];
    }
    UNROLLED for (int j = 0; j < 2 * prime_count - 1; j++) store(&columns[j][EARLIER + i], x[j]);
}

/* Those of coefficients [from, from + count). */
INLINE void find_columns(Coefficients columns, const Transform *transform, int prime_count,
                         size_t result, size_t from, size_t count) {
    const Prime *prime = primes();
    const vec scale = splat(1 / (double)((size_t)1 << transform->segment_logs[0]));
    const double *first = transform->rows + result * transform->stride + from;
    const size_t next_prime = transform->prime_rows * transform->stride;
    Modulus moduli[MAX_PRIMES];
    Factor inverses[MAX_PRIMES][MAX_PRIMES];
    vec factors[MAX_PRIMES];
    UNROLLED for (int k = 0; k < prime_count; k++) {
        moduli[k] = modulus_of(&prime[k]);
        factors[k] = splat((double)(prime[k].p >> 32));
        UNROLLED for (int j = 0; j < k; j++)
            inverses[k][j] = factor_of(splat(prime[k].inverses[j]), moduli[k]);
    }

    for (size_t i = 0; i < count; i += ABREAST * LANES) {
        vec d[ABREAST][MAX_PRIMES];
        UNROLLED for (int k = 0; k < prime_count; k++) {
            UNROLLED for (int v = 0; v < ABREAST; v++)
                d[v][k] = halved(load(first + k * next_prime + i + v * LANES), scale, moduli[k]);
            UNROLLED for (int j = 0; j < k; j++)
                UNROLLED for (int v = 0; v < ABREAST; v++)
                    d[v][k] = times(d[v][k] - d[v][j], inverses[k][j], moduli[k]);
        }
        UNROLLED for (int v = 0; v < ABREAST; v++) {
            d[v][prime_count - 1] = reduce(d[v][prime_count - 1], moduli[prime_count - 1]);
            store_columns(columns, i + v * LANES, d[v], prime_count, factors);
        }
    }
}

/* At most four columns meet, of which only the lowest exceeds 2^48.6. So they stay below 2^51. */
INLINE void add_up(limb *limbs, Coefficients columns, size_t count, int prime_count, Strip *strip) {
    for (size_t i = 0; i < count; i += LANES) {
        vec sums[2] = {splat(ROUNDER), splat(ROUNDER)};
        UNROLLED for (int j = 0; j < 2 * prime_count - 1; j++)
            sums[j % 2] += (vec)*(unaligned_limb_vec *)&columns[j][EARLIER + i - (size_t)j / 2];
        const signed_vec bias = (signed_vec)splat(ROUNDER);
        set_columns(strip, i, (signed_vec)sums[0] - bias, (signed_vec)sums[1] - bias);
    }
    carry_strip(limbs, strip, count);
    UNROLLED for (int j = 0; j < 2 * prime_count - 1; j++)
        memmove(columns[j], columns[j] + count, EARLIER * sizeof(double));
}

INLINE void clear_columns(Coefficients columns, size_t from, size_t to) {
    for (int j = 0; j < MAX_COLUMNS; j++)
        memset(columns[j] + from, 0, (to - from) * sizeof(double));
}

INLINE void recombine_with(const Transform *transform, int prime_count, size_t result, size_t from,
                           size_t to, limb *limbs, Spill *spill) {
    _Alignas(64) Coefficients columns;
    Strip strip;
    strip.highs[0] = 0;
    clear_columns(columns, 0, EARLIER);
    for (size_t start = from; start < to; start += STRIP) {
        size_t count = least(STRIP, to - start);
        size_t known = start < transform->length ? least(count, transform->length - start) : 0;
        if (known) find_columns(columns, transform, prime_count, result, start, known);
        if (known < count) clear_columns(columns, EARLIER + known, EARLIER + STRIP);
        add_up(limbs + start, columns, count, prime_count, &strip);
    }
    clear_columns(columns, EARLIER, 2 * EARLIER);
    add_up(spill->limbs, columns, MAX_PRIMES, prime_count, &strip);
}

static void recombine(const Transform *transform, size_t result, size_t from, size_t to,
                      limb *limbs, Spill *spill) {
    if (transform->prime_count == 3) recombine_with(transform, 3, result, from, to, limbs, spill);
    else recombine_with(transform, 4, result, from, to, limbs, spill);
}

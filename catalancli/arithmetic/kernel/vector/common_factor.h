/* The factor that T, Q and R of a piece share, found without a gcd.
 *
 * Term i of T is a multiple of R(0)…R(i−1)·Q(i+1)…Q(n−1), counting from the start of the
 * piece. The first of these products divides Q and the last divides R, so the least power
 * of a prime in any of them divides all three. The table of divisors gives a lower bound
 * of that power for each i. The bound falls from i to i + 1 unless the table has the prime
 * in R(i), so its minimum lies at such an i, or at the last.
 */
#pragma once

#include "numbers.h"

enum { MAX_PRIME_ROWS = 256, MAX_FACTOR_LIMBS = MAX_PIECE_BITS / 64 };

typedef struct {
    vec inverse, in_q, in_r;
    vec first; /* the first i that the row applies to */
    vec bias;
} Progression;

/* How many members of the progression lie below i: ⌈(i − first)/modulus⌉. The bias keeps
 * the quotient 1/(2·modulus) away from a tie, far more than its rounding error. */
INLINE vec count_below(const Progression *row, vec i) {
    return nearest(i + row->bias, row->inverse);
}

INLINE Progression progression(const Divisor *divisor, vec starts) {
    vec modulus = splat((double)divisor->modulus), inverse = 1 / modulus;
    vec first = (double)divisor->root - starts;
    first = FNMA(nearest(first, inverse), modulus, first);
    first += (vec)((signed_vec)modulus & (first < 0));
    return (Progression){inverse, splat((double)divisor->in_q), splat((double)divisor->in_r), first,
                         (modulus - 1) * 0.5 - first};
}

static vec common_exponents(const Divisor *divisors, size_t count, vec starts, size_t terms) {
    Progression rows[MAX_PRIME_ROWS];
    vec in_all_q = {0}, last = splat((double)terms - 1);
    for (size_t k = 0; k < count; k++) {
        rows[k] = progression(&divisors[k], starts);
        in_all_q = FMA(count_below(&rows[k], last + 1), rows[k].in_q, in_all_q);
    }
    vec lowest = in_all_q;
    for (size_t k = 0; k <= count; k++) {
        /* The multiples of a higher power are among those of the prime itself. */
        if (k < count && (!divisors[k].in_r || divisors[k].modulus > divisors[k].prime)) continue;
        size_t step = k < count ? (size_t)divisors[k].modulus : terms;
        for (size_t offset = 0; offset < terms; offset += step) {
            vec i = last;
            if (k < count) i = MINIMUM(rows[k].first + (double)offset, last);
            vec in_r = {0}, in_q = in_all_q;
            for (const Progression *row = rows; row < rows + count; row++) {
                in_r = FMA(count_below(row, i), row->in_r, in_r);
                in_q = FNMA(count_below(row, i + 1), row->in_q, in_q);
            }
            lowest = MINIMUM(lowest, in_r + in_q);
        }
    }
    return lowest;
}

/* The odd part of one lane's factor. Any divisor of it will do, so it may stop growing. */
typedef struct {
    limb limbs[MAX_FACTOR_LIMBS], pending;
    size_t size;
} OddPart;

static void absorb_pending(OddPart *odd) {
    if (odd->size < MAX_FACTOR_LIMBS) {
        unsigned __int128 carry = 0;
        for (size_t i = 0; i < odd->size; i++, carry >>= 64) {
            carry += (unsigned __int128)odd->limbs[i] * odd->pending;
            odd->limbs[i] = (limb)carry;
        }
        if (carry) odd->limbs[odd->size++] = (limb)carry;
    }
    odd->pending = 1;
}

static void multiply_by_power(OddPart *odd, limb prime, int64_t exponent) {
    for (; exponent > 0; exponent--) {
        if (odd->pending >> 48) absorb_pending(odd); /* a prime has at most 16 bits */
        odd->pending *= prime;
    }
}

static double inverse_modulo_base(limb odd) {
    limb inverse = odd; /* right to 3 bits, and each step doubles them */
    for (int step = 0; step < 3; step++) inverse *= 2 - odd * inverse;
    return (double)((int64_t)(inverse << (64 - DIGIT_BITS)) >> (64 - DIGIT_BITS));
}

/* Only whole pieces get a factor. Returns the powers of two, which a shift removes. */
static signed_vec common_factor(ExactDivisor *divisor, const Terms *terms, vec starts) {
    signed_vec whole = starts + (double)terms->piece_terms <= (double)terms->stop, twos = {0};
    OddPart odd[LANES];
    for (int lane = 0; lane < LANES; lane++)
        odd[lane].limbs[0] = odd[lane].pending = odd[lane].size = 1;
    const Divisor *end = terms->divisors + terms->divisor_count;
    for (const Divisor *first = terms->divisors, *next; first < end; first = next) {
        for (next = first; next < end && next->prime == first->prime;) next++;
        size_t count = least((size_t)(next - first), MAX_PRIME_ROWS);
        signed_vec exponents =
            to_integers(common_exponents(first, count, starts, terms->piece_terms)) & whole;
        if (first->prime == 2) twos = exponents;
        else for (int lane = 0; lane < LANES; lane++)
            multiply_by_power(&odd[lane], (limb)first->prime, exponents[lane]);
    }

    Integer values[LANES];
    divisor->least_bits = SIZE_MAX;
    for (int lane = 0; lane < LANES; lane++) {
        absorb_pending(&odd[lane]);
        size_t size = odd[lane].size;
        size_t bits = 64 * size - (size_t)__builtin_clzll(odd[lane].limbs[size - 1]);
        values[lane] = (Integer){odd[lane].limbs, size, false};
        divisor->inverse[lane] = inverse_modulo_base(odd[lane].limbs[0]);
        divisor->least_bits = least(divisor->least_bits, bits);
    }
    from_integers(&divisor->value, values);
    return twos;
}

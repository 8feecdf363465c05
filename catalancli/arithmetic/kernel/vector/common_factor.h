/* The factors that cancel in and between pieces, found without a gcd.
 *
 * Term i of T is a multiple of R(0)…R(i−1)·Q(i+1)…Q(n−1), counting from the start of the
 * piece. The first of these products divides Q and the last divides R, so the least power
 * of a prime in any of them divides all three. The table of divisors gives a lower bound
 * of that power for each i. The bound falls from i to i + 1 unless the table has the prime
 * in R(i), so its minimum lies at such an i, or at the last.
 *
 * Neighbouring pieces sum to (T₁ + (R₁/Q₂)·(T₂ + …))/Q₁, so whatever is then left in both R₁
 * and Q₂ cancels as well. That holds for a run of pieces as a whole, no longer for each.
 */
#pragma once

#include "numbers.h"

enum { MAX_PRIME_ROWS = 96, MAX_FACTOR_LIMBS = 180 };
_Static_assert(64 * MAX_FACTOR_LIMBS <= DIGIT_BITS * (MAX_COLUMN - 4), "division must be exact");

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

/* Lower bounds of the power of one prime. */
typedef struct {
    vec in_all, in_q, in_r;
} Exponents;

static Exponents exponents_of(const Divisor *divisors, size_t count, vec starts, size_t terms) {
    Progression rows[MAX_PRIME_ROWS];
    const vec last = splat((double)terms - 1);
    Exponents found = {{0}, {0}, {0}};
    for (size_t k = 0; k < count; k++) {
        rows[k] = progression(&divisors[k], starts);
        vec members = count_below(&rows[k], last + 1);
        found.in_q = FMA(members, rows[k].in_q, found.in_q);
        found.in_r = FMA(members, rows[k].in_r, found.in_r);
    }
    found.in_all = found.in_q;
    for (size_t k = 0; k <= count; k++) {
        /* The multiples of a higher power are among those of the prime itself. */
        if (k < count && (!divisors[k].in_r || divisors[k].modulus > divisors[k].prime)) continue;
        size_t step = k < count ? (size_t)divisors[k].modulus : terms;
        for (size_t offset = 0; offset < terms; offset += step) {
            vec i = last, in_r = {0}, in_q = found.in_q;
            if (k < count) i = MINIMUM(rows[k].first + (double)offset, last);
            for (const Progression *row = rows; row < rows + count; row++) {
                in_r = FMA(count_below(row, i), row->in_r, in_r);
                in_q = FNMA(count_below(row, i + 1), row->in_q, in_q);
            }
            found.in_all = MINIMUM(found.in_all, in_r + in_q);
        }
    }
    return found;
}

/* sum ← sum + x·factor. Returns the carry. */
INLINE limb add_multiple(limb *sum, const limb *x, size_t size, limb factor) {
    limb carry = 0;
    for (size_t i = 0; i < size; i++) {
        unsigned __int128 column = (unsigned __int128)x[i] * factor + sum[i] + carry;
        sum[i] = (limb)column;
        carry = (limb)(column >> 64);
    }
    return carry;
}

/* limbs·pending·2^twos, where the limbs and `pending` are odd. */
typedef struct {
    limb limbs[MAX_FACTOR_LIMBS], pending;
    size_t size, twos;
} LaneFactor;

/* Any divisor of a factor will do in its place, so one that gets too long stops growing. */
static void absorb_pending(LaneFactor *factor) {
    if (factor->size < MAX_FACTOR_LIMBS / 2) {
        limb carry = add_multiple(factor->limbs, factor->limbs, factor->size, factor->pending - 1);
        if (carry) factor->limbs[factor->size++] = carry;
    }
    factor->pending = 1;
}

INLINE void multiply_by_power(LaneFactor *factor, limb prime, int64_t exponent) {
    if (prime == 2) factor->twos += (size_t)exponent;
    else for (; exponent > 0; exponent--) {
        if (factor->pending >> 48) absorb_pending(factor); /* a prime has at most 16 bits */
        factor->pending *= prime;
    }
}

static void multiply_factors(LaneFactor *product, const LaneFactor *a, const LaneFactor *b) {
    memset(product->limbs, 0, a->size * sizeof(limb));
    for (size_t i = 0; i < b->size; i++)
        product->limbs[a->size + i] = add_multiple(product->limbs + i, a->limbs, a->size, b->limbs[i]);
    product->size = a->size + b->size - !product->limbs[a->size + b->size - 1];
    product->twos = a->twos + b->twos;
}

/* between[i] cancels between the lanes i − 1 and i. It is 1 at both ends. */
typedef struct {
    LaneFactor within[LANES], between[LANES + 1];
} CommonFactors;

static void find_common_factors(CommonFactors *factors, const Terms *terms, vec starts) {
    LaneFactor *within = factors->within, *between = factors->between;
    for (int i = 0; i <= 2 * LANES; i++) {
        LaneFactor *factor = i < LANES ? &within[i] : &between[i - LANES];
        factor->limbs[0] = factor->pending = factor->size = 1;
        factor->twos = 0;
    }
    /* The table does not hold for a piece that reaches past the last term. */
    const signed_vec whole = starts + (double)terms->piece_terms <= (double)terms->stop;
    const Divisor *end = terms->divisors + terms->divisor_count;
    for (const Divisor *first = terms->divisors, *next; first < end; first = next) {
        for (next = first; next < end && next->prime == first->prime;) next++;
        size_t count = least((size_t)(next - first), MAX_PRIME_ROWS);
        Exponents found = exponents_of(first, count, starts, terms->piece_terms);
        signed_vec in_all = to_integers(found.in_all) & whole;
        signed_vec in_q = to_integers(found.in_q - found.in_all) & whole;
        signed_vec in_r = to_integers(found.in_r - found.in_all) & whole;
        for (int lane = 0; lane < LANES; lane++)
            multiply_by_power(&within[lane], (limb)first->prime, in_all[lane]);
        for (int lane = 1; lane < LANES; lane++)
            multiply_by_power(&between[lane], (limb)first->prime,
                              in_r[lane - 1] < in_q[lane] ? in_r[lane - 1] : in_q[lane]);
    }
    for (int lane = 0; lane < LANES; lane++) {
        absorb_pending(&within[lane]);
        absorb_pending(&between[lane]);
    }
}

static double inverse_modulo_base(limb odd) {
    limb inverse = odd; /* right to 3 bits, and each step doubles them */
    for (int step = 0; step < 3; step++) inverse *= 2 - odd * inverse;
    return (double)((int64_t)(inverse << (64 - DIGIT_BITS)) >> (64 - DIGIT_BITS));
}

/* Makes the odd part of within[lane]·further[lane] the divisor, and stores the twos. */
static void set_divisor(ExactDivisor *divisor, size_t twos[LANES], const LaneFactor *within,
                        const LaneFactor *further) {
    LaneFactor products[LANES];
    Integer odd[LANES];
    divisor->least_bits = SIZE_MAX;
    for (int lane = 0; lane < LANES; lane++) {
        LaneFactor *factor = &products[lane];
        if (further) multiply_factors(factor, &within[lane], &further[lane]);
        else *factor = within[lane];
        size_t bits = 64 * factor->size - (size_t)__builtin_clzll(factor->limbs[factor->size - 1]);
        odd[lane] = (Integer){factor->limbs, factor->size, false};
        twos[lane] = factor->twos;
        divisor->inverse[lane] = inverse_modulo_base(factor->limbs[0]);
        divisor->least_bits = least(divisor->least_bits, bits);
    }
    from_integers(&divisor->value, odd);
}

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

enum { MAX_PRIME_ROWS = 96, MAX_FACTOR_DIGITS = 250, RECENT_DIGITS = 20 };
_Static_assert(2 * MAX_FACTOR_DIGITS + 1 <= MAX_COLUMN - 2, "division must be exact");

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

/* whole·recent·pending·2^twos in each lane. Short factors meet each other before the long one. */
typedef struct {
    Numbers whole, recent, spare_whole, spare_recent;
    vec pending, twos;
    double most_pending;
} LaneFactor;

INLINE void set_to_one(Numbers *x) {
    x->digits[0] = splat(1);
    finish(x, 1);
}

/* x ← x·y */
static void multiply_into(Numbers *x, Numbers *spare, const Numbers *y) {
    Numbers old = *x;
    set_product(spare, x, y);
    *x = *spare, *spare = old;
}

/* Any divisor of a factor will do in its place, so one that gets too long stops growing. */
static void absorb_pending(LaneFactor *factor, bool is_last) {
    vec room[3 * SPAN];
    Numbers pending = numbers_in(room);
    pending.digits[0] = factor->pending, pending.size = 1;
    normalize(&pending, &pending);
    multiply_into(&factor->recent, &factor->spare_recent, &pending);
    factor->pending = splat(factor->most_pending = 1);
    if (factor->recent.size < RECENT_DIGITS && !is_last) return;
    if (factor->whole.size + factor->recent.size < MAX_FACTOR_DIGITS)
        multiply_into(&factor->whole, &factor->spare_whole, &factor->recent);
    set_to_one(&factor->recent);
}

INLINE void multiply_by_power(LaneFactor *factor, double prime, vec exponent) {
    if (prime == 2) factor->twos += exponent;
    else while (!ALL_ZERO(exponent)) {
        if (factor->most_pending * prime >= 0x1p52) absorb_pending(factor, false);
        vec once = MINIMUM(exponent, splat(1));
        factor->pending *= FMA(once, splat(prime - 1), splat(1));
        factor->most_pending *= prime;
        exponent -= once;
    }
}

/* `after` cancels between each lane and the next. It is 1 in the last. */
typedef struct {
    LaneFactor within, after;
} CommonFactors;

/* The powers of the prime whose rows start at *row, within the lanes and after them. */
INLINE void next_exponents(const Divisor **row, const Terms *terms, vec starts, vec *powers) {
    const Divisor *first = *row, *end = terms->divisors + terms->divisor_count;
    while (*row < end && (*row)->prime == first->prime) ++*row;
    const size_t count = least((size_t)(*row - first), MAX_PRIME_ROWS);
    const Exponents found = exponents_of(first, count, starts, terms->piece_terms);
    /* The table does not hold for a piece that reaches past the last term. */
    const signed_vec whole = starts + (double)terms->piece_terms <= (double)terms->stop;
    const vec in_q = (vec)((signed_vec)(found.in_q - found.in_all) & whole);
    const vec in_r = (vec)((signed_vec)(found.in_r - found.in_all) & whole);
    powers[0] = (vec)((signed_vec)found.in_all & whole);
    powers[1] = MINIMUM(in_r, SHUFFLE(in_q, splat(0), NEXT_LANES));
    if (!terms->removed) return;
    double total = 0;
    UNROLLED for (int lane = 0; lane < LANES; lane++) total += powers[0][lane] + powers[1][lane];
    if (total > 0)
        atomic_fetch_add_explicit(&terms->removed[first->prime], (int64_t)total,
                                  memory_order_relaxed);
}

/* Without `factors`, it only counts them. */
static void find_common_factors(CommonFactors *factors, const Terms *terms, vec starts) {
    LaneFactor *both[] = {factors ? &factors->within : NULL, factors ? &factors->after : NULL};
    for (int i = 0; factors && i < 2; i++) {
        set_to_one(&both[i]->whole), set_to_one(&both[i]->recent);
        both[i]->pending = splat(both[i]->most_pending = 1);
        both[i]->twos = splat(0);
    }
    for (const Divisor *row = terms->divisors; row < terms->divisors + terms->divisor_count;) {
        const double prime = (double)row->prime;
        vec powers[2];
        next_exponents(&row, terms, starts, powers);
        for (int i = 0; factors && i < 2; i++) multiply_by_power(both[i], prime, powers[i]);
    }
    for (int i = 0; factors && i < 2; i++) absorb_pending(both[i], true);
}

/* The same factor, seen from the later lane of each pair. */
static void to_next_lanes(LaneFactor *before, const LaneFactor *after) {
    for (ptrdiff_t i = 0; i < after->whole.size; i++)
        before->whole.digits[i] = SHUFFLE(splat(!i), after->whole.digits[i], PREVIOUS_LANES);
    finish(&before->whole, after->whole.size);
    before->twos = SHUFFLE(splat(0), after->twos, PREVIOUS_LANES);
}

/* The primes that divide T, Q and R of every block of some length, wherever it starts.
 *
 * Proof: docs/proofs/series.md, "Reductions".
 */
#include "kernel.h"

static int64_t residue(int64_t x, int64_t p) { return (x % p + p) % p; }

/* The k in [0, p) at which the prime p divides the factor, or −1 if it divides the slope. */
static int64_t root_of(Linear factor, int64_t p) {
    int64_t a = p, b = residue(factor.slope, p), x = 0, y = 1;
    while (b > 1) { /* x·slope ≡ a and y·slope ≡ b */
        int64_t quotient = a / b, rest = a % b, next = x - quotient * y;
        a = b, b = rest, x = y, y = next;
    }
    return b ? residue(-y * residue(factor.offset, p), p) : -1;
}

/* The walk h(y) = Σ ⌊(y − up)/p⌋ − Σ ⌊(y + shift − down)/p⌋ has period p. Its least value if
 * `lowest` is set, which follows a step down, or else its greatest, which follows a step up. */
static int64_t extreme(const int64_t *ups, const int64_t *downs, size_t count, int64_t p,
                       int64_t shift, bool lowest) {
    int64_t shifted[MAX_DEGREE], base = 0, found = 0;
    for (size_t j = 0; j < count; j++) {
        shifted[j] = residue(downs[j] - shift, p);
        base += (downs[j] - shift - shifted[j]) / p;
    }
    for (size_t i = 0; i < count; i++) {
        int64_t y = lowest ? shifted[i] : ups[i], height = 0;
        for (size_t j = 0; j < count; j++) height += (y >= ups[j]) - (y >= shifted[j]);
        if (lowest ? height < found : height > found) found = height;
    }
    return base + found;
}

static int64_t sure_exponent(const Linear *q, const Linear *r, size_t count, int64_t p,
                             int64_t terms) {
    int64_t ups[MAX_DEGREE], downs[MAX_DEGREE];
    for (size_t j = 0; j < count; j++)
        if ((ups[j] = root_of(r[j], p)) < 0 || (downs[j] = root_of(q[j], p)) < 0) return 0;
    return extreme(ups, downs, count, p, 1, true) - extreme(ups, downs, count, p, terms, false);
}

void find_sure_exponents(int32_t *exponents, const Linear *q, const Linear *r, size_t count,
                         int64_t terms) {
    for (int64_t n = 0; n < terms; n++) exponents[n] = n > 1; /* the sieve */
    for (int64_t p = 2; p < terms; p++) {
        if (!exponents[p]) continue;
        for (int64_t multiple = p * p; multiple < terms; multiple += p) exponents[multiple] = 0;
        int64_t exponent = sure_exponent(q, r, count, p, terms);
        exponents[p] = exponent > 0 ? (int32_t)exponent : 0;
    }
}

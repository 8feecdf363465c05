/* The primes of the transform and their tables. */

#include "kernel.h"

/* Each is c·2^32 + 1, lies between 0.696·2^50 and 0.7·2^50, has 3 as a non-residue, and
 * has a reciprocal that a double holds to a relative 2^−57. vector/modular.h needs it all. */
static const int64_t PRIMES[MAX_PRIMES] = {
    0x2cb9600000001, 0x2ca8e00000001, 0x2ca0400000001, 0x2c9a700000001};
enum { NON_RESIDUE = 3 };

/* A product of two digits is at most 2^126, and this many stay below 0.49·p0·p1·p2. */
enum { THREE_PRIME_PRODUCTS = 2790000 };

static Prime table[MAX_PRIMES];

/* For |a|, |b| < p. The quotient is off by less than 2, so the low words settle the rest. */
static int64_t multiply(int64_t a, int64_t b, int64_t p) {
    limb quotient = (limb)(int64_t)((double)a * (double)b / (double)p);
    return (int64_t)((limb)a * (limb)b - quotient * (limb)p) % p;
}

static int64_t power(int64_t base, int64_t exponent, int64_t p) {
    int64_t result = 1;
    for (; exponent; exponent /= 2, base = multiply(base, base, p))
        if (exponent % 2) result = multiply(result, base, p);
    return result;
}

static double balanced(int64_t x, int64_t p) {
    return (double)(x > p / 2 ? x - p : x < -(p / 2) ? x + p : x);
}

/* roots[j] = w[j << shift]. The root w[2^b] has order 2^(b+2). */
static void fill(double *roots, int bits, int shift, int64_t generator, int64_t p) {
    roots[0] = 1;
    for (int b = 0; b < bits; b++) {
        int64_t root = power(generator, (p - 1) >> (shift + b + 2), p);
        for (int j = 0; j < 1 << b; j++)
            roots[(1 << b) + j] = balanced(multiply((int64_t)roots[j], root, p), p);
    }
}

static void fill_roots(Roots *roots, int64_t generator, int64_t p) {
    fill(roots->low, LOW_ROOT_BITS, 0, generator, p);
    fill(roots->middle, MIDDLE_ROOT_BITS, LOW_ROOT_BITS, generator, p);
    fill(roots->high, HIGH_ROOT_BITS, LOW_ROOT_BITS + MIDDLE_ROOT_BITS, generator, p);
}

static void fill_table(void) {
    for (int k = 0; k < MAX_PRIMES; k++) {
        int64_t p = PRIMES[k];
        table[k].p = p;
        table[k].reciprocal = 1 / (double)p;
        fill_roots(&table[k].forward, NON_RESIDUE, p);
        fill_roots(&table[k].backward, power(NON_RESIDUE, p - 2, p), p);
        for (int i = 0; i < k; i++) table[k].inverses[i] = balanced(power(PRIMES[i], p - 2, p), p);
    }
}

const Prime *primes(void) {
    static Once once = NOT_YET;
    run_once(&once, fill_table);
    return table;
}

int primes_needed(size_t products_in_a_coefficient) {
    return products_in_a_coefficient <= THREE_PRIME_PRODUCTS ? 3 : 4;
}

/* Sums of the low bits of ⌊2^e/m²⌋, with one odd m ≥ 3 in each lane.
 *
 * A residue modulo m² is held as a + b·m, with |a| ≤ 0.6·m and |b| ≤ 4.7·m. For these sizes, and
 * why no step rounds, see docs/proofs/extraction.md, "The kernel is exact".
 */
#pragma once

#include "modular.h"

/* A square is a long chain of dependent operations, so many are under way at once. */
enum { BATCH_VECTORS = 32, BATCH_TERMS = BATCH_VECTORS * LANES };
enum { MANTISSA_BITS = 52, FIRST_QUOTIENT_BITS = 49 };

typedef struct {
    vec a, b;
} Residue;

INLINE limb highest_bit(limb x) { return 63 - (limb)__builtin_clzll(x); }

/* x·2^n for x ≠ 0, where `shift` is n·2^52. This leaves the multipliers to the products. */
INLINE vec shifted(vec x, limb_vec shift) { return (vec)((limb_vec)x + shift); }

/* x·y − quotient·m, where `high` is x·y rounded. */
INLINE vec rest_of_product(vec x, vec y, vec high, vec quotient, Modulus m) {
    return FNMA(quotient, m.p, high) + FMS(x, y, high);
}

/* Two vectors advance in step, so that the processor need not look far for other work. */
#define BOTH UNROLLED for (int j = 0; j < 2; j++)

/* (a + b·m)² ≡ a² + 2ab·m, and the quotient of a² carries into b. With `exponents`, each square is
 * doubled as often as their two bits from `position` up say. */
INLINE void square_residues(Residue *x, const Modulus *m, const limb_vec *exponents, int position) {
    const limb two_bits = (limb)3 << MANTISSA_BITS;
    for (int i = 0; i < BATCH_VECTORS; i += 2, x += 2, m += 2) {
        vec factor[2], square[2], cross[2], carry[2], excess[2];
        BOTH factor[j] = x[j].a;
        if (exponents)
            BOTH factor[j] =
                shifted(factor[j], exponents[i + j] << (MANTISSA_BITS - position) & two_bits);
        BOTH square[j] = factor[j] * x[j].a;
        BOTH cross[j] = factor[j] * x[j].b;
        BOTH carry[j] = nearest(square[j], m[j].inverse);
        BOTH excess[j] = nearest(cross[j], m[j].inverse);
        BOTH x[j].a = rest_of_product(factor[j], x[j].a, square[j], carry[j], m[j]);
        BOTH cross[j] = rest_of_product(factor[j], x[j].b, cross[j], excess[j], m[j]);
        BOTH x[j].b = FMA(cross[j], splat(2), carry[j]);
    }
}

/* x ← 2^exponents, which it uses up. */
static void raise_two(Residue *restrict x, const Modulus *m, limb_vec *exponents,
                      limb most_exponent, limb least_modulus) {
    const limb most_at_once = FIRST_QUOTIENT_BITS + highest_bit(least_modulus);
    int left = 0;
    while (most_exponent >> left > most_at_once) left++;
    for (int i = 0; i < BATCH_VECTORS; i++) {
        const vec power = shifted(splat(1), exponents[i] >> left << MANTISSA_BITS);
        const vec quotient = nearest(power, m[i].inverse);
        x[i] = (Residue){FNMA(quotient, m[i].p, power), reduce(quotient, m[i])};
        exponents[i] &= ((limb)1 << left) - 1;
    }
    while (left--)
        if (left % 2) square_residues(x, m, NULL, 0);
        else square_residues(x, m, exponents, left);
}

/* x ← x·y·2^bit */
static void multiply_residues(Residue *x, const Residue *y, const Modulus *m, limb bit) {
    const limb_vec shift = (limb_vec){0} + (bit << MANTISSA_BITS);
    for (int i = 0; i < BATCH_VECTORS; i++) {
        const vec xa = shifted(x[i].a, shift), ya = shifted(y[i].a, shift);
        const vec high = xa * y[i].a, carry = nearest(high, m[i].inverse);
        x[i].a = rest_of_product(xa, y[i].a, high, carry, m[i]);
        x[i].b = multiply(xa, y[i].b, m[i]) + multiply(ya, x[i].b, m[i]) + carry;
    }
}

/* The next signed digit of x/m², in units of the last bit of `rounder`. */
INLINE signed_vec next_digit(Residue x, Residue *rest, Modulus m, vec rounder) {
    const vec carry = FMA(x.a, m.inverse, rounder) - rounder;
    const vec digit = FMA(x.b + carry, m.inverse, rounder);
    *rest = (Residue){FNMA(carry, m.p, x.a), FNMA(digit - rounder, m.p, x.b) + carry};
    return (signed_vec)digit - (signed_vec)rounder;
}

/* Adds ⌊2^(48·length)·x/m²⌋ for each x. Together they add less than 2^59 to a digit. */
static void add_quotients(int64_t *digits, size_t length, const Residue *x, const Modulus *m) {
    const int64_t radix = (int64_t)1 << QUOTIENT_DIGIT_BITS;
    Residue rest[BATCH_VECTORS];
    vec rounder = splat(ROUNDER);
    for (size_t place = length; place--; x = rest) {
        signed_vec sum = {0};
        rounder *= 1 / (double)radix;
        for (int i = 0; i < BATCH_VECTORS; i++) sum += next_digit(x[i], &rest[i], m[i], rounder);
        /* A true comparison is −1, which turns the nearest quotient into the floor. */
        for (int i = 0; !place && i < BATCH_VECTORS; i++)
            sum += (signed_vec)(FMA(rest[i].b, m[i].p, rest[i].a) < 0);
        for (int lane = 0; lane < LANES; lane++) digits[place] += sum[lane];
    }
    for (size_t place = 0; place < length; place++) {
        if (place + 1 < length) digits[place + 1] += digits[place] >> QUOTIENT_DIGIT_BITS;
        digits[place] &= radix - 1;
    }
}

/* The terms of `count` ≤ BATCH_TERMS values of n, from `first` on. The power of the largest s
 * is found by squaring, and each further one from the last by the ratio 2^⌊n/2⌋. */
static void sum_batch(const Quotients *terms, limb first, size_t count, int64_t *digits,
                      size_t length) {
    const limb slope = (limb)terms->slope, last = first + slope * (count - 1);
    const limb top = (limb)terms->exponent - QUOTIENT_DIGIT_BITS * length;
    const limb least_modulus = (limb)terms->scale * first;
    limb s = highest_bit(terms->multiples);
    Modulus m[BATCH_VECTORS];
    limb_vec exponents[BATCH_VECTORS], halves[BATCH_VECTORS], n = {0};
    Residue x[BATCH_VECTORS], ratio[BATCH_VECTORS];
    vec moduli = {0};
    for (int lane = 0; lane < LANES; lane++) {
        n[lane] = first + slope * (limb)lane;
        moduli[lane] = (double)(terms->scale * (int64_t)n[lane]);
    }
    limb_vec exponent = top - (s * n + 1) / 2;
    for (int i = 0; i < BATCH_VECTORS; i++) {
        m[i] = (Modulus){moduli, 1 / moduli}, exponents[i] = exponent, halves[i] = n / 2;
        moduli += (double)(terms->scale * terms->slope * LANES);
        exponent -= s * slope / 2 * LANES, n += slope * LANES;
    }
    raise_two(x, m, exponents, top - (s * first + 1) / 2, least_modulus);
    if (terms->multiples != (limb)1 << s) raise_two(ratio, m, halves, last / 2, least_modulus);
    for (limb wanted = terms->multiples;; s--) {
        if (wanted >> s) {
            /* Lanes past the last term hold no powers. As zeros they add nothing. */
            for (size_t i = count; i < BATCH_TERMS; i++)
                x[i / LANES].a[i % LANES] = x[i / LANES].b[i % LANES] = 0;
            add_quotients(digits, length, x, m);
            digits += length;
            if (!(wanted ^= (limb)1 << s)) return;
        }
        /* ⌈s·n/2⌉ − ⌈(s − 1)·n/2⌉ = ⌊n/2⌋ + s mod 2 */
        multiply_residues(x, ratio, m, s % 2);
    }
}

static void sum_quotients(const Quotients *terms, int64_t *digits, size_t length) {
    for (int64_t k = 0; k < terms->count; k += BATCH_TERMS)
        sum_batch(terms, (limb)(terms->first + terms->slope * k),
                  least((size_t)(terms->count - k), BATCH_TERMS), digits, length);
}

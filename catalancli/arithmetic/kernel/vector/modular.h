/* Arithmetic modulo a prime p < 0.7·2^50, on signed integers held in doubles.
 *
 * Sizes here and in the files that use this one are multiples of p. Sums are exact up to
 * 2^53 > 11.4.
 *
 * Lemma. If |a| ≤ A, |b| ≤ B and A·B ≤ 2.85, then `multiply` and `times` return an integer
 * congruent to a·b of size at most 0.5 + 0.093·A·B.
 *   Proof. Both take q as the integer nearest to a·b/p·(1 + δ). The factor holds one
 *   rounding and the error of 1/p, so |δ| ≤ 2^−53 + 2^−57 + 2^−110; and |a·b/p| < 2^51, as
 *   `nearest` needs. Hence |a·b − q·p| ≤ (0.5 + A·B·p·|δ|)·p, and p·|δ| < 0.093. With
 *   h = a·b rounded, the integer a·b − h is at most 2^48, so both it and h − q·p come out
 *   of their FMAs exactly, and so does their sum.
 *
 * A root of unity is at most 0.53: the tables hold at most 0.5, and the lemma keeps a
 * product of roots within 0.53. So A ≤ 5.37 times a root gives at most 0.5 + A/20.
 */
#pragma once

#include "vector.h"

typedef struct {
    vec p, inverse;
} Modulus;

/* A factor with its quotient by p, which shortens the chain of dependent operations. */
typedef struct {
    vec value, quotient;
} Factor;

INLINE Modulus modulus_of(const Prime *prime) {
    return (Modulus){splat((double)prime->p), splat(prime->reciprocal)};
}

INLINE Factor factor_of(vec value, Modulus m) { return (Factor){value, value * m.inverse}; }

/* At most 0.501, for any |a| < 2^80. */
INLINE vec reduce(vec a, Modulus m) { return FNMA(nearest(a, m.inverse), m.p, a); }

INLINE vec multiply(vec a, vec b, Modulus m) {
    vec high = a * b;
    return FNMA(nearest(high, m.inverse), m.p, high) + FMS(a, b, high);
}

INLINE vec times(vec a, Factor b, Modulus m) {
    vec high = a * b.value;
    return FNMA(nearest(a, b.quotient), m.p, high) + FMS(a, b.value, high);
}

/* a/2^k modulo p, for scale = 2^−k with 1 ≤ k ≤ 32 and |a|·scale < 2^51.
 * With f = a/2^k − round(a/2^k), the number a/2^k − f·p is an integer since p ≡ 1 mod 2^k.
 * It is at most 0.5 + A/2^k. */
INLINE vec halved(vec a, vec scale, Modulus m) {
    vec quotient = a * scale;
    return FNMA(quotient - nearest(a, scale), m.p, quotient);
}

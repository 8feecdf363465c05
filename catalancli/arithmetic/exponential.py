"""The exponential function. Proof: docs/proofs/arithmetic.md, "The exponential"."""

from math import isqrt

from gmpy2 import mpz

from catalancli.arithmetic.ball import Ball, WideBallError


def decay(x: Ball, bits: int) -> Ball:
    """exp(−x) for x ≥ 0, in units of 2^−bits. It suits some thousands of bits."""
    if x.mid < x.rad:
        raise WideBallError("the exponent may be negative")
    halvings = max(0, x.magnitude()) + isqrt(bits) // 2 + 1
    point = bits + halvings + bits.bit_length() + 4
    small = x.shifted(-halvings).in_units(-point)
    term = total = mpz(1) << point
    count = 0
    while abs(term) > 2:
        count += 1
        term = -(term * small.mid >> point) // count
        total += term
    error = 4 * count + 6 + 2 * small.rad
    for _ in range(halvings):
        total, error = total * total >> point, 2 * error + (error * error >> point) + 2
    return Ball(total, error, -point).in_units(-bits)

"""The logarithm, from the arithmetic-geometric mean.

For large x, log x is close to π / (2·AGM(1, 4/x)). Squaring makes any x > 1 large.
Proof: docs/proofs/arithmetic.md, "The logarithm".
"""

import math

from catalancli.arithmetic.ball import BOUND_BITS, ONE, ZERO, Ball, WideBallError
from catalancli.arithmetic.newton import divide, sqrt


def log_over_pi(x: Ball, precision: int) -> Ball:
    """log(x)/π for x > 0, which takes no π to compute."""
    excess = x.sub(ONE, precision + x.mid.bit_length())
    if excess.is_zero():
        return ZERO
    if excess.contains_zero() or x.mid <= x.rad:
        raise WideBallError("logarithm of a ball that contains 0 or 1")
    # Each squaring doubles the relative error, and x close to 1 takes more of them.
    full = precision + 2 * precision.bit_length() + max(0, -excess.magnitude()) + 16
    large = x if excess.mid > 0 else divide(ONE, x, full)
    squarings = 0
    while (size := _least_magnitude(large)) < precision // 2 + 8:
        large = large.mul(large, full)
        squarings += 1

    # AGM(1, 4/x) = (4/x)·AGM(x/4, 1)
    quarter = large.shifted(-2)
    estimate = divide(quarter, agm(quarter, ONE, full), full).shifted(-1 - squarings)
    error = estimate.symmetric().shifted(4 - 2 * size)
    result = estimate.add(error, precision)
    return result if excess.mid > 0 else -result


def _least_magnitude(x: Ball) -> int:
    """An m with x ≥ 2^m throughout the ball."""
    short = x.rounded(BOUND_BITS)
    if short.mid <= 2 * short.rad:
        raise WideBallError("the argument of the logarithm has no bits left")
    return short.exp + (short.mid - short.rad).bit_length() - 1


def agm(a: Ball, b: Ball, precision: int) -> Ball:
    """The arithmetic-geometric mean of two positive balls."""
    while True:
        mean, gap = a.add(b, precision).shifted(-1), a.sub(b, precision).symmetric()
        # The AGM lies between the two means, which differ by at most (a − b)² / (2(a + b)).
        error = divide(gap.mul(gap, BOUND_BITS), mean.rounded(BOUND_BITS), BOUND_BITS)
        if error.magnitude() <= max(mean.deviation().magnitude(), mean.magnitude() - precision):
            return mean.add(error, precision)
        a, b = mean, sqrt(a.mul(b, precision), precision)


def logarithm_products(precision: int) -> float:
    """The cost of one logarithm, in full-size multiplications."""
    return 7 * math.log2(precision + 2)

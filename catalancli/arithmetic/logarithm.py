"""The logarithm, from the arithmetic-geometric mean.

For large x, log x is close to π / (2·AGM(1, 4/x)). Squaring makes any x > 1 large.
Proof: docs/proofs/arithmetic.md, "The logarithm".
"""

import math
from typing import NamedTuple

from catalancli.arithmetic.ball import BOUND_BITS, ONE, ZERO, Ball, WideBallError
from catalancli.arithmetic.newton import divide, sqrt


class Enlarged(NamedTuple):
    """x^(sign·2^squarings) = 4·quarter ≥ 2^size. The sign is 0 if x = 1."""

    quarter: Ball
    squarings: int
    size: int
    sign: int
    bits: int  # the working precision


class Means(NamedTuple):
    """Two balls on their way to the AGM."""

    a: Ball
    b: Ball
    bits: int


def log_over_pi(x: Ball, precision: int) -> Ball:
    """log(x)/π for x > 0, which takes no π to compute."""
    large = enlarged(precision, x)
    return from_means(precision, large, first_means(large))


def enlarged(precision: int, x: Ball) -> Enlarged:
    excess = x.sub(ONE, precision + x.mid.bit_length())
    if excess.is_zero():
        return Enlarged(ONE, 0, 0, 0, precision)
    if excess.contains_zero() or x.mid <= x.rad:
        raise WideBallError("logarithm of a ball that contains 0 or 1")
    # Each squaring doubles the relative error, and x close to 1 takes more of them.
    full = precision + 2 * precision.bit_length() + max(0, -excess.magnitude()) + 16
    large = x if excess.mid > 0 else divide(ONE, x, full)
    squarings = 0
    while (size := _least_magnitude(large)) < precision // 2 + 8:
        large = large.mul(large, full)
        squarings += 1
    return Enlarged(large.shifted(-2), squarings, size, 1 if excess.mid > 0 else -1, full)


def first_means(large: Enlarged) -> Means:
    """AGM(1, 4/x) = (4/x)·AGM(x/4, 1)"""
    quarter, *_, bits = large
    return Means(quarter, ONE, int(bits))


def later_means(rounds: int, means: Means) -> Means:
    """The means after so many rounds of the AGM, or after fewer if they agree by then."""
    a, b, bits = means
    for _ in range(rounds):
        if _mean(a, b, bits := int(bits)):
            break
        a, b = _round(a, b, bits)
    return Means(a, b, bits)


def from_means(precision: int, large: Enlarged, means: Means) -> Ball:
    """log(x)/π, from the means after any number of rounds."""
    (quarter, squarings, size, sign, _), (a, b, bits) = large, means
    if not sign:
        return ZERO
    estimate = divide(quarter, _limit(a, b, int(bits)), int(bits)).shifted(-1 - int(squarings))
    result = estimate.add(estimate.symmetric().shifted(4 - 2 * int(size)), precision)
    return result if sign > 0 else -result


def _least_magnitude(x: Ball) -> int:
    """An m with x ≥ 2^m throughout the ball."""
    short = x.rounded(BOUND_BITS)
    if short.mid <= 2 * short.rad:
        raise WideBallError("the argument of the logarithm has no bits left")
    return short.exp + (short.mid - short.rad).bit_length() - 1


def agm(a: Ball, b: Ball, precision: int) -> Ball:
    """The arithmetic-geometric mean of two positive balls, relatively as wide as the wider."""
    if a.mid <= a.rad or b.mid <= b.rad:
        raise WideBallError("the AGM of a ball that is not positive")
    # A round may double the radii, so the rounds start from the centers, with a bit for each.
    rounds = (a.magnitude() - b.magnitude()).bit_length() + precision.bit_length()
    mean = _limit(a.center(), b.center(), precision + rounds + 8)
    wider = a if a.rad * b.mid > b.rad * a.mid else b
    share = divide(wider.deviation(), wider.center(), BOUND_BITS)
    return mean.add(mean.mul(share, BOUND_BITS), precision)


def _limit(a: Ball, b: Ball, precision: int) -> Ball:
    while not (mean := _mean(a, b, precision)):
        a, b = _round(a, b, precision)
    return mean


def _round(a: Ball, b: Ball, precision: int) -> tuple[Ball, Ball]:
    return a.add(b, precision).shifted(-1), sqrt(a.mul(b, precision), precision)


def _mean(a: Ball, b: Ball, precision: int) -> Ball | None:
    """The AGM, if a and b are so close that another round would gain nothing."""
    mean, gap = a.add(b, precision).shifted(-1), a.sub(b, precision).symmetric()
    # The AGM lies between the two means, which differ by at most (a − b)² / (2(a + b)).
    error = divide(gap.mul(gap, BOUND_BITS), mean.rounded(BOUND_BITS), BOUND_BITS)
    negligible = mean.magnitude() - precision
    if mean.rad:
        negligible = max(negligible, mean.deviation().magnitude())
    if error.is_zero() or error.magnitude() <= negligible:
        return mean.add(error, precision)
    return None


def logarithm_products(precision: int) -> float:
    """The cost of one logarithm, in full-size multiplications."""
    return 7 * math.log2(precision + 2)

"""Division and square roots of balls, by Newton's iteration.

Each step is an exact identity evaluated in ball arithmetic, so it needs no error
analysis of its own (docs/proofs/arithmetic.md, "Division and roots").
"""

from gmpy2 import isqrt, mpz

from catalancli.arithmetic.ball import BOUND_BITS, ONE, Ball, WideBallError

# Up to this precision GMP's own division and root are faster.
_DIRECT_BITS = 1 << 15


def _half(precision: int) -> int:
    return precision // 2 + 16


def divide(a: Ball, b: Ball, precision: int) -> Ball:
    if b.contains_zero():
        raise WideBallError("division by a ball that contains zero")
    if min(precision, b.mid.bit_length()) <= _DIRECT_BITS:
        return _divide_directly(a, b, precision)
    half = _half(precision)
    inverse = divide(ONE, b.rounded(half + 8), half)
    return _corrected(a.mul(inverse, half).center(), a, b, inverse, precision)


def _corrected(guess: Ball, a: Ball, b: Ball, inverse: Ball, precision: int) -> Ball:
    """a/b = q + (a − q·b)·(1/b) for any guess q."""
    residual = a.sub(guess.mul(b, precision + 8), precision + 8)
    return guess.add(residual.mul(inverse, _half(precision)), precision)


def _divide_directly(a: Ball, b: Ball, precision: int) -> Ball:
    a, b = a.rounded(precision + 8), b.rounded(precision + 8)
    if a.is_zero():
        return a
    length = max(a.mid.bit_length(), a.rad.bit_length())
    shift = max(0, precision + b.mid.bit_length() - length)
    mid = (a.mid << shift) // b.mid
    # |x/y − a/b| ≤ (|x − a| + |a/b|·|y − b|) / |y|
    reach = (a.rad << shift) + (abs(mid) + 1) * b.rad
    least = abs(b.mid) - b.rad
    if least <= 0:
        raise WideBallError("division by a ball that contains zero")
    return Ball(mid, reach // least + 2, a.exp - b.exp - shift).rounded(precision)


def sqrt(a: Ball, precision: int) -> Ball:
    if precision <= _DIRECT_BITS:
        return _sqrt_directly(a, precision)
    return _root_and_inverse(a, precision)[0]


def _root_and_inverse(a: Ball, precision: int) -> tuple[Ball, Ball]:
    """√a, and 1/√a to half the precision."""
    half, full = _half(precision), precision + 8
    if half <= _DIRECT_BITS:
        root = _sqrt_directly(a, half)
        inverse = divide(ONE, root, half)
    else:
        root, rough = _root_and_inverse(a.rounded(half + 8), half)
        inverse = _corrected(rough.center(), ONE, root, rough, half)
    # √a = s + (a − s² + (√a − s)²) / 2√a for any guess s.
    guess, miss = root.center(), root.deviation()
    residual = a.sub(guess.mul(guess, full), full).add(miss.mul(miss, BOUND_BITS), half)
    return guess.add(residual.mul(inverse, half).shifted(-1), precision), inverse


def _sqrt_directly(a: Ball, precision: int) -> Ball:
    a = a.rounded(precision + 8)
    if a.mid <= a.rad:
        raise WideBallError("square root of a ball that is not positive")
    shift = max(0, 2 * precision - a.mid.bit_length())
    a = a.in_units(a.exp - shift - (a.exp - shift) % 2)
    root = mpz(isqrt(a.mid))
    # |√x − √a| = |x − a| / (√x + √a) ≤ |x − a| / √a
    return Ball(root, a.rad // root + 2, a.exp // 2).rounded(precision)

"""Division and square roots of balls, by Newton's iteration.

Each step is an exact identity evaluated in ball arithmetic, so it needs no error
analysis of its own (docs/error-budget.md, "Division and roots").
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
    # a/b = q + (a − q·b)/b for any q.
    half, full = _half(precision), precision + 8
    inverse = divide(ONE, b.rounded(half + 8), half)
    guess = a.mul(inverse, half).center()
    residual = a.sub(guess.mul(b, full), full)
    return guess.add(residual.mul(inverse, half), precision)


def _divide_directly(a: Ball, b: Ball, precision: int) -> Ball:
    a, b = a.rounded(precision + 8), b.rounded(precision + 8)
    if a.is_zero():
        return a
    length = max(a.mid.bit_length(), a.rad.bit_length())
    shift = max(0, precision + b.mid.bit_length() - length)
    mid = (a.mid << shift) // b.mid
    # |x/y − a/b| ≤ (|x − a| + |a/b|·|y − b|) / |y|
    spread = (a.rad << shift) + (abs(mid) + 1) * b.rad
    least = abs(b.mid) - b.rad
    if least <= 0:
        raise WideBallError("division by a ball that contains zero")
    return Ball(mid, spread // least + 2, a.exp - b.exp - shift).rounded(precision)


def sqrt(a: Ball, precision: int) -> Ball:
    if precision <= _DIRECT_BITS:
        return _sqrt_directly(a, precision)
    # √a = s + (a − s² + (√a − s)²) / 2√a for any s.
    half, full = _half(precision), precision + 8
    inverse = _inverse_sqrt(a.rounded(half + 8), half)
    rough = a.mul(inverse, half)
    guess, miss = rough.center(), rough.deviation()
    residual = a.sub(guess.mul(guess, full), full).add(miss.mul(miss, BOUND_BITS), half)
    return guess.add(residual.mul(inverse, half).shifted(-1), precision)


def _inverse_sqrt(a: Ball, precision: int) -> Ball:
    if precision <= _DIRECT_BITS:
        return divide(ONE, _sqrt_directly(a, precision + 8), precision)
    # With e = 1 − a·r²: 1/√a = r·(1 − e)^(−1/2) = r·(1 + e/2 ± e²) if |e| ≤ 1/2.
    half, full = _half(precision), precision + 8
    guess = _inverse_sqrt(a.rounded(half + 8), half).center()
    residual = ONE.sub(a.mul(guess.mul(guess, full), full), full)
    bound = residual.symmetric()
    if guess.mid <= 0 or bound.magnitude() > -1:
        raise WideBallError("square root of a wide ball")
    step = residual.shifted(-1).add(bound.mul(bound, BOUND_BITS), half)
    return guess.add(guess.mul(step, half), precision)


def _sqrt_directly(a: Ball, precision: int) -> Ball:
    a = a.rounded(precision + 8)
    if a.mid <= a.rad:
        raise WideBallError("square root of a ball that is not positive")
    shift = max(0, 2 * precision - a.mid.bit_length())
    a = a.in_units(a.exp - shift - (a.exp - shift) % 2)
    root = mpz(isqrt(a.mid))
    # |√x − √a| = |x − a| / (√x + √a) ≤ |x − a| / √a
    return Ball(root, a.rad // root + 2, a.exp // 2).rounded(precision)

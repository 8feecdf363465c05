"""Sines and cosines of rational angles, as roots of unity found by Newton's iteration.

Proof: docs/proofs/arithmetic.md, "Roots of unity".
"""

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from catalancli.arithmetic.ball import BOUND_BITS, ONE, ZERO, Ball, WideBallError
from catalancli.arithmetic.complex_ball import ComplexBall

_SEED_BITS = 128
_ON_AN_AXIS = ((ONE, ZERO), (ZERO, ONE), (-ONE, ZERO), (ZERO, -ONE))


def root_of_unity(turns: mpq, precision: int) -> ComplexBall:
    """exp(2πi·turns), with an absolute error near 2^−precision. Exact on the axes."""
    turns %= 1
    order = int(turns.denominator)
    if 4 % order == 0:
        return ComplexBall(*_ON_AN_AXIS[int(4 * turns)])
    spare = 2 * order.bit_length() + 16
    if precision <= _SEED_BITS + 4 * spare:
        return _seed(turns, precision)

    half, full = precision // 2 + spare, precision + spare
    rough = root_of_unity(turns, half)
    if any(part.deviation().magnitude() > -spare for part in (rough.real, rough.imag)):
        raise WideBallError("the guess does not single out one root of unity")
    # With z^n = 1 + e: the root is z·(1 + e)^(−1/n) = z·(1 − e/n ± |e|²) if |e| ≤ 1/2.
    guess = rough.center()
    excess = guess.power(order, full).add(ComplexBall(-ONE, ZERO), full)
    bound = excess.real.symmetric().add(excess.imag.symmetric(), BOUND_BITS)
    if bound.magnitude() > -1:
        raise WideBallError("Newton's iteration left its root of unity")
    remainder = bound.mul(bound, BOUND_BITS)
    step = excess.scaled(mpq(-1, order), half).add(ComplexBall(remainder, remainder), half)
    return guess.add(guess.mul(step, half), precision)


def _seed(turns: mpq, precision: int) -> ComplexBall:
    """A few hundred bits from MPFR, whose functions are correctly rounded."""
    with gmpy2.context(precision=precision + 8):
        sine, cosine = gmpy2.sin_cos(2 * gmpy2.const_pi() * mpfr(turns))
        real, imag = (mpz(gmpy2.mul_2exp(part, precision)) for part in (cosine, sine))
    return ComplexBall(Ball(real, 2, -precision), Ball(imag, 2, -precision))

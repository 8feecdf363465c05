"""Roots of any index, in quasi-linear time. Proof: docs/proofs/arithmetic.md, "Powers"."""

from gmpy2 import mpq

from catalancli.arithmetic.ball import BOUND_BITS, ONE, Ball, WideBallError
from catalancli.arithmetic.exponential import decay
from catalancli.arithmetic.logarithm import log_over_pi
from catalancli.arithmetic.newton import divide

_DIRECT_BITS = 4000
_SPARE_BITS = 128  # more than an exponent or the index of a root has


def inverse_root(x: Ball, n: int, pi: Ball, precision: int) -> Ball:
    """x^(−1/n) for x > 0 and 0 < n < 2^64. `pi` needs only a few thousand bits."""
    bits = precision + _SPARE_BITS
    if precision <= _DIRECT_BITS:
        return _exp(_log(x, pi, bits).scaled(mpq(-1, n), bits), bits)
    half = precision // 2 + _SPARE_BITS
    guess = inverse_root(x.rounded(half + _SPARE_BITS), n, pi, half).center()
    # x^(−1/n) = y·(1 − e)^(−1/n), where e = 1 − x·yⁿ.
    excess = ONE.sub(x.mul(guess.power(n, bits), bits), bits)
    return guess.add(guess.mul(_with_remainder(excess, n), half), bits)


def _log(x: Ball, pi: Ball, precision: int) -> Ball:
    if abs(x.magnitude()) > 3:
        return log_over_pi(x, precision).mul(pi, precision)
    # The AGM is slow near 1.
    shifted, constant = (log_over_pi(y.shifted(8), precision) for y in (x, ONE))
    return shifted.sub(constant, precision).mul(pi, precision)


def _exp(x: Ball, bits: int) -> Ball:
    halvings = max(0, x.magnitude() + 1)
    small = divide(decay(ONE.sub(x.shifted(-halvings), bits), bits), decay(ONE, bits), bits)
    return small.power(1 << halvings, bits)


def _with_remainder(e: Ball, n: int) -> Ball:
    """e/n ± 2e², which holds (1 − e)^(−1/n) − 1."""
    if e.magnitude() > -1:
        raise WideBallError("Newton's iteration is too far from its root")
    size, bits = e.symmetric(), e.mid.bit_length() + BOUND_BITS
    return e.scaled(mpq(1, n), bits).add(size.mul(size, BOUND_BITS).shifted(1), bits)


PI_BITS_FOR_ROOTS = _DIRECT_BITS + 2 * _SPARE_BITS

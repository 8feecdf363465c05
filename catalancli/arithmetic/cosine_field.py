"""1/sin²(πa/q) for a small q, as a polynomial in c = 2·cos(2π/q) with rational coefficients.

That takes a few real products where the roots of unity take dozens.
Proof: docs/proofs/arithmetic.md, "Real roots".
"""

from collections.abc import Sequence

from flint import fmpq_poly, fmpz_poly
from gmpy2 import mpq

from catalancli.arithmetic.ball import ONE, ZERO, Ball
from catalancli.arithmetic.newton import divide
from catalancli.arithmetic.roots_of_unity import root_of_unity

_SEED_BITS = 1000
_SPARE_BITS = 64


class CosineField:
    def __init__(self, q: int, precision: int) -> None:
        self._bits = precision + _SPARE_BITS
        self._minimal = [int(c) for c in fmpz_poly.cos_minpoly(q).coeffs()]
        root = _root(self._minimal, q, self._bits)
        self._powers = [ONE, root]
        while len(self._powers) < len(self._minimal) - 1:
            self._powers.append(self._powers[-1].mul(root, self._bits))

    def squared_cosecant(self, a: int) -> Ball:
        """4/(2 − 2·cos(2πa/q)), where 2·cos(aθ) is a Chebyshev polynomial in 2·cos θ."""
        minimal = fmpq_poly(self._minimal)
        doubled = 2 * fmpq_poly(fmpz_poly.chebyshev_t(a))(fmpq_poly([0, 1]) / 2)
        _, inverse, _ = ((2 - doubled) % minimal).xgcd(minimal)
        total = ZERO
        for c, power in zip(inverse.coeffs(), self._powers, strict=False):
            total = total.add(power.scaled(mpq(4 * int(c.p), int(c.q)), self._bits), self._bits)
        return total


def _root(polynomial: Sequence[int], q: int, precision: int) -> Ball:
    """c = 2·cos(2π/q) as x − f(x)/f′(ξ), for a guess x and with ξ in a ball around c and x."""
    if precision <= _SEED_BITS:
        return root_of_unity(mpq(1, q), precision).real.shifted(1)
    half = precision // 2 + _SPARE_BITS
    rough = _root(polynomial, q, half)
    slope = _at([degree * c for degree, c in enumerate(polynomial)][1:], rough, half)
    step = divide(_at(polynomial, rough.center(), precision + _SPARE_BITS), slope, half)
    return rough.center().sub(step, precision)


def _at(polynomial: Sequence[int], x: Ball, precision: int) -> Ball:
    value = ZERO
    for coefficient in reversed(polynomial):
        value = value.mul(x, precision).add(Ball.exact(coefficient), precision)
    return value

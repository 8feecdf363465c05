"""Functions on −1 ≤ u ≤ 1, each as a polynomial in fixed point with a bound on its error.

Proofs: docs/proofs/arithmetic.md, "Taylor models".
"""

from itertools import count
from operator import floordiv
from typing import NamedTuple

from gmpy2 import mpz

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.exponential import decay

# Smaller coefficients, in units, are worth less than the rounding of the others.
_NEGLIGIBLE = 256


class TaylorModel(NamedTuple):
    """Σ coefficients[j]·u^j is within `error` of the function. Both count in one unit."""

    coefficients: list[mpz]
    error: int | mpz

    def times_power(self, width: int, center: int, exponent: int) -> "TaylorModel":
        """The function times (1 + ρu)^exponent, where ρ = width/center ≤ 1/2."""
        model = self
        for _ in range(abs(exponent)):
            model = (model._times if exponent > 0 else model._over)(width, center)
        return model

    def _times(self, width: int, center: int) -> "TaylorModel":
        old = self.coefficients
        new = [a + b * width // center for a, b in zip([*old, 0], [0, *old], strict=True)]
        return TaylorModel(new, self.error + self.error * width // center + 1 + len(new))

    def _over(self, width: int, center: int) -> "TaylorModel":
        last = mpz(0)
        new = [last := a - last * width // center for a in self.coefficients]
        while abs(last) > max(self.error, _NEGLIGIBLE):
            new.append(last := -(last * width // center))
        residual = self.error + len(new) + abs(last)
        return TaylorModel(new, residual * center // (center - width) + 1)

    def integral_to_one(self, width: int, center: int, at_one: Ball) -> "TaylorModel":
        """at_one + ρ·(the integral from u to 1), where `at_one` counts in the same unit."""
        scaled = [a * -width for a in self.coefficients]
        new = list(map(floordiv, scaled, count(center, center)))
        # The interval has length up to 2 and ρ ≤ 1/2, and each rounding counts at both ends.
        return TaylorModel([at_one.mid - sum(new), *new], self.error + 2 * len(new) + at_one.rad)

    def at_minus_one(self) -> mpz:
        return sum(self.coefficients[::2]) - sum(self.coefficients[1::2])

    def norm(self) -> mpz:
        """A bound for the polynomial."""
        return sum(map(abs, self.coefficients))


def gaussian(c: Ball, width: int, center: int, bits: int, spare: int = 0) -> TaylorModel:
    """exp(−c·y²) at y = (center + width·u)/2, in units of 2^−bits, for c > 0.

    The coefficients follow from its differential equation, and so does their error. The
    last `spare` bits need not be right.
    """
    shift, reach = 1 - c.exp, width * (center + width)
    slope = ((c.mid + c.rad) * reach >> shift) + 1
    growth = (3 * slope + 1) // 2  # exp(slope) < 2^growth
    negligible = max(_NEGLIGIBLE, (1 << spare >> growth) // slope)
    first = decay(Ball(c.mid * center**2, c.rad * center**2, c.exp - 2), bits)
    coefficients, before, last, mid = [first.mid], mpz(0), first.mid, c.mid * width
    for j in count(1):
        if abs(last) + abs(before) <= negligible:
            break
        before, last = last, -(mid * (center * last + width * before) >> shift) // j
        coefficients.append(last)
    model = TaylorModel(coefficients, 0)
    residual = j * (j + 1) + slope * negligible + (c.rad * reach * model.norm() >> shift) + 1
    return TaylorModel(coefficients, first.rad + residual << growth)

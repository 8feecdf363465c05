"""Q or R of a series that a user brings, with roots anywhere and values of either sign."""

import cmath
import math
from typing import Any, NamedTuple

from catalancli.series.polynomials import Polynomial, evaluate

# Beyond this many times the index, a root's factor is as good as constant.
_FAR_ROOT_BITS = 20


class Root(NamedTuple):
    """direction·2^log2_size, roughly. It guides estimates, and no digit rests on it."""

    direction: complex
    log2_size: float


class AnyPolynomial(NamedTuple):
    """It serves wherever a `Product` does. The `factors` are only its linear ones."""

    coefficients: Polynomial
    constant: int
    factors: tuple[tuple[int, int], ...]
    roots: tuple[Root, ...]

    @staticmethod
    def factored(coefficients: Polynomial) -> "AnyPolynomial":
        """Of a polynomial whose leading coefficient is not zero."""
        from flint import fmpz_poly

        constant, parts = fmpz_poly(list(coefficients)).factor()
        factors: list[tuple[int, int]] = []
        roots: list[Root] = []
        for part, power in parts:
            if part.degree() == 1:
                factors += [(int(part[1]), int(part[0]))] * power
            roots += _rough_roots([int(c) for c in part.coeffs()]) * power
        return AnyPolynomial(coefficients, int(constant), tuple(factors), tuple(roots))

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def at(self, k: int) -> int:
        return evaluate(self.coefficients, k)

    def bound(self, k: int) -> int:
        """For its size at every index up to k."""
        return evaluate([abs(coefficient) for coefficient in self.coefficients], k)

    def expanded(self) -> Polynomial:
        return self.coefficients

    def leading(self) -> int:
        return self.coefficients[-1]

    def whole_roots(self) -> list[int]:
        return sorted(-offset for slope, offset in self.factors if slope == 1)

    def log2_product(self, start: int, stop: int) -> float:
        """About log2 |Π self(k)| over start ≤ k < stop, by an integral for each root."""
        log = (stop - start) * math.log2(abs(self.leading()))
        for direction, size in self.roots:
            if size > _FAR_ROOT_BITS + math.log2(stop):
                drift = (stop + start) / 2 * direction.real * 2**-size / math.log(2)
                log += (stop - start) * (size - drift)
            else:
                ends = (k - 0.5 - direction * 2**size for k in (start, stop))
                first, last = (z * (cmath.log(z) - 1) if z else 0 for z in ends)
                log += (last - first).real / math.log(2)
        return log


def _rough_roots(coefficients: list[int]) -> list[Root]:
    from flint import acb, fmpq, fmpz_poly

    if len(coefficients) == 2:
        roots = [acb(fmpq(-coefficients[0], coefficients[1]))]
    else:
        found: Any = fmpz_poly(coefficients).complex_roots()  # its stub omits the multiplicities
        roots = [root for root, _ in found]
    sizes = (abs(root.mid()).mid() for root in roots)
    return [
        Root(0, 0)
        if size.is_zero()
        else Root(complex(root.mid() / size), float(size.log()) / math.log(2))
        for root, size in zip(roots, sizes, strict=True)
    ]

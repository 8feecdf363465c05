"""Q or R of a series that a user brings, with roots anywhere and values of either sign."""

import math
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from catalancli.series.polynomials import Polynomial, evaluate

_SAMPLES = 16  # of a span of indices; a power of two
_TOLERATED_BITS, _FLOAT_NOISE = 0.01, 1e-13


class AnyPolynomial(NamedTuple):
    """A polynomial that serves wherever a `Product` does. `factors` are its linear ones."""

    coefficients: Polynomial
    constant: int
    factors: tuple[tuple[int, int], ...]

    @staticmethod
    def factored(coefficients: Polynomial) -> "AnyPolynomial":
        """The polynomial with these coefficients, of which the leading one is not zero."""
        from flint import fmpz_poly

        constant, parts = fmpz_poly(list(coefficients)).factor()
        linear = [[(int(part[1]), int(part[0]))] * n for part, n in parts if part.degree() == 1]
        return AnyPolynomial(coefficients, int(constant), tuple(chain.from_iterable(linear)))

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def at(self, k: int) -> int:
        return evaluate(self.coefficients, k)

    def bound(self, k: int) -> int:
        """A bound for its size at every index up to k."""
        return evaluate([abs(coefficient) for coefficient in self.coefficients], k)

    def expanded(self) -> Polynomial:
        return self.coefficients

    def leading(self) -> int:
        return self.coefficients[-1]

    def whole_roots(self) -> list[int]:
        return sorted(-offset for slope, offset in self.factors if slope == 1)

    def log2_product(self, start: int, stop: int) -> float:
        """About log2 |Π self(k)| over start ≤ k < stop, without any factor that is zero.

        It comes from values, since isolating roots takes unbounded time where they cluster.
        """
        log = 0.0
        while start < stop:
            # Spans that begin at a multiple of their length serve many calls.
            length = min(start & -start or 1, 1 << (stop - start).bit_length() - 1)
            log += _log2_of_span(self.coefficients, start, length)
            start += length
        return log


@lru_cache(maxsize=1 << 14)
def _log2_of_span(polynomial: Polynomial, start: int, length: int) -> float:
    """Romberg's method, extrapolated to a step of 1. It halves the spans that are near a root."""
    step = max(1, length // _SAMPLES)
    indices = range(start, start + length + 1, step)
    logs = [math.log2(int(abs(evaluate(polynomial, k))) or 1) for k in indices]
    if step == 1:
        return sum(logs[:-1])
    first, last = logs[0], logs.pop()
    steps = [step << j for j in range(_SAMPLES.bit_length())]
    sums = [h * sum(logs[:: h // step]) + (h - 1) * (last - first) / 2 for h in steps]
    for order in range(1, len(steps)):
        rough = sums[0]
        rows = zip(sums, sums[1:], steps, steps[order:], strict=False)
        sums = [a + (a - b) * (h * h - 1) / (wide * wide - h * h) for a, b, h, wide in rows]
    # The last correction is this many times less than the disagreement behind it.
    if abs(sums[0] - rough) * _SAMPLES**2 <= _TOLERATED_BITS + _FLOAT_NOISE * rough:
        return sums[0]
    half = length // 2
    return _log2_of_span(polynomial, start, half) + _log2_of_span(polynomial, start + half, half)

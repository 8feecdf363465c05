"""Integer polynomials in the index k of a term."""

import math
from collections.abc import Sequence
from typing import NamedTuple

Polynomial = tuple[int, ...]
"""Coefficients, constant term first."""


def evaluate(polynomial: Sequence[int], k: int) -> int:
    value = 0
    for coefficient in reversed(polynomial):
        value = value * k + coefficient
    return value


class Product(NamedTuple):
    """constant · Π (slope·k + offset), with each factor given as (slope, offset).

    Slopes are positive, and so is every factor at every index of its series.
    """

    constant: int
    factors: tuple[tuple[int, int], ...] = ()

    def at(self, k: int) -> int:
        value = self.constant
        for slope, offset in self.factors:
            value *= slope * k + offset
        return value

    def expanded(self) -> Polynomial:
        coefficients = [self.constant]
        for slope, offset in self.factors:
            shifted = zip([*coefficients, 0], [0, *coefficients], strict=True)
            coefficients = [offset * same + slope * lower for same, lower in shifted]
        return tuple(coefficients)

    def leading(self) -> int:
        return self.constant * math.prod(slope for slope, _ in self.factors)

    def log2_product(self, start: int, stop: int) -> float:
        """About log2 |Π self(k)| over start ≤ k < stop."""
        log = (stop - start) * math.log(abs(self.leading()))
        for slope, offset in self.factors:
            log += math.lgamma(stop + offset / slope) - math.lgamma(start + offset / slope)
        return log / math.log(2)

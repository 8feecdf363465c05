"""Examples 4 and 5 of the paper."""

from collections.abc import Sequence

from gmpy2 import mpq

from catalancli.series.recurrence import Recurrence, geometric
from catalancli.values.bradley import BradleyFormula, Tangent


class Example(BradleyFormula):
    """log_coefficient·√base·π·log(tangent) + (1/2) Σ base^k / ((2k+1)² C(2k,k))."""

    order = 1
    series_coefficient = mpq(1, 2)

    def __init__(self, number: int, base: int, log_coefficient: mpq, tangent: Tangent) -> None:
        self.number, self.source = number, f"Bradley, Example {number}"
        self.radicand, self.growth = base, mpq(base)
        self.log_coefficient, self._tangent = log_coefficient, tangent

    def tangents(self) -> Sequence[Tangent]:
        return [self._tangent]

    def sequence(self) -> Recurrence:
        return geometric(1, self.radicand)


CHI_6 = Example(4, 3, mpq(1, 18), Tangent(mpq(1, 6), -2))  # the logarithm of 3
CHI_8 = Example(5, 2, mpq(1, 8), Tangent(mpq(1, 8), -1))  # the logarithm of 1 + √2

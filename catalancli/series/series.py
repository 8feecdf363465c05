"""A series as data."""

import math
from typing import NamedTuple

from gmpy2 import mpq

from catalancli.series.polynomials import Polynomial, Product
from catalancli.series.recurrence import CONSTANT, Recurrence, geometric


class SlowTail(NamedTuple):
    """The tail of a series whose terms t(k) shrink only like a power of k.

    It asserts |Σ_{k≥N} t(k)| ≤ (slope·N + offset)·|t(N)| for all N, and whoever builds
    one proves that. `decay` guides the number of terms: the bound falls like N^−decay.
    """

    slope: mpq
    offset: mpq
    decay: float


class Series(NamedTuple):
    """Σ_{k≥start} A(k − start) · P(k)/Q(k) · Π_{start≤j<k} R(j)/Q(j).

    Q has a positive constant, and neither P nor R has a higher degree than Q. The terms
    must shrink geometrically unless `slow_tail` is given, which needs A of order 1.
    """

    p: Polynomial
    q: Product
    r: Product
    start: int = 0
    sequence: Recurrence = CONSTANT
    slow_tail: SlowTail | None = None

    def ratio(self) -> mpq:
        """The limit of the ratio of the terms, or a close upper bound of its size."""
        if len(self.r.factors) < len(self.q.factors):
            return mpq(0)
        return mpq(abs(self.r.leading()), self.q.leading()) * self.sequence.growth

    def digits_per_term(self) -> float:
        ratio = self.ratio()
        if ratio > 0.5:
            return abs(math.log1p(ratio - 1)) / math.log(10)
        return math.log10(int(ratio.denominator)) - math.log10(int(ratio.numerator))

    def simplified(self) -> "Series":
        """The same series, with the ratio of a geometric A moved into R."""
        sequence = self.sequence
        if sequence.order > 1 or sequence.characteristic[0] == -1:
            return self
        r = self.r._replace(constant=self.r.constant * -sequence.characteristic[0])
        return self._replace(r=r, sequence=geometric(sequence.initial[0], 1))

"""A series as data."""

import math
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from catalancli.series.polynomials import Polynomial, Product
from catalancli.series.recurrence import CONSTANT, Recurrence, geometric

if TYPE_CHECKING:
    from catalancli.series.any_polynomial import AnyPolynomial

# Callers divide by the gain of a term, and take 0 for a series that is not geometric.
_LEAST_GAIN = 1e-100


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

    If Q and R are products, Q has a positive constant, and neither P nor R has a higher degree.
    The terms must shrink geometrically unless `slow_tail` is given, which needs A of order 1.
    With any other Q and R there is no A, and the terms may do anything before they shrink or end.
    """

    p: Polynomial
    q: "Product | AnyPolynomial"
    r: "Product | AnyPolynomial"
    start: int = 0
    sequence: Recurrence = CONSTANT
    slow_tail: SlowTail | None = None
    end: int | None = None  # the index from which on all terms are zero

    def ratio(self) -> mpq:
        """The limit of the ratio of the terms, or a close upper bound of its size."""
        if self.r.degree < self.q.degree:
            return mpq(0)
        return mpq(abs(self.r.leading()), self.q.leading()) * self.sequence.growth

    def digits_per_term(self) -> float:
        ratio = self.ratio()
        if ratio == 1:
            return 0.0
        if ratio > 0.5:
            return max(abs(math.log1p(ratio - 1)) / math.log(10), _LEAST_GAIN)
        return math.log10(int(ratio.denominator)) - math.log10(int(ratio.numerator))

    def simplified(self) -> "Series":
        """The same series, with the ratio of a geometric A moved into R."""
        sequence = self.sequence
        if sequence.order > 1 or sequence.characteristic[0] == -1:
            return self
        r = self.r._replace(constant=self.r.constant * -sequence.characteristic[0])
        return self._replace(r=r, sequence=geometric(sequence.initial[0], 1))

"""The logarithms of three tangents in the paper's formulas, by series that beat the AGM.

Each identity follows from one between the numbers (1 + x)/(1 − x) = exp(2·atanh x), which a test
checks exactly. For example ((8 + √3)/(8 − √3))³ = (2 + √3)·(1167 + √3)/(1167 − √3).
"""

from typing import NamedTuple

from gmpy2 import mpq

from catalancli.series.polynomials import Product
from catalancli.series.series import Series


class AtanhSum(NamedTuple):
    """Σ c·atanh(x·√radicand), over the pairs (c, x)."""

    radicand: int
    terms: tuple[tuple[int, mpq], ...]

    def series(self) -> list[Series]:
        """Their sums add up to the whole over √radicand."""
        odd = ((2, 1),)
        ratios = ((c, int(x.numerator), int(x.denominator)) for c, x in self.terms)
        return [
            Series((c * a * b,), Product(b * b, odd), Product(a * a * self.radicand, odd))
            for c, a, b in ratios
        ]


LOG_COTANGENTS = {
    mpq(1, 12): AtanhSum(3, ((6, mpq(1, 8)), (-2, mpq(1, 1167)))),
    mpq(1, 8): AtanhSum(2, ((19, mpq(1, 58)), (12, mpq(17, 695)), (2, mpq(3, 3106)))),
    mpq(1, 6): AtanhSum(1, ((3, mpq(1, 7)), (2, mpq(1, 17)))),
}
"""log cot(π·angle) by its angle: the logarithms of 2 + √3, 1 + √2 and √3."""

"""ψ′(x) − ψ′(y) by one series of ten bits a term, from Dougall's sum.

Proof: docs/proofs/l-values.md, "The paired series".
"""

from math import lcm, log10

from gmpy2 import mpq

from catalancli.series.lowest_terms import lowest_terms
from catalancli.series.polynomials import Product
from catalancli.series.series import Series

PAIRED_DIGITS_PER_TERM = log10(1024)


def numerator(s: mpq, p: mpq) -> list[mpq]:
    """The polynomial A(n; x, y), given s = x + y and p = xy."""
    return [
        2 * s + 4 * s**2 + 2 * s**3 + (4 * s + 4 * s**2) * p + (5 + 5 * s) * p**2 + 2 * p**3,
        6 + 32 * s + 38 * s**2 + 12 * s**3 + (12 + 46 * s + 22 * s**2) * p + (22 + 13 * s) * p**2,
        60 + 176 * s + 137 * s**2 + 27 * s**3 + (82 + 134 * s + 28 * s**2) * p + 29 * p**2,
        240 + 458 * s + 222 * s**2 + 21 * s**3 + (176 + 120 * s) * p,
        485 + 579 * s + 135 * s**2 + 124 * p,
        496 + 287 * s,
        205,
    ]


def paired_series(x: mpq, y: mpq) -> tuple[mpq, Series]:
    """A factor and a series whose product is ψ′(x) − ψ′(y), for different x and y in (0, 1]."""
    d = lcm(int(x.denominator), int(y.denominator))
    a, b = int(x * d), int(y * d)
    # Every factor that holds x or y is taken d times.
    below = [(2 * d, c + shift) for c in (a, b) for shift in (0, 0, d, d)]
    above = [(d, c) for c in (a, a, b, b, d + a - b, d - a + b)]
    series = Series(
        p=tuple(int(c * d**8) for c in numerator(x + y, x * y)),
        q=Product(2, ((2, 1), *below)),
        r=Product(-d * d, ((1, 1),) * 3 + tuple(above)),
    )
    factor, series = lowest_terms(series)
    # The numerator joins P, so that the factor does not magnify the error of the sum.
    factor *= y - x
    p = tuple(int(factor.numerator) * coefficient for coefficient in series.p)
    return mpq(1, factor.denominator), series._replace(p=p)

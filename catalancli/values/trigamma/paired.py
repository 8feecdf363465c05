"""ψ′(x) − ψ′(y) by one series of ten bits a term, from Dougall's sum.

Proof: docs/proofs/l-values.md, "The paired series".
"""

from math import lcm, log10
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from catalancli.series.lowest_terms import lowest_terms
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.values.trigamma.series import Factors

if TYPE_CHECKING:
    from catalancli.expressions.notation import Definition

PAIRED_DIGITS_PER_TERM = log10(1024)


def numerator(s: Any, p: Any) -> list[Any]:
    """The polynomial A(n; x, y), given s = x + y and p = xy as numbers or as symbols."""
    return [
        2 * s + 4 * s**2 + 2 * s**3 + (4 * s + 4 * s**2) * p + (5 + 5 * s) * p**2 + 2 * p**3,
        6 + 32 * s + 38 * s**2 + 12 * s**3 + (12 + 46 * s + 22 * s**2) * p + (22 + 13 * s) * p**2,
        60 + 176 * s + 137 * s**2 + 27 * s**3 + (82 + 134 * s + 28 * s**2) * p + 29 * p**2,
        240 + 458 * s + 222 * s**2 + 21 * s**3 + (176 + 120 * s) * p,
        485 + 579 * s + 135 * s**2 + 124 * p,
        496 + 287 * s,
        205,
    ]


def _factors(a: Any, b: Any, d: int) -> tuple[Factors, Factors]:
    """The factors of Q/2 and of −R/d² at x = a/d, y = b/d, times d where they hold x or y."""
    below = [(2 * d, c + shift) for c in (a, b) for shift in (0, 0, d, d)]
    above = [(d, c) for c in (a, a, b, b, d + a - b, d - a + b)]
    return [(2, 1), *below], [(1, 1)] * 3 + above


def paired_series(x: mpq, y: mpq) -> tuple[mpq, Series]:
    """A factor and a series whose product is ψ′(x) − ψ′(y), for different x and y in (0, 1]."""
    d = lcm(int(x.denominator), int(y.denominator))
    below, above = _factors(int(x * d), int(y * d), d)
    series = Series(
        p=tuple(int(c * d**8) for c in numerator(x + y, x * y)),
        q=Product(2, tuple(below)),
        r=Product(-d * d, tuple(above)),
    )
    factor, series = lowest_terms(series)
    # The numerator joins P, so that the factor does not magnify the error of the sum.
    factor *= y - x
    p = tuple(int(factor.numerator) * coefficient for coefficient in series.p)
    return mpq(1, factor.denominator), series._replace(p=p)


def paired_definitions() -> list["Definition"]:
    from catalancli.expressions.notation import (
        Definition,
        factors_in,
        polynomial_in,
        symbols,
        written,
    )

    n, x, y, s, p = symbols("n x y s p")
    below, above = _factors(x, y, 1)
    series = "Series(A(n, x + y, x*y)/Q(n, x, y), R(n, x, y)/Q(n, x, y), n, 0)"
    return [
        Definition("D(x, y)", f"(y - x)*{series}"),
        Definition("A(n, s, p)", written(polynomial_in(n, numerator(s, p)))),
        Definition("Q(n, x, y)", written(factors_in(n, 2, below))),
        Definition("R(n, x, y)", written(factors_in(n, -1, above))),
    ]

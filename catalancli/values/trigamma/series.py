"""The trigamma function ψ′(x) = Σ_{k≥0} 1/(x+k)² at rational x > 0, six bits a term.

Proof: docs/proofs/l-values.md, "The trigamma series".
"""

from math import gcd, log10
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from catalancli.scheduling.workload import Workload
from catalancli.series.lowest_terms import primitive
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.series.workload import series_workload

if TYPE_CHECKING:
    from catalancli.expressions.notation import Definition

Factors = list[tuple[Any, Any]]


def _polynomials(a: Any, q: int) -> tuple[list[Any], Factors, Factors]:
    """P/q, and the factors of Q/2 and of R/q², at x = a/q. The a may be a symbol."""
    p = [
        2 * a**3 + 5 * q * a**2 + 4 * q**2 * a + 2 * q**3,
        13 * q * a**2 + 22 * q**2 * a + 12 * q**3,
        28 * q**2 * a + 27 * q**3,
        21 * q**3,
    ]
    return p, [(2, 1), *[(2 * q, a)] * 2, *[(2 * q, a + q)] * 2], [(1, 1)] * 3 + [(q, a)] * 2


def trigamma_series(x: mpq) -> Series:
    """The series whose sum is ψ′(x), with no constant common to P, Q and R.

    It is meant for small x: the engine bounds its tail only after about x/4 terms.
    """
    a, q = int(x.numerator), int(x.denominator)
    if a <= 0:
        raise ValueError(f"the trigamma series needs x > 0, not {x}")
    p, below, above = _polynomials(a, q)
    (content, below), common = primitive(Product(2, tuple(below))), gcd(2, q)
    return Series(
        tuple(q // common * coefficient for coefficient in p),
        Product(content // common, tuple(below)),
        Product(q * q // common, tuple(above)),
    )


def trigamma_definitions() -> list["Definition"]:
    from catalancli.expressions.notation import (
        Definition,
        factors_in,
        polynomial_in,
        symbols,
        written,
    )

    n, x = symbols("n x")
    p, below, above = _polynomials(x, 1)
    return [
        Definition("trigamma(x)", "Series(P(n, x)/Q(n, x), R(n, x)/Q(n, x), n, 0)"),
        Definition("P(n, x)", written(polynomial_in(n, p))),
        Definition("Q(n, x)", written(factors_in(n, 2, below))),
        Definition("R(n, x)", written(factors_in(n, 1, above))),
    ]


DIGITS_PER_TERM = log10(64)


def trigamma_workload(count: int, denominator: int, precision: int) -> Workload:
    """`count` values at arguments near 1 or below, with about this denominator."""
    typical = trigamma_series(mpq(denominator + 1, denominator))
    return series_workload(typical, precision).independent() * min(count, 10**100)

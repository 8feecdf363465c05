"""The trigamma function ψ′(x) = Σ_{k≥0} 1/(x+k)² at rational x > 0, six bits a term.

    ψ′(x) = Σ_{n≥0} p(n) · n!³ · (x)_n² / (2^(n+1) · (2n+1)!! · (x)_{2n+2}²)
    p(n) = 21n³ + (28x+27)n² + (13x²+22x+12)n + 2x³+5x²+4x+2

Proof: docs/proofs/l-values.md, "The trigamma series".
"""

from math import gcd, log10

from gmpy2 import mpq

from catalancli.scheduling.workload import Workload
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.series.workload import series_workload


def trigamma_series(x: mpq) -> Series:
    """The series whose sum is ψ′(x), with no constant common to P, Q and R.

    It is meant for small x: the engine bounds its tail only after about x/4 terms.
    """
    a, q = int(x.numerator), int(x.denominator)
    if a <= 0:
        raise ValueError(f"the trigamma series needs x > 0, not {x}")
    # Since a and q are coprime, only a 2 can divide a factor throughout.
    g, h = gcd(2, a), gcd(2, a + q)
    even, odd = (2 * q // g, a // g), (2 * q // h, (a + q) // h)
    common = gcd(2, q)
    scale = q // common
    return Series(
        p=(
            scale * (((2 * a + 5 * q) * a + 4 * q * q) * a + 2 * q**3),
            scale * q * ((13 * a + 22 * q) * a + 12 * q * q),
            scale * q * q * (28 * a + 27 * q),
            scale * 21 * q**3,
        ),
        q=Product(2 * (g * h) ** 2 // common, ((2, 1), even, even, odd, odd)),
        r=Product(scale * q, ((1, 1), (1, 1), (1, 1), (q, a), (q, a))),
    )


DIGITS_PER_TERM = log10(64)


def trigamma_workload(count: int, denominator: int, precision: int) -> Workload:
    """`count` values at arguments near 1 or below, with about this denominator."""
    typical = trigamma_series(mpq(denominator + 1, denominator))
    return series_workload(typical, precision).independent() * min(count, 10**100)

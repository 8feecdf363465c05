"""Two unrelated series for 1/π, so that a verification shares not even π."""

from typing import NamedTuple

from gmpy2 import mpq

from catalancli.series.polynomials import Product
from catalancli.series.series import Series


class PiSeries(NamedTuple):
    """π = coefficient·√radicand / (first + R(0)·sum). R(0) links term 0 to the series."""

    coefficient: mpq
    radicand: int
    first: int
    series: Series


# D. V. and G. V. Chudnovsky (1988):
# 426880·√10005 / π = Σ (6k)! (13591409 + 545140134k) / ((3k)! k!³ (−640320)^3k)
CHUDNOVSKY = PiSeries(
    mpq(426880),
    10005,
    13591409,
    Series(
        p=(13591409, 545140134),
        q=Product(640320**3 // 24, ((1, 0),) * 3),
        r=Product(-1, ((6, 1), (2, 1), (6, 5))),
        start=1,
    ),
)

# S. Ramanujan (1914): 9801 / (√8·π) = Σ (4k)! (1103 + 26390k) / (k!⁴ 396^4k)
RAMANUJAN = PiSeries(
    mpq(9801, 4),
    2,
    1103,
    Series(
        p=(1103, 26390),
        q=Product(396**4 // 8, ((1, 0),) * 3),
        r=Product(1, ((4, 1), (2, 1), (4, 3))),
        start=1,
    ),
)

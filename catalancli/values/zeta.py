"""Apéry's constant ζ(3) = Σ 1/n³, for expressions and formula files."""

from collections.abc import Sequence

from gmpy2 import mpq

from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.values import references
from catalancli.values.formula import Formula, SeriesFormula, Value

AMDEBERHAN = SeriesFormula(
    "amdeberhan",
    "Amdeberhan and Zeilberger (1997)",
    references.AMDEBERHAN,
    mpq(1, 2),
    Series((32, -160, 205), Product(32, ((2, -1),) * 5), Product(-1, ((1, 0),) * 5), start=1),
)
"""(1/2) Σ (−1)^(k−1) (205k² − 160k + 32)/(k⁵ C(2k,k)⁵)"""

APERY = SeriesFormula(
    "apery",
    "Apéry (1979)",
    references.APERY,
    mpq(5, 2),
    Series((1,), Product(2, ((1, 0), (1, 0), (2, -1))), Product(-1, ((1, 0),) * 3), start=1),
)
"""(5/2) Σ (−1)^(k−1)/(k³ C(2k,k))"""


class ZetaOfThree(Value):
    def __str__(self) -> str:
        return "ζ(3)"

    @property
    def key(self) -> str:
        return "zeta(3)"

    def formulas(self) -> Sequence[Formula]:
        return AMDEBERHAN, APERY

"""Catalan's constant G and its formulas."""

from collections.abc import Sequence

from gmpy2 import mpq

from catalancli.series.polynomials import Product
from catalancli.series.recurrence import geometric
from catalancli.series.series import Series, SlowTail
from catalancli.values import references
from catalancli.values.bradley import damped
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.formula import Formula, SeriesFormula, Value

PILEHROOD = SeriesFormula(
    "pilehrood",
    "Hessami Pilehrood (2010)",
    references.PILEHROOD,
    mpq(1, 2),
    Series(
        p=(15, -184, 580),
        q=Product(9, ((6, -1), (6, -1), (6, -5), (6, -5))),
        r=Product(32, ((1, 0), (1, 0), (1, 0), (2, -1))),
        start=1,
    ),
)

ZUNIGA = SeriesFormula(
    "zuniga",
    "Zuniga (2023)",
    references.ZUNIGA,
    mpq(1, 6),
    Series(
        p=(17325, -536620, 6004944, -30494304, 76613904, -92809152, 43203456),
        q=Product(
            5,
            ((10, -1), (10, -3), (10, -7), (10, -9), (12, -1), (12, -5), (12, -7), (12, -11)),
        ),
        r=Product(-128, ((1, 0), (1, 0), (1, 0), (2, -1), (3, -1), (3, -2), (6, -1), (6, -5))),
        start=1,
    ),
)

# Proofs of the two slow tails: docs/proofs/series.md, "Slow tails".
DEFINITION = SeriesFormula(
    "definition",
    "Bradley, equation (1)",
    references.BRADLEY,
    mpq(1),
    Series(
        p=(1,),
        q=Product(1, ((2, 1), (2, 1))),
        r=Product(-1, ((2, 1), (2, 1))),
        slow_tail=SlowTail(mpq(0), mpq(1), decay=2),
    ),
    "Integral(atan(t)/t, t, 0, 1)",
)

EXAMPLE_3 = SeriesFormula(
    "example3",
    "Bradley, Example 3",
    references.BRADLEY,
    mpq(1, 2),
    damped(geometric(1, 4)).simplified(),
)


class CatalanConstant(Value):
    def __str__(self) -> str:
        return "G"

    def formulas(self) -> Sequence[Formula]:
        return (
            PILEHROOD,
            ZUNIGA,
            FamilyMember(1),
            FamilyMember(1, "ramanujan"),
            FamilyMember(2, "lucas"),
            DEFINITION,
            EXAMPLE_3,
        )

    def automatic(self, precision: int) -> Formula:
        return PILEHROOD

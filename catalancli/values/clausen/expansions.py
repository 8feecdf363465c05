"""What the formulas for T and for Clausen's function have in common.

An angle is a rational multiple of π, and is written as that rational.
"""

from typing import TYPE_CHECKING

import gmpy2
from gmpy2 import mpfr, mpq

from catalancli.expressions.angles import Cos, RationalPoint, Sin, Tan
from catalancli.expressions.sums import PowerFunction
from catalancli.expressions.tree import Node, Setting, number
from catalancli.series.polynomials import Product
from catalancli.series.series import Series, SlowTail
from catalancli.values import references
from catalancli.values.formula import TreeFormula

if TYPE_CHECKING:
    from catalancli.expressions.notation import Recipe

# The slow tail is proved in docs/proofs/series.md, "Slow tails".
ARCSINE_INTEGRAL = PowerFunction(
    Series(
        p=(2, 2),
        q=Product(2, ((2, 1), (2, 1), (1, 1))),
        r=Product(1, ((2, 1),) * 3),
        slow_tail=SlowTail(mpq(1), mpq(3, 2), decay=1.5),
    ),
    step=2,
    integral="Integral(t/tan(t), t, 0, asin(x))",
)
"""Σ C(2k,k) x^(2k+1) / (4^k (2k+1)²)"""

DILOGARITHM = PowerFunction(
    Series(p=(1,), q=Product(1, ((1, 1),) * 2), r=Product(1, ((1, 1),) * 2)),
    step=1,
    integral="-Integral(log(1 - x*t)/t, t, 0, 1)",
)
"""Li₂(x) = Σ x^(k+1) / (k+1)²"""

SPARE_BITS = 96


def cos_sin_tan(angle: mpq) -> tuple[Node, Node, Node]:
    """The cosine, sine and tangent of π·angle, for 0 < angle < 1/2."""
    point = RationalPoint(data=angle)
    return Cos(point), Sin(point), Tan(point)


def rough_sine(angle: mpq) -> mpq:
    """About sin(π·angle), for 0 < angle ≤ 1/2. It guides estimates, and no digit rests on it."""
    with gmpy2.context(precision=64):
        return mpq(gmpy2.sin(gmpy2.const_pi() * mpfr(angle)))


def spell_angle(angle: mpq) -> str:
    """The exact angle, as a fraction or, if that is much shorter, like 3e-300."""
    _, twos = gmpy2.remove(angle.denominator, 2)
    _, fives = gmpy2.remove(angle.denominator, 5)
    places = max(twos, fives)
    scaled = angle * mpq(10) ** places
    return f"{scaled}e-{places}" if places > 12 and scaled.denominator == 1 else str(angle)


class AngleFormula(TreeFormula):
    """A tree at a rational angle. `lost_bits` cancel before the first bit of a tiny value."""

    def __init__(
        self, name: str, source: str, reference: str, tree: Node, angle: mpq, lost_bits: int = 0
    ) -> None:
        self.name, self.source, self.reference = name, source, reference
        self._tree, self._angle, self._lost_bits = tree, angle, lost_bits

    def tree(self) -> Node:
        return self._tree

    def setting(self, precision: int) -> Setting:
        return Setting(precision + self._lost_bits, precision + self._lost_bits + SPARE_BITS)

    def recipe(self) -> "Recipe":
        # Near 1, the arcsine in a script's integral halves the digits.
        return super().recipe()._replace(lost_digits=30 + self._angle.denominator.num_digits())


class ExactZero(AngleFormula):
    """Any method at a zero of its function, where no precision would settle the sign."""

    def __init__(self, name: str, source: str) -> None:
        super().__init__(name, source, references.LEWIN, number(0), mpq(0))

    def setting(self, precision: int) -> Setting:
        return Setting(0, 0)

    def recipe(self) -> "Recipe":
        return super().recipe()._replace(remark="Every sine in its Fourier series is zero.")

"""A value with methods of its own, as a leaf of an expression."""

from typing import Any

from gmpy2 import kronecker, mpz

from catalancli.arithmetic.ball import BOUND_BITS, Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.characters.character import Character
from catalancli.expressions.tree import Node, Setting
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.values.formula import TYPICAL_PRECISION, Formula, Value, independent

_ROUGH_TERMS = 16


class Named(Node):
    """The value `data`, by its fastest method."""

    phase, may_be_zero = None, False

    @property
    def value(self) -> Value:
        return self.data

    def is_complex(self) -> bool:
        return bool(self.value.character and not self.value.character.is_real())

    def formula(self, at: Setting) -> Formula:
        first = self.value.automatic(at.bits)
        second = independent(self.value, first, at.bits) if at.twin else first
        assert second, f"{self.value} has only one formula"
        return second

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Any:
        parts = self.formula(at).evaluate(at.bits, engine)
        return ComplexBall(*parts) if len(parts) > 1 else parts[0]

    def enclosure(self) -> Any:
        """|L(2,χ) − 1| ≤ ζ(2) − 1 < 1"""
        if self.is_complex():
            return ComplexBall(Ball(mpz(1), 1), Ball(mpz(0), 1))
        return _first_terms(chi) if (chi := self.value.character) else None

    def workload(self, at: Setting) -> Workload:
        return self.formula(at).workload(at.bits)

    def rates(self, at: Setting) -> list[float | None]:
        return [self.formula(at).digits_per_term()]

    def spelled_out(self) -> Node:
        return self.value.automatic(TYPICAL_PRECISION).tree()


def _first_terms(chi: Character) -> Ball:
    """The terms past n = N add up to less than 1/N, and each floor loses less than a unit."""
    d, unit = chi.discriminant, mpz(1) << BOUND_BITS
    total = sum(kronecker(d, n) * (unit // (n * n)) for n in range(1, _ROUGH_TERMS + 1))
    return Ball(mpz(total), unit // _ROUGH_TERMS + _ROUGH_TERMS, -BOUND_BITS)

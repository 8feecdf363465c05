"""From a primitive character to one that it induces: L(2,χ) = L(2,χ*) Π (1 − χ*(p)/p²)."""

from math import prod
from typing import TYPE_CHECKING

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.characters.character import Character
from catalancli.expressions.tree import Node
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import products_workload
from catalancli.values.formula import Formula

if TYPE_CHECKING:
    from catalancli.expressions.notation import Recipe


def real_euler_factors(character: Character) -> list[mpq]:
    """1 − χ*(p)/p² for each prime at which a real χ differs from χ*."""
    return [1 - mpq(sign, p * p) for p, sign in _missing_signs(character)]


def _missing_signs(character: Character) -> list[tuple[int, int]]:
    return [(p, (-1) ** character.exponent(p)) for p in character.missing_primes()]


class Induced(Formula):
    """A formula for L(2,χ*), times the Euler factors that χ lacks."""

    def __init__(self, primitive: Formula, character: Character) -> None:
        self.primitive, self.character = primitive, character
        self.name, self.source = primitive.name, primitive.source
        self.reference = primitive.reference
        self.guard_bits = primitive.guard_bits

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        chi, bits = self.character, precision + 16
        parts = self.primitive.evaluate(precision, engine)
        if chi.is_real():
            factor = engine.basics.real_euler_product(_missing_signs(chi))
            return (parts[0].scaled(factor, bits),)
        value = ComplexBall(*parts)
        with engine.meter.phase("Euler factors", self._own_workload(precision).seconds):
            turns = ((p, mpq(chi.exponent(p), chi.order)) for p in chi.missing_primes())
            for factor in engine.basics.euler_factors(turns, bits):
                value = value.mul(factor, bits)
        return value.real, value.imag

    def _own_workload(self, precision: int) -> Workload:
        chi = self.character
        each = 0 if chi.is_real() else 4 + 8 * chi.order.bit_length()
        return products_workload(each * len(chi.missing_primes()), precision)

    def workload(self, precision: int) -> Workload:
        return self.primitive.workload(precision) + self._own_workload(precision)

    def digits_per_term(self) -> float | None:
        return self.primitive.digits_per_term()

    def tree(self) -> Node:
        return self.primitive.tree() * prod(real_euler_factors(self.character))

    def recipe(self) -> "Recipe":
        from catalancli.expressions.notation import Definition

        chi, inner = self.character, self.primitive.recipe()
        if chi.is_real():
            factors = [f"(1 {'+' if s < 0 else '-'} 1/{p * p})" for p, s in _missing_signs(chi)]
        else:
            factors = [f"(1 - chi({p})/{p * p})" for p in chi.missing_primes()]
        definitions = [Definition("L", inner.result), *inner.definitions]
        return inner._replace(result="*".join([*factors, "L"]), definitions=definitions, data={})

    def series_key(self) -> str:
        return self.primitive.series_key()

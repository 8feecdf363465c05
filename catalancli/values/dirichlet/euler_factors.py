"""From a primitive character to one that it induces: L(2,χ) = L(2,χ*) Π (1 − χ*(p)/p²)."""

from collections.abc import Iterator
from math import prod

from gmpy2 import kronecker, mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import COMPLEX_ONE, ComplexBall
from catalancli.arithmetic.roots_of_unity import root_of_unity
from catalancli.characters.character import Character
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import products_workload
from catalancli.values.formula import Formula


def real_euler_factors(character: Character) -> list[mpq]:
    """1 − χ*(p)/p² for each prime at which a real χ differs from χ*."""
    return [1 - mpq((-1) ** character.exponent(p), p * p) for p in character.missing_primes()]


def _by_divisors(character: Character) -> mpq:
    """Their product for a second run: Σ μ(d)·χ*(d)/d² over the divisors of the primes' product."""
    terms = [1]
    for p in character.missing_primes():
        terms += [-p * d for d in terms]
    return sum(mpq(kronecker(character.fundamental, abs(d)), d * abs(d)) for d in terms)


def _one_by_one(character: Character, bits: int) -> Iterator[ComplexBall]:
    for p in character.missing_primes():
        point = root_of_unity(mpq(character.exponent(p), character.order), bits)
        yield COMPLEX_ONE.add(point.scaled(mpq(-1, p * p), bits), bits)


def _by_square_roots(character: Character, bits: int) -> Iterator[ComplexBall]:
    """For a second run: 1 − w²/p² = (1 − w/p)·(1 + w/p)."""
    for p in character.missing_primes():
        root = root_of_unity(mpq(character.exponent(p), 2 * character.order), bits)
        yield from (COMPLEX_ONE.add(root.scaled(mpq(sign, p), bits), bits) for sign in (1, -1))


class Induced(Formula):
    """A formula for L(2,χ*), times the Euler factors that χ lacks."""

    def __init__(self, primitive: Formula, character: Character) -> None:
        self.primitive, self.character = primitive, character
        self.name, self.source = primitive.name, primitive.source
        self.guard_bits = primitive.guard_bits

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        chi, bits = self.character, precision + 16
        parts = self.primitive.evaluate(precision, engine)
        if chi.is_real():
            factor = _by_divisors(chi) if engine.second_run else prod(real_euler_factors(chi))
            return (parts[0].scaled(factor, bits),)
        value = ComplexBall(*parts)
        with engine.meter.phase("Euler factors", self._own_workload(precision).seconds):
            for factor in (_by_square_roots if engine.second_run else _one_by_one)(chi, bits):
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

    def series_key(self) -> str:
        return self.primitive.series_key()

"""Formulas for L(2,χ*), where χ* is the primitive character behind χ, of conductor q.

They follow from L(2,χ*) = q⁻² Σ χ*(a) ψ′(a/q) and ψ′(x) + ψ′(1−x) = π²/sin²(πx).
Proofs: docs/proofs/l-values.md, "Sums over residues".
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import tee

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.circle import Circle
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.cores import stop_if_cancelled
from catalancli.arithmetic.newton import sqrt
from catalancli.characters.character import Character
from catalancli.characters.factoring import totient
from catalancli.series.engine import Engine, pi_workload
from catalancli.series.workload import Workload, products_workload
from catalancli.values.formula import Formula
from catalancli.values.trigamma.euler_maclaurin import summed_trigammas, summing_workload
from catalancli.values.trigamma.reflection import odd_sum, odd_sum_workload
from catalancli.values.trigamma.residue_sums import (
    cosecants_workload,
    squared_cosecants,
    weighted_sum,
    weighting_workload,
    working_bits,
)
from catalancli.values.trigamma.series import (
    DIGITS_PER_TERM,
    trigamma_workload,
    trigammas,
)

_STEP_SECONDS = 5e-7


class _ResidueFormula(Formula):
    """The sums that the formulas are made of."""

    def __init__(self, character: Character) -> None:
        self.character, self.q = character, character.conductor
        self.units = totient(self.q)

    def digits_per_term(self) -> float | None:
        return None

    def _bits(self, precision: int) -> int:
        return working_bits(self.q, precision)

    def _sum(
        self,
        limit: int,
        function: Callable[[Iterator[int]], Iterator[Ball]],
        precision: int,
        engine: Engine,
    ) -> ComplexBall:
        """q⁻² Σ χ*(a)·function(a) over the units a ≤ limit."""
        circle = Circle(self.character.order, self._bits(precision))
        first, second = tee(pair for pair in self.character.values() if pair[0] <= limit)
        total = weighted_sum((k for _, k in first), function(a for a, _ in second), circle)
        engine.meter.advance(self._weighting(self.units * limit // self.q, precision).seconds)
        return total.scaled(mpq(1, self.q**2), circle.bits)

    def _weighting(self, count: int, precision: int) -> Workload:
        return weighting_workload(count, self.character.order, self._bits(precision))

    def _parts(self, value: ComplexBall) -> tuple[Ball, ...]:
        return (value.real,) if self.character.is_real() else (value.real, value.imag)


class HalfOfTheResidues(_ResidueFormula):
    """For odd χ*: q⁻² Σ χ*(a)·(2ψ′(a/q) − π²/sin²(πa/q)), over a < q/2 or over a > q/2."""

    def __init__(self, character: Character, *, upper: bool) -> None:
        super().__init__(character)
        self.upper = upper
        self.name = "reflected" if upper else "trigamma"
        self.source = f"ψ′ at each a/q {'above' if upper else 'below'} 1/2"

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        chi, q = self.character, self.q
        weights = ((a, k) for a, k in chi.values() if (2 * a > q) == self.upper)
        return self._parts(odd_sum(weights, self.units // 2, q, chi.order, precision, engine))

    def workload(self, precision: int) -> Workload:
        return odd_sum_workload(self.units // 2, self.q, self.character.order, precision)

    def digits_per_term(self) -> float:
        return DIGITS_PER_TERM / (self.units // 2)


class AllResidues(_ResidueFormula):
    """q⁻² Σ χ*(a) ψ′(a/q), which does without π."""

    name = "trigamma"
    source = "ψ′ at every a/q"

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        def values(residues: Iterator[int]) -> Iterator[Ball]:
            return trigammas((mpq(a, self.q) for a in residues), precision, engine)

        return self._parts(self._sum(self.q, values, precision, engine))

    def workload(self, precision: int) -> Workload:
        weighting = self._weighting(self.units, precision)
        summing = trigamma_workload(self.units, self.q, precision)
        return summing.holding(weighting.memory) + weighting

    def digits_per_term(self) -> float:
        return DIGITS_PER_TERM / self.units


class EulerMaclaurin(_ResidueFormula):
    """The same sum without the series engine: quicker for many residues and few digits."""

    name = "euler-maclaurin"
    source = "Euler–Maclaurin summation"

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        values = partial(summed_trigammas, q=self.q, precision=precision, meter=engine.meter)
        return self._parts(self._sum(self.q, values, precision, engine))

    def workload(self, precision: int) -> Workload:
        weighting = self._weighting(self.units, precision)
        return summing_workload(self.units, self.q, precision).holding(weighting.memory) + weighting


class Sines(_ResidueFormula):
    """For even χ* and q > 2: q⁻² Σ χ*(a)·π²/sin²(πa/q) over a < q/2."""

    name = "sines"
    source = "Euler's reflection formula"

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        bits, count, meter = self._bits(precision), self.units // 2, engine.meter
        values = partial(squared_cosecants, count=count, modulus=self.q, bits=bits, meter=meter)
        with meter.phase("sines"):
            total = self._sum(self.q // 2, values, precision, engine)
        pi = engine.pi(bits)
        return self._parts(total.mul_real(pi.mul(pi, bits), bits))

    def workload(self, precision: int) -> Workload:
        bits, count = self._bits(precision), self.units // 2
        weighting = self._weighting(count, precision)
        sines = cosecants_workload(count, self.q, bits).holding(weighting.memory)
        return sines + weighting + pi_workload(bits)


def bernoulli_number(character: Character) -> mpq:
    """B = q Σ χ*(a) B₂(a/q), for a real χ*."""
    q, total = character.conductor, 0
    for a, k in character.values():
        stop_if_cancelled()
        total += (1 - 2 * k) * (6 * a * (a - q) + q * q)
    return mpq(total, 6 * q)


class Bernoulli(_ResidueFormula):
    """For real even χ*: π²·B/q^(3/2), where B = q Σ χ*(a) B₂(a/q) is rational."""

    name = "bernoulli"
    source = "the functional equation"

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        bits, q = precision + 16, self.q
        with engine.meter.phase("closed form", self._closed_workload(precision).seconds):
            factor = sqrt(Ball.exact(q), bits).scaled(bernoulli_number(self.character) / q**2, bits)
        pi = engine.pi(bits)
        return (factor.mul(pi.mul(pi, bits), bits),)

    def _closed_workload(self, precision: int) -> Workload:
        return products_workload(4, precision) + Workload(self.units * _STEP_SECONDS)

    def workload(self, precision: int) -> Workload:
        return self._closed_workload(precision) + pi_workload(precision)

"""Formulas for L(2,χ*), where χ* is the primitive character behind χ, of conductor q.

They follow from L(2,χ*) = q⁻² Σ χ*(a) ψ′(a/q) and ψ′(x) + ψ′(1−x) = π²/sin²(πx).
Proofs: docs/l-values.md, "Methods".
"""

from collections.abc import Callable, Iterator
from functools import partial

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.circle import Circle
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.cores import both, stop_if_cancelled
from catalancli.arithmetic.newton import sqrt
from catalancli.characters.character import Character
from catalancli.characters.factoring import totient
from catalancli.series.engine import FORK_PRECISION, Engine, pi_workload
from catalancli.series.workload import Workload, products_workload
from catalancli.values.formula import Formula
from catalancli.values.trigamma.euler_maclaurin import summed_trigammas, summing_workload
from catalancli.values.trigamma.residue_sums import (
    cosecants_workload,
    squared_cosecants,
    weighted_sum,
    weighting_workload,
    working_bits,
)
from catalancli.values.trigamma.series import trigamma_series, trigamma_workload, trigammas

_STEP_SECONDS = 5e-7


class _ResidueFormula(Formula):
    """The sums that the formulas are made of."""

    def __init__(self, character: Character) -> None:
        self.character, self.q = character, character.conductor
        self.units = totient(self.q)

    def digits_per_term(self) -> float | None:
        return trigamma_series(mpq(1, self.q)).digits_per_term()

    def _bits(self, precision: int) -> int:
        return working_bits(self.q, precision)

    def _below_half(self, a: int) -> bool:
        return 2 * a < self.q

    def _sum(
        self,
        wanted: Callable[[int], bool],
        function: Callable[[Iterator[int]], Iterator[Ball]],
        circle: Circle,
    ) -> ComplexBall:
        """q⁻² Σ χ*(a)·function(a) over the wanted units."""
        # Walking twice is cheap, and keeps no residue while the series run ahead.
        residues = (a for a, _ in self.character.values() if wanted(a))
        exponents = (k for a, k in self.character.values() if wanted(a))
        total = weighted_sum(exponents, function(residues), circle)
        return total.scaled(mpq(1, self.q**2), circle.bits)

    def _trigammas(self, residues: Iterator[int], precision: int, engine: Engine) -> Iterator[Ball]:
        return trigammas((mpq(a, self.q) for a in residues), precision, engine)

    def _trigamma_sum(
        self, wanted: Callable[[int], bool], circle: Circle, precision: int, engine: Engine
    ) -> ComplexBall:
        def values(residues: Iterator[int]) -> Iterator[Ball]:
            for value in self._trigammas(residues, precision, engine):
                engine.meter.advance(share)
                yield value

        share = weighting_workload(self.units, circle.order, circle.bits).seconds / self.units
        return self._sum(wanted, values, circle)

    def _trigamma_workload(self, count: int, precision: int) -> Workload:
        weighting = weighting_workload(count, self.character.order, self._bits(precision))
        return trigamma_workload(count, self.q, precision).holding(weighting.memory) + weighting

    def _sine_sum(self, circle: Circle, engine: Engine) -> ComplexBall:
        """q⁻² Σ χ*(a)·π²/sin²(πa/q) over a < q/2."""
        bits, count, meter = circle.bits, self.units // 2, engine.meter
        values = partial(squared_cosecants, count=count, modulus=self.q, bits=bits, meter=meter)
        with meter.phase("sines", weighting_workload(count, circle.order, bits).seconds):
            total = self._sum(self._below_half, values, circle)
        pi = engine.pi(bits)
        return total.mul_real(pi.mul(pi, bits), bits)

    def _sine_workload(self, precision: int) -> Workload:
        bits, count = self._bits(precision), self.units // 2
        weighting = weighting_workload(count, self.character.order, bits)
        sines = cosecants_workload(count, self.q, bits).holding(weighting.memory)
        return sines + weighting + pi_workload(bits)

    def _circle(self, precision: int) -> Circle:
        return Circle(self.character.order, self._bits(precision))

    def _parts(self, value: ComplexBall) -> tuple[Ball, ...]:
        return (value.real,) if self.character.is_real() else (value.real, value.imag)


class HalfOfTheResidues(_ResidueFormula):
    """For odd χ*: q⁻² Σ χ*(a)·(2ψ′(a/q) − π²/sin²(πa/q)), over a < q/2 or over a > q/2."""

    def __init__(self, character: Character, *, upper: bool) -> None:
        super().__init__(character)
        self.upper = upper
        self.name = "reflected" if upper else "trigamma"
        self.source = f"trigamma series at a/q {'above' if upper else 'below'} 1/2"

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        circle = self._circle(precision)
        series, sines = both(
            partial(self._trigamma_sum, self._in_half, circle, precision, engine),
            partial(self._sine_sum, circle, engine),
            fork=precision > FORK_PRECISION,
        )
        # The sines above 1/2 are those below, and χ* has the other sign there.
        closed = sines.scaled(1 if self.upper else -1, circle.bits)
        return self._parts(series.scaled(2, circle.bits).add(closed, circle.bits))

    def _in_half(self, a: int) -> bool:
        return self._below_half(a) != self.upper

    def workload(self, precision: int) -> Workload:
        sines = self._sine_workload(precision)
        return self._trigamma_workload(self.units // 2, precision).holding(sines.memory) + sines


class AllResidues(_ResidueFormula):
    """q⁻² Σ χ*(a) ψ′(a/q), which does without π."""

    name = "trigamma"
    source = "trigamma series at every a/q"

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        circle = self._circle(precision)
        return self._parts(self._trigamma_sum(lambda a: True, circle, precision, engine))

    def workload(self, precision: int) -> Workload:
        return self._trigamma_workload(self.units, precision)


class EulerMaclaurin(AllResidues):
    """The same sum without the series engine: quicker for many residues and few digits."""

    name = "euler-maclaurin"
    source = "Euler-Maclaurin summation at every a/q"

    def _trigammas(self, residues: Iterator[int], precision: int, engine: Engine) -> Iterator[Ball]:
        return summed_trigammas(residues, self.q, precision, engine.meter)

    def workload(self, precision: int) -> Workload:
        weighting = weighting_workload(self.units, self.character.order, self._bits(precision))
        return summing_workload(self.units, self.q, precision).holding(weighting.memory) + weighting

    def digits_per_term(self) -> None:
        return None


class Sines(_ResidueFormula):
    """For even χ* and q > 2: q⁻² Σ χ*(a)·π²/sin²(πa/q) over a < q/2."""

    name = "sines"
    source = "Euler's reflection formula"

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        return self._parts(self._sine_sum(self._circle(precision), engine))

    def workload(self, precision: int) -> Workload:
        return self._sine_workload(precision)

    def digits_per_term(self) -> None:
        return None


class Bernoulli(_ResidueFormula):
    """For real even χ*: π²·B/q^(3/2), where B = q Σ χ*(a) B₂(a/q) is rational."""

    name = "bernoulli"
    source = "the functional equation"

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        bits, q = precision + 16, self.q
        with engine.meter.phase("closed form", self._closed_workload(precision).seconds):
            factor = sqrt(Ball.exact(q), bits).scaled(self._bernoulli_number() / q**2, bits)
        pi = engine.pi(bits)
        return (factor.mul(pi.mul(pi, bits), bits),)

    def _bernoulli_number(self) -> mpq:
        q, total = self.q, 0
        for a, k in self.character.values():
            stop_if_cancelled()
            total += (1 - 2 * k) * (6 * a * (a - q) + q * q)
        return mpq(total, 6 * q)

    def _closed_workload(self, precision: int) -> Workload:
        return products_workload(4, precision) + Workload(self.units * _STEP_SECONDS)

    def workload(self, precision: int) -> Workload:
        return self._closed_workload(precision) + pi_workload(precision)

    def digits_per_term(self) -> None:
        return None

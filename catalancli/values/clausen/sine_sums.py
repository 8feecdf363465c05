"""Σ sin(2πnt)/n² over all n ≥ 1, which is Cl₂(2πt), or over the odd n, which is −T(t).

It is summed term by term, or one residue class of n at a time by the trigamma function.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from catalancli.arithmetic.ball import ONE, ZERO, Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.newton import divide
from catalancli.arithmetic.roots_of_unity import root_of_unity
from catalancli.series.engine import Engine, pi_workload
from catalancli.series.polynomials import Product
from catalancli.series.series import Series, SlowTail
from catalancli.series.workload import Workload, products_workload
from catalancli.values.clausen.expansions import (
    Expansion,
    PowerFormula,
    Workbench,
    leading_zero_bits,
)
from catalancli.values.formula import Formula
from catalancli.values.trigamma.series import trigamma_series, trigamma_workload, trigammas

MAX_PERIOD = 10**6
"""Past this many residue classes the trigamma methods are not offered."""


class SineSum(NamedTuple):
    """sign·Σ sin(2πn·turns)/n² over n = 1, 1 + step, 1 + 2·step, …, for 0 < turns < 1/2."""

    sign: int
    turns: mpq
    step: int  # 1 or 2

    def period(self) -> int:
        return math.lcm(int(self.turns.denominator), self.step)

    def lost_bits(self) -> int:
        """About the leading zero bits of the sum, which vanishes at 0 and 1/2."""
        return leading_zero_bits(8 * min(self.turns, mpq(1, 2) - self.turns))

    def term_by_term(self, source: str = "the Fourier series") -> Formula:
        pieces = [(mpq(self.sign), _TermByTerm(self))]
        return PowerFormula("fourier", source, pieces, self.lost_bits())

    def formulas(self, source: str) -> list[Formula]:
        slow = self.term_by_term(source)
        if self.period() > MAX_PERIOD:
            return [slow]
        return [ByTrigamma(self, upper=False), ByTrigamma(self, upper=True), slow]


class _TermByTerm(Expansion):
    parts = 2
    logarithms = 0

    def __init__(self, total: SineSum) -> None:
        super().__init__(total.turns)
        self.step = total.step
        squares = Product(1, ((self.step, 1),) * 2)
        # Summation by parts: docs/log-tangent.md, "Slow tails".
        turn = self.step * total.turns
        tail = SlowTail(mpq(0), 1 / (2 * min(turn, 1 - turn)), decay=2)
        self.series = Series(p=(1,), q=squares, r=squares, slow_tail=tail)

    def sizes(self) -> Sequence[mpq]:
        return [mpq(1)]

    def evaluate(self, bench: Workbench) -> Ball:
        root = ComplexBall(*bench.cos_sin(self.angle)).square(bench.bits)
        return bench.imaginary_part(self.series, root, root.power(self.step, bench.bits))


class ByTrigamma(Formula):
    """With period q, the classes a and q − a together give

        sin(2πat)/q² · (ψ′(a/q) − ψ′(1 − a/q)),

    and ψ′(x) + ψ′(1 − x) = π²/sin²(πx) leaves only the first series, or only the second.
    """

    def __init__(self, total: SineSum, *, upper: bool) -> None:
        self.total, self.upper, self.period = total, upper, total.period()
        self.classes = range(1, (self.period + 1) // 2, total.step)
        self.name = "reflected" if upper else "trigamma"
        self.source = f"ψ′(a/{self.period}) for a {'>' if upper else '<'} {self.period}/2"

    def _bits(self, precision: int) -> int:
        # Each ψ′ is divided by q², which outweighs their number.
        return precision + self.total.lost_bits()

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        q = self.period
        bits = self._bits(precision) + 16 + 8 * q.bit_length()
        with engine.meter.phase("sines", self._root_workload(bits).seconds):
            root = root_of_unity(mpq(1, q), bits)
        arguments = (mpq(q - a if self.upper else a, q) for a in self.classes)
        values = trigammas(arguments, self._bits(precision), engine)
        series = cosecants = ZERO
        for a, trigamma in zip(self.classes, values, strict=True):
            with engine.meter.phase("sines", self._class_workload(bits).seconds):
                point, turn = root.power(a, bits), int(a * q * self.total.turns) % q
                sine = (point if turn == a else root.power(min(turn, q - turn), bits)).imag
                sine = -sine if 2 * turn > q else sine
                series = series.add(sine.mul(trigamma, bits), bits)
                # 2·sin²(πa/q) = 1 − cos(2πa/q)
                cosecants = cosecants.add(divide(sine, ONE.sub(point.real, bits), bits), bits)
        pi = engine.pi(bits)
        difference = series.sub(pi.mul(pi, bits).mul(cosecants, bits), bits)
        sign = -self.total.sign if self.upper else self.total.sign
        return (difference.scaled(mpq(2 * sign, q * q), bits),)

    def _root_workload(self, precision: int) -> Workload:
        return products_workload(8 * self.period.bit_length(), precision)

    def _class_workload(self, precision: int) -> Workload:
        return products_workload(4 + 6 * (self.period // 4).bit_length(), precision)

    def workload(self, precision: int) -> Workload:
        bits, count = self._bits(precision), len(self.classes)
        closed = self._root_workload(bits) + self._class_workload(bits) * count + pi_workload(bits)
        return (trigamma_workload(count, self.period, bits) + closed).holding(bits)

    def digits_per_term(self) -> float:
        return trigamma_series(mpq(1, self.period)).digits_per_term()

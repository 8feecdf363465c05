"""Σ sin(2πnt)/n² over all n ≥ 1, which is Cl₂(2πt), or over the odd n, which is −T(t).

It is summed term by term, or one residue class of n at a time by the trigamma function.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product
from catalancli.series.series import Series, SlowTail
from catalancli.series.workload import Workload
from catalancli.values.clausen.expansions import (
    Expansion,
    PowerFormula,
    Workbench,
    leading_zero_bits,
)
from catalancli.values.formula import Formula
from catalancli.values.trigamma.reflection import odd_sum, odd_sum_workload
from catalancli.values.trigamma.series import (
    DIGITS_PER_TERM,
)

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
        pieces = [(mpq(self.sign), TermByTerm(self))]
        return PowerFormula("fourier", source, pieces, self.lost_bits())

    def formulas(self, source: str) -> list[Formula]:
        slow = self.term_by_term(source)
        if self.period() > MAX_PERIOD:
            return [slow]
        return [ByTrigamma(self, upper=False), ByTrigamma(self, upper=True), slow]


class TermByTerm(Expansion):
    parts = 2
    logarithms = 0

    def __init__(self, total: SineSum) -> None:
        super().__init__(total.turns)
        self.total, self.step = total, total.step
        squares = Product(1, ((self.step, 1),) * 2)
        # Summation by parts: docs/proofs/series.md, "Slow tails".
        turn = self.step * total.turns
        tail = SlowTail(mpq(0), 1 / (2 * min(turn, 1 - turn)), decay=2)
        self.series = Series(p=(1,), q=squares, r=squares, slow_tail=tail)

    def sizes(self) -> Sequence[mpq]:
        return [mpq(1)]

    def evaluate(self, bench: Workbench) -> Ball:
        root = ComplexBall(*bench.cos_sin(self.angle)).square(bench.bits)
        return bench.imaginary_part(self.series, root, root.power(self.step, bench.bits))


class ByTrigamma(Formula):
    """One residue class of n at a time, with the series at a/q below 1/2 or above it."""

    def __init__(self, total: SineSum, *, upper: bool) -> None:
        self.total, self.upper, self.period = total, upper, total.period()
        self.classes = range(1, (self.period + 1) // 2, total.step)
        self.name = "reflected" if upper else "trigamma"
        self.source = f"ψ′(a/{self.period}) for a {'>' if upper else '<'} {self.period}/2"

    def _bits(self, precision: int) -> int:
        # Each ψ′ is divided by q², which outweighs their number.
        return precision + self.total.lost_bits()

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        q, step = self.period, int(self.total.sign * self.period * self.total.turns)
        residues = (q - a if self.upper else a for a in self.classes)
        weights = ((a, a * step % q) for a in residues)
        return (odd_sum(weights, len(self.classes), q, q, self._bits(precision), engine).imag,)

    def workload(self, precision: int) -> Workload:
        return odd_sum_workload(len(self.classes), self.period, self.period, self._bits(precision))

    def digits_per_term(self) -> float:
        return DIGITS_PER_TERM / len(self.classes)

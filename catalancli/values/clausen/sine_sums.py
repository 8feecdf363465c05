"""Σ sin(2πnt)/n² over all n ≥ 1, which is Cl₂(2πt), or over the odd n, which is −T(t).

It is summed term by term, or one residue class of n at a time by the trigamma function.
"""

import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product
from catalancli.series.series import Series, SlowTail
from catalancli.values.clausen.expansions import (
    Expansion,
    PowerFormula,
    Workbench,
    leading_zero_bits,
)
from catalancli.values.formula import Formula
from catalancli.values.trigamma.odd_sums import odd_sum, odd_sum_workload
from catalancli.values.trigamma.paired import PAIRED_DIGITS_PER_TERM
from catalancli.values.trigamma.pairing import Pair, choose_pairs
from catalancli.values.trigamma.reflection import Argument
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
        return [ByPairs(self), ByTrigamma(self, upper=False), ByTrigamma(self, upper=True), slow]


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


class ByClasses(Formula):
    """One residue class of n at a time. The sine is the imaginary part of a weight."""

    def __init__(self, total: SineSum) -> None:
        self.total, self.period = total, total.period()
        self.classes = range(1, (self.period + 1) // 2, total.step)

    @abstractmethod
    def arguments(self) -> Iterable[Argument]: ...

    @abstractmethod
    def _counts(self) -> dict[Argument, int]: ...

    def turn(self, a: int) -> int:
        """The weight of class a is the sine of so many turns over the period."""
        return a * int(self.total.sign * self.period * self.total.turns) % self.period

    def _bits(self, precision: int) -> int:
        # Each ψ′ is divided by q², which outweighs their number.
        return precision + self.total.lost_bits()

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        q, bits = self.period, self._bits(precision)
        weighted = [(x, self.turn(x.a if isinstance(x, Pair) else x)) for x in self.arguments()]
        name = (
            f"{self.name} for the sines of {self.total.sign * self.total.turns}, {self.total.step}"
        )
        return (odd_sum(name, weighted.copy, self._counts(), q, q, bits, engine).imag,)

    def workload(self, precision: int) -> Workload:
        return odd_sum_workload(self._counts(), self.period, self.period, self._bits(precision))


class ByTrigamma(ByClasses):
    """With a series at each a/q below 1/2, or above it."""

    def __init__(self, total: SineSum, *, upper: bool) -> None:
        super().__init__(total)
        self.upper = upper
        self.name = "reflected" if upper else "trigamma"
        self.source = f"ψ′ at each a/{self.period} {'above' if upper else 'below'} 1/2"

    def arguments(self) -> Iterable[int]:
        return (self.period - a if self.upper else a for a in self.classes)

    def _counts(self) -> dict[Argument, int]:
        return {1: len(self.classes)}

    def digits_per_term(self) -> float:
        return DIGITS_PER_TERM / len(self.classes)


class ByPairs(ByClasses):
    """With the paired series. If q is even, the classes a and a + q/2 have opposite sines."""

    name = "pairs"
    source = "ψ′ in pairs, after Dougall"

    def arguments(self) -> list[Pair]:
        q, weights = self.period, {}
        for a in self.classes:
            # The sine rises with this, and has its sign.
            k = 2 * self.turn(a)
            weights[a] = min(k, q - k) if k < q else -min(k - q, 2 * q - k)
            weights[q - a] = -weights[a]
        return choose_pairs(weights, q)

    def _counts(self) -> dict[Argument, int]:
        q, classes = self.period, len(self.classes)
        halves = self.total.turns.denominator % (2 * self.total.step) == 0
        pairs = classes // 2 if halves else 0
        return {Pair(1, 1 + q // 2): pairs, Pair(1, 2 if q == 3 else q): classes - 2 * pairs}

    def digits_per_term(self) -> float:
        return PAIRED_DIGITS_PER_TERM / sum(self._counts().values())

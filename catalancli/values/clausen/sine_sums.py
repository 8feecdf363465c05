"""Σ sin(2πnt)/n² over all n ≥ 1, which is Cl₂(2πt), or over the odd n, which is −T(t).

It is summed term by term, or one residue class of n at a time by the trigamma function.
"""

import math
from abc import abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.expressions.angles import RationalPoint, sin
from catalancli.expressions.functions import PI
from catalancli.expressions.sums import PowerFunction
from catalancli.expressions.tree import Node, Setting, Symbol, linear
from catalancli.scheduling.workload import Workload
from catalancli.series.basics.sines import leading_zero_bits
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product
from catalancli.series.power_series import power_workload
from catalancli.series.series import Series, SlowTail
from catalancli.values import references
from catalancli.values.clausen.expansions import SPARE_BITS
from catalancli.values.formula import Formula
from catalancli.values.trigamma.odd_sums import odd_sum, odd_sum_workload
from catalancli.values.trigamma.paired import PAIRED_DIGITS_PER_TERM
from catalancli.values.trigamma.pairing import Pair, choose_pairs
from catalancli.values.trigamma.reflection import Argument
from catalancli.values.trigamma.series import (
    DIGITS_PER_TERM,
)

if TYPE_CHECKING:
    from catalancli.expressions.notation import Recipe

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
        return TermByTerm(self, source)

    def formulas(self, source: str) -> list[Formula]:
        slow = self.term_by_term(source)
        if self.period() > MAX_PERIOD:
            return [slow]
        return [ByPairs(self), ByTrigamma(self, upper=False), ByTrigamma(self, upper=True), slow]


class TermByTerm(Formula):
    name = "fourier"

    def __init__(self, total: SineSum, source: str) -> None:
        self.total, self.source, step = total, source, total.step
        self.reference = references.LEWIN if step == 1 else references.BRADLEY
        squares = Product(1, ((step, 1),) * 2)
        # Summation by parts: docs/proofs/series.md, "Slow tails".
        turn = step * total.turns
        tail = SlowTail(mpq(0), 1 / (2 * min(turn, 1 - turn)), decay=2)
        integral = "-2*Integral(log(2*sin(t)), t, 0, x)", "-Integral(log(tan(t)), t, 0, x)"
        series = Series(p=(1,), q=squares, r=squares, slow_tail=tail)
        self._function = PowerFunction(series, step, integral[step - 1])

    def _setting(self, precision: int) -> Setting:
        precision += self.total.lost_bits()
        return Setting(precision, precision + SPARE_BITS)

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        at = self._setting(precision)
        point = RationalPoint(data=self.total.turns).ball(at, engine).square(at.bits)
        return (self._function.value(point, at, engine).imag.scaled(self.total.sign, at.bits),)

    def workload(self, precision: int) -> Workload:
        at = self._setting(precision)
        summing = power_workload(self._function.series, mpq(1), at.precision, 2)
        return summing + RationalPoint(data=self.total.turns).workload(at)

    def digits_per_term(self) -> float:
        return 0

    def recipe(self) -> "Recipe":
        from catalancli.expressions.notation import Definition, Recipe, compact_series, written

        (sign, turns, step), (series, _, integral) = self.total, self._function
        sine = sin(2 * (step * Symbol(data="k") + 1) * Symbol(data="x"))
        return Recipe(
            f"{'-' * (sign < 0)}f({written(turns * PI)})",
            [Definition("f(x)", compact_series(series, sine), integral)],
            slowest_rate=0,
            lost_digits=turns.denominator.num_digits(),
        )


class ByClasses(Formula):
    """One residue class of n at a time. The sine is the imaginary part of a weight."""

    def __init__(self, total: SineSum) -> None:
        self.total, self.period = total, total.period()
        self.classes = range(1, (self.period + 1) // 2, total.step)

    @abstractmethod
    def arguments(self) -> Iterable[Argument]: ...

    @abstractmethod
    def _counts(self) -> dict[Argument, int]: ...

    def turn(self, x: Argument) -> int:
        """The weight of a class is the sine of so many turns over the period."""
        a = x.a if isinstance(x, Pair) else x
        return a * int(self.total.sign * self.period * self.total.turns) % self.period

    def _weight(self, x: Argument) -> Node:
        return sin(mpq(2 * self.turn(x), self.period) * PI)

    def tree(self) -> Node:
        from catalancli.values.trigamma.statements import check_residues, odd_part_tree

        check_residues(len(self.classes))
        q = self.period
        return linear((1, self._weight(x) * odd_part_tree(x, q)) for x in self.arguments()) / q**2

    def _bits(self, precision: int) -> int:
        # Each ψ′ is divided by q², which outweighs their number.
        return precision + self.total.lost_bits()

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        q, bits = self.period, self._bits(precision)
        weighted = [(x, self.turn(x)) for x in self.arguments()]
        name = (
            f"{self.name} for the sines of {self.total.sign * self.total.turns}, {self.total.step}"
        )
        return (odd_sum(name, weighted.copy, self._counts(), q, q, bits, engine).imag,)

    def workload(self, precision: int) -> Workload:
        return odd_sum_workload(self._counts(), self.period, self.period, self._bits(precision))


class ByTrigamma(ByClasses):
    """The sum by classes, with a series for ψ′ at each a/q below 1/2, or above it."""

    reference = references.OURS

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

    def recipe(self) -> "Recipe":
        from catalancli.expressions.notation import Definition, written
        from catalancli.values.trigamma.statements import single_recipe

        q, (sign, turns, step) = self.period, self.total
        a = "k" if step == 1 else "(2*k - 1)"
        x = f"1 - {a}/{q}" if self.upper else f"{a}/{q}"
        terms = f"Sum(sin({a}*t)*f({x}), k, 1, {len(self.classes)})"
        recipe = single_recipe(f"{'-' * ((sign < 0) != self.upper)}1/{q}**2*{terms}")
        angle = Definition("t", written(2 * turns * PI))
        return recipe._replace(definitions=[angle, *recipe.definitions])


class ByPairs(ByClasses):
    """The sum by paired series. If q is even, the classes a and a + q/2 have opposite sines."""

    name = "pairs"
    source = "ψ′ in pairs, after Dougall"
    reference = references.DOUGALL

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

    def recipe(self) -> "Recipe":
        from catalancli.values.trigamma.statements import check_residues, paired_recipe

        check_residues(len(self.classes))
        return paired_recipe(((x, self._weight(x)) for x in self.arguments()), self.period)

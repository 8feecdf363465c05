"""What the power series for T and for Clausen's function have in common.

An angle is a rational multiple of π, and is written as that rational.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import gmpy2
from gmpy2 import mpfr, mpq

from catalancli.arithmetic.ball import ZERO, Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.logarithm import logarithm_products
from catalancli.arithmetic.newton import divide
from catalancli.caching import cached_property
from catalancli.scheduling.workload import Workload
from catalancli.series import power_series
from catalancli.series.engine import Engine, pi_workload
from catalancli.series.polynomials import Product
from catalancli.series.series import Series, SlowTail
from catalancli.series.workload import products_workload
from catalancli.values.formula import Formula

# The slow tail is proved in docs/proofs/series.md, "Slow tails".
ARCSINE_INTEGRAL = Series(
    p=(2, 2),
    q=Product(2, ((2, 1), (2, 1), (1, 1))),
    r=Product(1, ((2, 1),) * 3),
    slow_tail=SlowTail(mpq(1), mpq(3, 2), decay=1.5),
)
"""Σ C(2k,k) z^k / (4^k (2k+1)²)"""

DILOGARITHM = Series(p=(1,), q=Product(1, ((1, 1),) * 2), r=Product(1, ((1, 1),) * 2))
"""Σ z^k / (k+1)², which is Li₂(z)/z"""

_LOG = Series(p=(1,), q=Product(1, ((1, 1),)), r=Product(-1, ((1, 1),)))  # log(1 + z)/z
_SINE = Series(p=(6, 10, 4), q=Product(2, ((1, 1), (2, 3))), r=Product(-1))  # sin(√z)/√z

_HALF = mpq(1, 2)
_TINY_ANGLE = mpq(1, 1 << 32)
_SPARE_BITS = 96
_MOST_LOG_TERMS = 256

_HELD_NUMBERS = 19  # π, the sines and the means of a logarithm


def leading_zero_bits(value: mpq) -> int:
    """About −log2(value), or 0 if that is negative."""
    return max(0, value.denominator.bit_length() - value.numerator.bit_length())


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


class Workbench:
    """Arithmetic for one evaluation. A tiny result keeps its leading bits, and so its sign."""

    def __init__(self, precision: int, engine: Engine) -> None:
        self.precision, self.bits = precision, precision + _SPARE_BITS
        self.engine = engine.keeping_pi(self.bits)

    @cached_property
    def pi(self) -> Ball:
        return self.engine.pi(self.bits)

    def mul(self, a: Ball, b: Ball) -> Ball:
        return a.mul(b, self.bits)

    def divide(self, a: Ball, b: Ball) -> Ball:
        return divide(a, b, self.bits)

    def add(self, a: Ball, b: Ball) -> Ball:
        return a.add(b, self.bits)

    def cos_sin(self, angle: mpq) -> tuple[Ball, Ball]:
        """cos(π·angle) and sin(π·angle), for 0 < angle < 1/2."""
        if angle > _HALF / 2:
            return self.cos_sin(_HALF - angle)[::-1]
        point = self.engine.basics.half_turns(angle, self.bits, self.engine)
        return point.real, point.imag

    def angle_times_log(self, angle: mpq, x: Ball) -> Ball:
        """π·angle·log(x)."""
        logarithm = self.engine.basics.log(x, self.bits, self.engine)
        return self.mul(self.pi.scaled(angle, self.bits), logarithm)

    def odd_powers(self, series: Series, x: Ball) -> Ball:
        """The series with x^(2k+1) in term k."""
        total = power_series.sum_real(series, self.mul(x, x), self.precision, self.engine.meter)
        return self.mul(x, total)

    def imaginary_part(self, series: Series, first: ComplexBall, z: ComplexBall) -> Ball:
        """Of the series with first·z^k in term k."""
        total = power_series.sum_complex(series, z, self.precision, self.engine.meter)
        return first.mul(total, self.bits).imag


def _log_workload(precision: int) -> Workload:
    return products_workload(logarithm_products(precision) + 12, precision)


def _sine_workload(angle: mpq, precision: int) -> Workload:
    if angle < _TINY_ANGLE:
        taylor = power_series.power_workload(_SINE, (4 * angle) ** 2, precision)
        return taylor.uncounted()
    return products_workload(
        8 * min(angle.denominator.bit_length(), precision // 8) + 16, precision
    )


class Expansion(ABC):
    """A function's value at one angle, as power series plus logarithms."""

    series: Series
    parts = 1  # 2 if the argument of the series is complex
    logarithms = 1

    def __init__(self, angle: mpq) -> None:
        self.angle = angle

    @abstractmethod
    def sizes(self) -> Sequence[mpq]:
        """About |z|, for each point z at which the series is summed."""

    @abstractmethod
    def evaluate(self, bench: Workbench) -> Ball: ...

    def series_workload(self, precision: int) -> Workload:
        each = (
            power_series.power_workload(self.series, size, precision, self.parts)
            for size in self.sizes()
        )
        return sum(each, Workload())

    def workload(self, precision: int) -> Workload:
        closed = _log_workload(precision) * self.logarithms + _sine_workload(self.angle, precision)
        return self.series_workload(precision) + closed


class PowerFormula(Formula):
    """A sum of expansions with rational weights.

    `lost_bits` are those that cancel before the first bit of a tiny value appears.
    """

    def __init__(
        self, name: str, source: str, pieces: Sequence[tuple[mpq, Expansion]], lost_bits: int = 0
    ) -> None:
        self.name, self.source = name, source
        self.pieces, self.lost_bits = pieces, lost_bits

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        bench, total = Workbench(precision + self.lost_bits, engine), ZERO
        for weight, expansion in self.pieces:
            total = bench.add(total, expansion.evaluate(bench).scaled(weight, bench.bits))
        return (total,)

    def workload(self, precision: int) -> Workload:
        bits = precision + self.lost_bits
        total = sum((expansion.workload(bits) for _, expansion in self.pieces), pi_workload(bits))
        return total.holding(_HELD_NUMBERS * bits / 8)

    def rates(self) -> list[float]:
        """The digits that a term gains, for each of its series."""
        sizes = (size for _, expansion in self.pieces for size in expansion.sizes())
        return [power_series.digits_per_term(size) for size in sizes]

    def digits_per_term(self) -> float:
        return 1 / sum(1 / rate if rate else math.inf for rate in self.rates())


class ExactZero(Formula):
    """Any method at a zero of its function, where no precision would settle the sign."""

    def __init__(self, name: str, source: str) -> None:
        self.name, self.source = name, source

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        return (ZERO,)

    def workload(self, precision: int) -> Workload:
        return Workload(products_workload(1, 0).seconds)

    def digits_per_term(self) -> None:
        return None

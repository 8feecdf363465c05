"""The paper's kind of formula: π times the logarithm of a product of tangents, plus
a linear recurrence damped by the central binomial coefficient.
"""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from catalancli.arithmetic.ball import ONE, ZERO, Ball
from catalancli.arithmetic.complex_ball import COMPLEX_ONE
from catalancli.arithmetic.cores import both
from catalancli.arithmetic.logarithm import logarithm_products
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.arithmetic.roots_of_unity import root_of_unity
from catalancli.series.engine import FORK_PRECISION, Engine, pi_workload
from catalancli.series.polynomials import Product
from catalancli.series.recurrence import CONSTANT, Recurrence
from catalancli.series.series import Series, SlowTail
from catalancli.series.workload import Workload, products_workload, series_workload
from catalancli.values.formula import Formula

# For A(k) = 4^k the ratio of the terms is (2k+1)(2k+2)/(2k+3)², so B(k) = (2k+2)·t(k) has
# B(k) − B(k+1) = t(k)·(1 + (2k+1)/(2k+3)²) > t(k), and the tail from N on is below B(N).
_SLOW_TAIL = SlowTail(mpq(2), mpq(2), 0.5)


class Tangent(NamedTuple):
    """tan(π·angle)^exponent, for 0 < angle < 1/2."""

    angle: mpq
    exponent: int


def damped(sequence: Recurrence = CONSTANT) -> Series:
    """Σ_{k≥0} A(k) / ((2k+1)² C(2k,k))."""
    q, r = Product(2, ((2, 1), (2, 1))), Product(1, ((1, 1), (2, 1)))
    slow = sequence.order == 1 and sequence.growth == 4
    return Series((2,), q, r, sequence=sequence, slow_tail=_SLOW_TAIL if slow else None)


def squared_cosine_bound(angle: mpq) -> mpq:
    """A rational just above 4·cos²(π·angle) and below 4, for 0 < angle ≤ 1/2."""
    bits = 64 + 2 * angle.denominator.bit_length()
    return 2 + 2 * root_of_unity(angle, bits).real.upper()


def tangent_product(tangents: Sequence[Tangent], precision: int) -> Ball:
    """The product, from the powers of one root of unity and with one division."""
    steps = math.lcm(*(int(tangent.angle.denominator) for tangent in tangents))
    root = root_of_unity(mpq(1, 2 * steps), precision)
    point, reached = COMPLEX_ONE, 0
    above = below = ONE
    for angle, exponent in sorted(tangents):
        step = int(angle * steps)
        point, reached = point.mul(root.power(step - reached, precision), precision), step
        top, bottom = (point.imag, point.real) if exponent > 0 else (point.real, point.imag)
        above = above.mul(top.power(abs(exponent), precision), precision)
        below = below.mul(bottom.power(abs(exponent), precision), precision)
    return divide(above, below, precision)


class BradleyFormula(Formula):
    """log_coefficient·√radicand·π·log(Π tangents) + series_coefficient·damped(sequence)."""

    name = "bradley"
    radicand = 1
    log_coefficient: mpq
    series_coefficient: mpq

    order: int
    """The order of the recurrence, known without deriving it."""

    growth: mpq
    """The `growth` of the recurrence, likewise."""

    @abstractmethod
    def tangents(self) -> Sequence[Tangent]: ...

    @abstractmethod
    def sequence(self) -> Recurrence:
        """The sequence A whose k-th value stands in term k."""

    def series_key(self) -> str:
        return f"damped recurrence of growth {self.growth}"

    def digits_per_term(self) -> float:
        return abs(math.log1p(self.growth / 4 - 1)) / math.log(10)

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        # The logarithm of the product, and the errors of its factors, grow with the order.
        bits = precision + 16 + 8 * self.order.bit_length()
        total, logarithm = both(
            partial(engine.sum, damped(self.sequence()), precision + 2),
            partial(self._log_term, bits, engine),
            fork=precision > FORK_PRECISION,
        )
        return (total.scaled(self.series_coefficient, bits).add(logarithm, bits),)

    def _log_term(self, precision: int, engine: Engine) -> Ball:
        if not self.log_coefficient:
            return ZERO
        with engine.meter.phase("logarithm", self._log_workload(precision).seconds):
            term = engine.log_over_pi(tangent_product(self.tangents(), precision), precision)
            if self.radicand != 1:
                term = term.mul(sqrt(Ball.exact(self.radicand), precision), precision)
        pi = engine.pi(precision)
        return term.mul(pi.mul(pi, precision), precision).scaled(self.log_coefficient, precision)

    def _log_workload(self, precision: int) -> Workload:
        return products_workload(logarithm_products(precision) + 20 + 12 * self.order, precision)

    def workload(self, precision: int) -> Workload:
        # Deriving a recurrence of huge order would itself take long, and its shape is enough.
        shape = CONSTANT._replace(scale=mpq(2 * self.order), growth=self.growth)
        summing = series_workload(damped(shape), precision, self.order)
        if not self.log_coefficient:
            return summing
        closed = self._log_workload(precision) + pi_workload(precision)
        return (summing + closed).holding(closed.memory)

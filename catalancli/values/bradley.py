"""The paper's kind of formula: π times the logarithm of a product of tangents, plus
a linear recurrence damped by the central binomial coefficient.
"""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple

from gmpy2 import mpq

from catalancli.arithmetic.ball import ONE, Ball
from catalancli.arithmetic.complex_ball import COMPLEX_ONE
from catalancli.arithmetic.logarithm import logarithm_products
from catalancli.arithmetic.newton import divide
from catalancli.arithmetic.roots_of_unity import root_of_unity
from catalancli.expressions.sums import series_sum
from catalancli.expressions.tree import Node, Setting, linear
from catalancli.scheduling.step import Step, derived
from catalancli.scheduling.workload import Workload
from catalancli.series.basics.unit_logarithms import LOG_COTANGENTS
from catalancli.series.engine import Engine, pi_workload
from catalancli.series.polynomials import Product
from catalancli.series.recurrence import CONSTANT, Recurrence
from catalancli.series.series import Series, SlowTail
from catalancli.series.workload import products_workload, series_workload
from catalancli.values import references
from catalancli.values.formula import TreeFormula

_NUMBERS_OF_THE_ATANH_SUM = 5  # its terms, the root and π, beside the series
_NUMBERS_OF_THE_AGM = 14  # its means, the tangents and π, beside the series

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


class TangentLogarithm(Node):
    """√radicand·π·log(Π tangents), with the radicand and the tangents as its `data`."""

    phase = None

    def spelled_out(self) -> Node:
        from catalancli.expressions.angles import tan
        from catalancli.expressions.functions import PI, log, sqrt

        radicand, tangents = self.data
        return PI * sqrt(radicand) * linear((power, log(tan(r * PI))) for r, power in tangents)

    def step(self, at: Setting, engine: Engine, *operands: Step[Ball]) -> Step[Ball]:
        (radicand, tangents), bits = self.data, at.bits
        (angle, exponent), *others = tangents
        if others or not (logarithm := engine.basics.log_cotangents.get(angle)):
            return self._by_the_agm(bits, engine)
        sums = [engine.sum_step(series, bits, "logarithm") for series in logarithm.series()]
        factors = [derived(f"{-exponent} times the sum", partial(_sum, -exponent, bits), *sums)]
        radicand *= logarithm.radicand
        factors += engine.pi_step(bits), engine.root_step(radicand, bits, "logarithm")
        return derived("the product", partial(_product, bits), *factors)

    def _by_the_agm(self, bits: int, engine: Engine) -> Step[Ball]:
        radicand, tangents = self.data
        words = " ".join(f"tan({angle})^{exponent}" for angle, exponent in tangents)
        product = Step(
            partial(tangent_product, tangents, bits),
            name=engine.name(f"the product {words}, {bits} bits"),
            phase="logarithm",
            work=_product_workload(len(tangents), bits),
        )
        factors = [engine.basics.log_over_pi(product, bits, engine), engine.pi_step(bits)]
        if radicand != 1:
            factors.append(engine.root_step(radicand, bits, "logarithm"))
        return derived("the closed form", partial(_closed_form, bits), *factors)


class BradleyFormula(TreeFormula):
    """log_coefficient·√radicand·π·log(Π tangents) + series_coefficient·damped(sequence)."""

    reference = references.BRADLEY
    name = "bradley"
    radicand = 1
    log_coefficient: mpq
    series_coefficient: mpq

    order: int
    """The order of the recurrence, known without deriving it."""

    growth: mpq
    """The `growth` of the recurrence, known without deriving it."""

    @abstractmethod
    def tangents(self) -> Sequence[Tangent]: ...

    @abstractmethod
    def sequence(self) -> Recurrence:
        """The sequence A whose k-th value stands in term k."""

    def series_key(self) -> str:
        return f"damped recurrence of growth {self.growth}"

    def digits_per_term(self) -> float:
        return abs(math.log1p(self.growth / 4 - 1)) / math.log(10)

    def tree(self) -> Node:
        logarithm = TangentLogarithm(data=(self.radicand, tuple(self.tangents())))
        total = series_sum(damped(self.sequence()))
        return linear([(self.log_coefficient, logarithm), (self.series_coefficient, total)])

    def setting(self, precision: int) -> Setting:
        # The logarithm of the product, and the errors of its factors, grow with the order.
        return Setting(precision + 2, precision + 16 + 8 * self.order.bit_length())

    def workload(self, precision: int) -> Workload:
        # Deriving a recurrence of huge order would itself take long, and its shape is enough.
        shape = CONSTANT._replace(scale=mpq(2 * self.order), growth=self.growth)
        summing = series_workload(damped(shape), precision, self.order)
        if not self.log_coefficient:
            return summing
        tangents = self.tangents() if self.order == 1 else ()
        if len(tangents) == 1 and (logarithm := LOG_COTANGENTS.get(tangents[0].angle)):
            each = (series_workload(series, precision).uncounted() for series in logarithm.series())
            closed = sum(each, pi_workload(precision) + products_workload(4, precision))
            return (summing + closed).holding(_NUMBERS_OF_THE_ATANH_SUM * precision / 8)
        closed = products_workload(logarithm_products(precision), precision)
        closed += _product_workload(self.order, precision) + pi_workload(precision)
        return (summing + closed).holding(_NUMBERS_OF_THE_AGM * precision / 8)


def _product_workload(tangents: int, precision: int) -> Workload:
    return products_workload(20 + 12 * tangents, precision)


def _sum(factor: int, bits: int, *terms: Ball) -> Ball:
    return reduce(lambda a, b: a.add(b, bits), terms).scaled(factor, bits)


def _product(bits: int, *factors: Ball) -> Ball:
    return reduce(lambda a, b: a.mul(b, bits), factors)


def _closed_form(bits: int, quotient: Ball, pi: Ball, root: Ball = ONE) -> Ball:
    return quotient.mul(root, bits).mul(pi.mul(pi, bits), bits)

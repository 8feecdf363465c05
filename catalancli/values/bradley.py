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
from catalancli.scheduling.step import Step, derived
from catalancli.scheduling.workload import Workload
from catalancli.series.basics.unit_logarithms import LOG_COTANGENTS, AtanhSum
from catalancli.series.engine import Engine, pi_workload
from catalancli.series.polynomials import Product
from catalancli.series.recurrence import CONSTANT, Recurrence
from catalancli.series.series import Series, SlowTail
from catalancli.series.workload import products_workload, series_workload
from catalancli.values.formula import Formula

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
        total = engine.sum_step(damped(self.sequence()), precision + 2)
        if not self.log_coefficient:
            return (engine.result(total).scaled(self.series_coefficient, bits),)
        by_series = self._atanh_sum() and engine.basics.log_cotangents
        closed = (self._by_series if by_series else self._by_the_agm)(bits, engine)
        coefficients = self.log_coefficient, self.series_coefficient
        call = partial(_combination, *coefficients, bits)
        return (
            engine.result(derived("{} and {} times".format(*coefficients), call, closed, total)),
        )

    def _atanh_sum(self) -> AtanhSum | None:
        if self.order > 1 or len(tangents := self.tangents()) > 1:
            return None
        return LOG_COTANGENTS.get(tangents[0].angle)

    def _by_series(self, bits: int, engine: Engine) -> Step[Ball]:
        """√radicand·π·log(Π tangents)"""
        ((angle, exponent),) = self.tangents()
        logarithm = LOG_COTANGENTS[angle]
        sums = [engine.sum_step(series, bits, "logarithm") for series in logarithm.series()]
        factors = [derived(f"{-exponent} times the sum", partial(_sum, -exponent, bits), *sums)]
        radicand = self.radicand * logarithm.radicand
        factors += engine.pi_step(bits), engine.root_step(radicand, bits, "logarithm")
        return derived("the product", partial(_product, bits), *factors)

    def _by_the_agm(self, bits: int, engine: Engine) -> Step[Ball]:
        tangents = self.tangents()
        words = " ".join(f"tan({angle})^{exponent}" for angle, exponent in tangents)
        product = Step(
            partial(tangent_product, tangents, bits),
            name=engine.name(f"the product {words}, {bits} bits"),
            phase="logarithm",
            work=self._product_workload(bits),
        )
        factors = [engine.basics.log_over_pi(product, bits, engine), engine.pi_step(bits)]
        if self.radicand != 1:
            factors.append(engine.root_step(self.radicand, bits, "logarithm"))
        return derived("the closed form", partial(_closed_form, bits), *factors)

    def _product_workload(self, precision: int) -> Workload:
        return products_workload(20 + 12 * self.order, precision)

    def workload(self, precision: int) -> Workload:
        # Deriving a recurrence of huge order would itself take long, and its shape is enough.
        shape = CONSTANT._replace(scale=mpq(2 * self.order), growth=self.growth)
        summing = series_workload(damped(shape), precision, self.order)
        if not self.log_coefficient:
            return summing
        if logarithm := self._atanh_sum():
            each = (series_workload(series, precision).uncounted() for series in logarithm.series())
            closed = sum(each, pi_workload(precision) + products_workload(4, precision))
            return (summing + closed).holding(_NUMBERS_OF_THE_ATANH_SUM * precision / 8)
        closed = products_workload(logarithm_products(precision), precision)
        closed += self._product_workload(precision) + pi_workload(precision)
        return (summing + closed).holding(_NUMBERS_OF_THE_AGM * precision / 8)


def _sum(factor: int, bits: int, *terms: Ball) -> Ball:
    return reduce(lambda a, b: a.add(b, bits), terms).scaled(factor, bits)


def _product(bits: int, *factors: Ball) -> Ball:
    return reduce(lambda a, b: a.mul(b, bits), factors)


def _closed_form(bits: int, quotient: Ball, pi: Ball, root: Ball = ONE) -> Ball:
    return quotient.mul(root, bits).mul(pi.mul(pi, bits), bits)


def _combination(a: mpq, b: mpq, bits: int, x: Ball, y: Ball) -> Ball:
    return x.scaled(a, bits).add(y.scaled(b, bits), bits)

"""Sums over the residues of a modulus: their terms 1/sin²(πa/q), and their weights χ(a)."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from gmpy2 import mpz

from catalancli import costs
from catalancli.arithmetic.backend import multiply
from catalancli.arithmetic.ball import BOUND_BITS, ONE, Ball
from catalancli.arithmetic.circle import Circle, circle_memory, circle_products
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.newton import divide
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.step import Step
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import DIVISION_PRODUCTS, products_workload

S = TypeVar("S")

_LEAST_FIELD_BITS = 1 << 20

_TWO = Ball.exact(2)


def working_bits(modulus: int, precision: int) -> int:
    """Enough that the errors, which the balls carry, should stay near 2^−precision."""
    return precision + 4 * modulus.bit_length() + 24


Cosecants = Callable[[int], Ball]
"""The function 1/sin²(πa/q) of a residue 0 < a ≤ q/2."""


def cosecants(modulus: int, bits: int, second_run: bool) -> Cosecants:
    if second_run:
        return partial(_by_cotangent, Circle(2 * modulus, bits))
    if _is_small(modulus, bits):
        from catalancli.arithmetic.cosine_field import CosineField

        return CosineField(modulus, bits).squared_cosecant
    return partial(_by_cosine, Circle(modulus, bits))


def cosecants_step(engine: Engine, modulus: int, bits: int) -> Step[Cosecants]:
    call = partial(cosecants, modulus, bits, engine.second_run)
    return Step(call, phase="sines", work=cosecants_workload(0, modulus, bits))


def _is_small(modulus: int, bits: int) -> bool:
    """Whether exact algebra repays the import of FLINT."""
    return modulus <= 16 and bits > _LEAST_FIELD_BITS


def _by_cosine(circle: Circle, a: int) -> Ball:
    """2/(1 − cos(2πa/q))"""
    bits = circle.bits
    return divide(_TWO, Ball((mpz(1) << bits) - circle.cosine(a), circle.error, -bits), bits)


def _by_cotangent(circle: Circle, a: int) -> Ball:
    """1 + cot²(πa/q)"""
    bits = circle.bits
    cosine, sine = (Ball(part, circle.error, -bits) for part in circle.point(a))
    return divide(cosine, sine, bits).power(2, bits).add(ONE, bits)


class Weights:
    """The numbers exp(2πik/order) by which a sum weights its terms.

    In a second run they are all turned by one angle, and the sum is turned back. So they
    come from another circle, and no fault in the sum hits both runs alike.
    """

    def __init__(self, order: int, bits: int, second_run: bool) -> None:
        self._order, self._turned = order, second_run
        # Real weights only change their sign, and so stay exact.
        self._steps = 8 if self._turned and order > 2 else 1
        self.circle = Circle(max(2, self._steps * order), bits)

    def exponent(self, k: int) -> int:
        """The index on `circle` of the weight exp(2πik/order)."""
        return (self._steps * k + self._turned) % self.circle.order

    def turned_back(self, total: ComplexBall) -> ComplexBall:
        circle = self.circle
        if not self._turned:
            return total
        if self._steps == 1:
            return ComplexBall(-total.real, -total.imag)
        # On to a quarter turn, and then back by an exact one.
        point = circle.point(circle.order // 4 - 1)
        rest = ComplexBall(*(Ball(part, circle.error, -circle.bits) for part in point))
        quarter = total.mul(rest, circle.bits)
        return ComplexBall(quarter.imag, -quarter.real)

    def sum(self, exponents: Iterable[int], terms: Iterable[Ball]) -> ComplexBall:
        return self.turned_back(weighted_sum(map(self.exponent, exponents), terms, self.circle))


Terms = Callable[[list[S], Engine], Step[Iterable[Ball]]]
"""Gives a step that yields a ball for each of some items. It must be picklable."""


def residue_sum(
    name: str,
    terms: Terms[S],
    weighted: Iterable[tuple[S, int]],
    count: int,
    order: int,
    bits: int,
    seconds: float,
    engine: Engine,
) -> Step[ComplexBall]:
    """Σ exp(2πik/order)·term(item) over `count` pairs (item, k), which take so long in all."""
    part = partial(_part_of_a_sum, terms, order, bits)
    return engine.total(engine.parts(name, part, weighted, count, seconds, bits), adding(bits))


def sum_name(name: str, bits: int) -> str:
    return f"{name}, {bits} bits"


def adding(bits: int) -> Callable[[ComplexBall, ComplexBall], ComplexBall]:
    return partial(ComplexBall.add, precision=bits + 2 * BOUND_BITS)


def _part_of_a_sum(
    terms: Terms[S], order: int, bits: int, weighted: list[tuple[S, int]], engine: Engine
) -> Step[ComplexBall]:
    balls = terms([item for item, _ in weighted], engine)
    weights = engine.shared(_weights_step, order, bits)
    work = weighting_workload(len(weighted), order, bits)
    # The terms are weighted as they come, in one step, so that only one is held at a time.
    return Step(
        partial(_weighted, [k for _, k in weighted], balls.call),
        *balls.inputs,
        weights,
        phase=balls.phase,
        work=balls.work + work._replace(seconds=work.seconds - weights.work.seconds),
    )


def _weights_step(engine: Engine, order: int, bits: int) -> Step[Weights]:
    call = partial(Weights, order, bits, engine.second_run)
    return Step(call, work=weighting_workload(0, order, bits))


def _weighted(
    exponents: list[int], terms: Callable[..., Iterable[Ball]], *inputs: Any
) -> ComplexBall:
    return inputs[-1].sum(exponents, terms(*inputs[:-1]))


def cosecants_workload(count: int, modulus: int, bits: int) -> Workload:
    if _is_small(modulus, bits):
        return products_workload(1.5 * modulus, bits).holding((modulus / 2 + 3) * bits / 8)
    divisions = products_workload(DIVISION_PRODUCTS * count, bits).independent()
    return divisions.beside(circle_workload(modulus, count, bits))


def weighted_sum(exponents: Iterable[int], terms: Iterable[Ball], circle: Circle) -> ComplexBall:
    """Σ circle.point(k)·term, for 0 ≤ k < circle.order. It holds one term at a time."""
    bits = circle.bits
    real = imag = error = mpz(0)
    for k, ball in zip(exponents, terms, strict=True):
        stop_if_cancelled()
        term = ball.in_units(-bits)
        error += term.rad
        if 2 * k % circle.order == 0:
            real += -term.mid if k else term.mid
            continue
        x, y = circle.point(k)
        real += multiply(x, term.mid) >> bits
        imag += multiply(y, term.mid) >> bits
        # The point's error times the size of the midpoint, and a unit for rounding down.
        error += circle.error * (abs(term.mid >> bits) + 1) + 1
    return ComplexBall(Ball(real, error, -bits), Ball(imag, error, -bits))


def weighting_workload(count: int, order: int, bits: int) -> Workload:
    products = products_workload(2 * count if order > 2 else 0, bits).independent()
    return products.beside(circle_workload(order, count, bits))


def circle_workload(order: int, points: int, bits: int) -> Workload:
    products = products_workload(1.5 * circle_products(order, points, bits), bits)
    work = products + Workload(points * costs.RESIDUE)
    return work.independent().holding(circle_memory(order, bits))

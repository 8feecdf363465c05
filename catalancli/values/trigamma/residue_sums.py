"""Sums over the residues of a modulus: their terms 1/sin²(πa/q), and their weights χ(a)."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial, reduce
from itertools import tee
from typing import TypeVar

from gmpy2 import mpz

from catalancli.arithmetic.backend import multiply
from catalancli.arithmetic.ball import BOUND_BITS, ONE, ZERO, Ball
from catalancli.arithmetic.circle import Circle, circle_memory, circle_products
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.cores import stop_if_cancelled
from catalancli.arithmetic.newton import divide
from catalancli.series.engine import Engine
from catalancli.series.graph.step import Step
from catalancli.series.workload import DIVISION_PRODUCTS, Workload, products_workload

S = TypeVar("S")

MOST_ITEMS_IN_A_GRAPH = 20_000
"""A graph holds all its items at once. More of them are streamed."""

_LEAST_FIELD_BITS = 1 << 20

_TWO = Ball.exact(2)
_RESIDUE_SECONDS = 5e-6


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
        """That on `circle`."""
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


Terms = Callable[[Iterable[S], Engine], Iterator[Ball]]
"""Gives a ball for each of some items."""


def spread_sum(
    name: str,
    terms: Terms[S],
    weighted: Iterable[tuple[S, int]],
    count: int,
    order: int,
    bits: int,
    seconds: float,
    engine: Engine,
) -> ComplexBall:
    """Σ exp(2πik/order)·term(item) over `count` pairs (item, k), on all cores."""
    part = partial(_part_of_a_sum, terms, order, bits)
    name = sum_name(name, bits)
    if count <= MOST_ITEMS_IN_A_GRAPH and engine.prefers_tasks(count, seconds):
        tasks = engine.tasks(name, part, weighted, count, seconds)
        return engine.result(running_total(engine.name(name), tasks, bits))
    parts = engine.spread(name, part, weighted, count, seconds, threaded=True)
    return reduce(partial(_added, bits), parts, ComplexBall(ZERO, ZERO))


def sum_name(name: str, bits: int) -> str:
    return f"{name}, {bits} bits"


def running_total(name: str, parts: Iterable[Step[ComplexBall]], bits: int) -> Step[ComplexBall]:
    """The parts hold neighbouring ranges of items. Each total is stored as one longer part."""

    def longer(total: Step[ComplexBall], part: Step[ComplexBall]) -> Step[ComplexBall]:
        return Step(partial(_added, bits), total, part, name=name, span=(0, part.stop))

    return reduce(longer, parts)


def _added(bits: int, a: ComplexBall, b: ComplexBall) -> ComplexBall:
    return a.add(b, bits + 2 * BOUND_BITS)


def _part_of_a_sum(
    terms: Terms[S],
    order: int,
    bits: int,
    weighted: Iterable[tuple[S, int]],
    engine: Engine,
) -> ComplexBall:
    for_items, for_exponents = tee(weighted)
    balls = terms((item for item, _ in for_items), engine)
    return Weights(order, bits, engine.second_run).sum((k for _, k in for_exponents), balls)


def cosecants_workload(count: int, modulus: int, bits: int) -> Workload:
    if _is_small(modulus, bits):
        return products_workload(1.5 * modulus, bits).holding((modulus / 2 + 3) * bits / 8)
    divisions = products_workload(DIVISION_PRODUCTS * count, bits).spread()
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
    products = products_workload(2 * count if order > 2 else 0, bits).spread()
    return products.beside(circle_workload(order, count, bits))


def circle_workload(order: int, points: int, bits: int) -> Workload:
    products = products_workload(1.5 * circle_products(order, points, bits), bits)
    work = products + Workload(points * _RESIDUE_SECONDS)
    return work.spread().holding(circle_memory(order, bits))

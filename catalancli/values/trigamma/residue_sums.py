"""Sums over the residues of a modulus: their terms 1/sin²(πa/q), and their weights χ(a)."""

from collections.abc import Iterable, Iterator

from gmpy2 import mpz

from catalancli.arithmetic.backend import multiply
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.circle import Circle, circle_memory, circle_products
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.cores import stop_if_cancelled
from catalancli.arithmetic.newton import divide
from catalancli.series.meter import Meter
from catalancli.series.workload import DIVISION_PRODUCTS, Workload, products_workload

_TWO = Ball.exact(2)
_RESIDUE_SECONDS = 5e-6


def working_bits(modulus: int, precision: int) -> int:
    """Enough that the errors, which the balls carry, should stay near 2^−precision."""
    return precision + 4 * modulus.bit_length() + 24


def squared_cosecants(
    residues: Iterable[int], count: int, modulus: int, bits: int, meter: Meter
) -> Iterator[Ball]:
    """1/sin²(πa/q) = 2/(1 − cos(2πa/q)) for each of `count` residues 0 < a ≤ q/2."""
    circle, one = Circle(modulus, bits), mpz(1) << bits
    share = cosecants_workload(count, modulus, bits).seconds / count
    for a in residues:
        stop_if_cancelled()
        meter.advance(share)
        yield divide(_TWO, Ball(one - circle.cosine(a), circle.error, -bits), bits)


def cosecants_workload(count: int, modulus: int, bits: int) -> Workload:
    divisions = products_workload(DIVISION_PRODUCTS * count, bits)
    return (divisions + _circle_workload(modulus, count, bits)).holding(
        circle_memory(modulus, bits)
    )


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
    products = products_workload(2 * count if order > 2 else 0, bits)
    return (products + _circle_workload(order, count, bits)).holding(circle_memory(order, bits))


def _circle_workload(order: int, points: int, bits: int) -> Workload:
    products = products_workload(circle_products(order, points, bits), bits)
    return products + Workload(points * _RESIDUE_SECONDS)

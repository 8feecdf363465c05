"""Sums whose terms are weighted by roots of unity, such as the values of a character."""

from collections.abc import Iterable

from gmpy2 import mpz

from catalancli.arithmetic.backend import multiply
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.circle import Circle
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.scheduling.cores import stop_if_cancelled


class Weights:
    """The numbers exp(2πik/order). A subclass may turn them all by one angle."""

    def __init__(self, order: int, bits: int) -> None:
        self.circle = Circle(max(2, order), bits)

    def exponent(self, k: int) -> int:
        """The index on `circle` of the weight exp(2πik/order)."""
        return k % self.circle.order

    def turned_back(self, total: ComplexBall) -> ComplexBall:
        """The true sum, from one with the points of `circle`."""
        return total

    def sum(self, exponents: Iterable[int], terms: Iterable[Ball]) -> ComplexBall:
        return self.turned_back(weighted_sum(map(self.exponent, exponents), terms, self.circle))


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

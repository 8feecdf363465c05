"""All the n-th roots of unity in fixed point, from one root and a few short tables.

Proof of the error bound: docs/proofs/arithmetic.md, "Points of the circle".
"""

from collections.abc import Iterable
from itertools import count
from typing import TypeAlias

from gmpy2 import iroot, mpq, mpz

from catalancli.arithmetic.backend import multiply
from catalancli.arithmetic.ball import WideBallError
from catalancli.arithmetic.roots_of_unity import root_of_unity

Point: TypeAlias = tuple[mpz, mpz]
"""The complex number (x + iy)·2^−bits."""

_TABLE_BITS = 1 << 26
_SHORT_BITS = 1500  # up to here a product costs less than a call


def times(left: Point, right: Point, bits: int) -> Point:
    """The product with each part rounded down, which moves it by less than 2 units."""
    (a, b), (c, d) = left, right
    if bits < _SHORT_BITS:
        return (a * c - b * d) >> bits, (a * d + b * c) >> bits
    shared = multiply(a + b, c)
    return (shared - multiply(b, c + d)) >> bits, (shared + multiply(a, d - c)) >> bits


def all_times(lefts: Iterable[Point], rights: Iterable[Point], bits: int) -> list[Point]:
    """`times` for each pair, without a call for each where the numbers are short."""
    pairs = zip(lefts, rights, strict=True)
    if bits < _SHORT_BITS:
        return [(a * c - b * d >> bits, a * d + b * c >> bits) for (a, b), (c, d) in pairs]
    return [times(left, right, bits) for left, right in pairs]


def _shape(order: int, bits: int) -> tuple[int, int]:
    """The radix and the number of the tables: the fewest products a point that fit memory."""
    for levels in count(2):
        radix = max(2, int(iroot(order // 2, levels)[0]) + 1)
        if radix == 2 or 2 * bits * radix * levels <= _TABLE_BITS:
            break
    return radix, levels


class Circle:
    """exp(2πik/order) for any k, each within `error` units of 2^−bits in modulus."""

    def __init__(self, order: int, bits: int) -> None:
        self.order, self.bits = order, bits
        root = root_of_unity(mpq(1, order), bits)
        real, imag = root.real.in_units(-bits), root.imag.in_units(-bits)
        self.error = order * int(real.rad + imag.rad + 3)
        if 2 * self.error.bit_length() > bits:
            raise WideBallError("too few bits for the powers of a root of unity")
        self._one = (mpz(1) << bits, mpz(0))
        self._radix, _ = _shape(order, bits)
        # Table j holds the powers d·radix^j of the root, for the digits d that can occur.
        self._tables: list[list[Point]] = []
        largest = order // 2
        while largest:
            below = self._tables[-1] if self._tables else None
            step = times(below[-1], below[1], bits) if below else (real.mid, imag.mid)
            table = [self._one, step]
            while len(table) < min(self._radix, largest + 1):
                table.append(times(table[-1], step, bits))
            self._tables.append(table)
            largest //= self._radix

    def point(self, k: int) -> Point:
        k %= self.order
        first, last = self._factors(min(k, self.order - k))
        x, y = last if first is self._one else times(first, last, self.bits)
        return (x, -y) if 2 * k > self.order else (x, y)

    def all_points(self) -> list[Point]:
        """`point(k)` for each k below an even order. Three quarters of them are reflections."""
        quarter, points = self.order // 4, [self._one]
        for table in self._tables:
            lows = points.copy()
            for high in table[1 : quarter // len(lows) + 1]:
                points += all_times(lows, [high] * len(lows), self.bits)
        del points[quarter + 1 :]
        points += [(-x, y) for x, y in points[self.order // 2 - quarter - 1 :: -1]]
        return points + [(x, -y) for x, y in points[-2:0:-1]]

    def cosine(self, k: int) -> mpz:
        """The real part of `point(k)` alone, for 0 ≤ k ≤ order/2."""
        first, last = self._factors(k)
        if first is self._one:
            return last[0]
        return (multiply(first[0], last[0]) - multiply(first[1], last[1])) >> self.bits

    def _factors(self, k: int) -> tuple[Point, Point]:
        """Two points whose product is point k."""
        first = last = one = self._one
        for table in self._tables:
            k, digit = divmod(k, self._radix)
            if digit:
                first = last if first is one else times(first, last, self.bits)
                last = table[digit]
        return first, last


def circle_products(order: int, points: int, bits: int) -> float:
    """The cost of a circle and of so many of its points, in full-size multiplications."""
    if 4 % order == 0:
        return 0
    radix, levels = _shape(order, bits)
    return 8 * order.bit_length() + 3 * (radix - 1) * levels + 2.5 * (levels - 1) * points


def circle_memory(order: int, bits: int) -> float:
    """The bytes of the tables, and of the few points that a product of two takes."""
    if 4 % order == 0:
        return bits / 4
    radix, levels = _shape(order, bits)
    return ((radix - 1) * levels + 4) * bits / 4

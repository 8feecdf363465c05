"""Integer sequences with a linear recurrence, and the ring that steps them.

If C is the characteristic polynomial, then A(k) depends linearly on y^k in Z[y]/(C):
y^k = Σ c_j y^j gives A(k) = Σ c_j A(j). Ring elements are lists of such coordinates.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq, mpz, pack, unpack

from catalancli.arithmetic.backend import multiply, sums_of_products
from catalancli.series.polynomials import Polynomial

_MOST_UNPACKED_ORDER = 12  # past it, one long product is quicker than order² short ones


class Recurrence(NamedTuple):
    """A sequence A with |A(k)| ≤ scale·growth^k for all k ≥ 0.

    Whoever builds one proves that bound: the engine's error bounds rest on it.
    """

    characteristic: Polynomial  # monic
    initial: tuple[int, ...]  # A(0), …, A(order − 1)
    scale: mpq
    growth: mpq

    @property
    def order(self) -> int:
        return len(self.initial)

    def times_y(self, element: Sequence[mpz]) -> list[mpz]:
        return self._reduced([mpz(0), *element])

    def multiply(self, a: Sequence[mpz], b: Sequence[mpz]) -> list[mpz]:
        n = self.order
        if n > _MOST_UNPACKED_ORDER:
            return self._reduced(_packed_product(a, b))
        offset = 0 if a is b else n
        convolution = [
            [(i, offset + degree - i) for i in range(max(0, degree - n + 1), min(degree + 1, n))]
            for degree in range(2 * n - 1)
        ]
        return self._reduced(sums_of_products(a if a is b else [*a, *b], convolution))

    def _reduced(self, coordinates: list[mpz]) -> list[mpz]:
        while len(coordinates) > self.order:
            top = coordinates.pop()
            for j, coefficient in enumerate(self.characteristic[:-1], -self.order):
                coordinates[j] -= coefficient * top
        return coordinates

    def y_power(self, exponent: int) -> list[mpz]:
        """y^exponent, in logarithmically many steps."""
        if exponent < self.order:
            return [mpz(j == exponent) for j in range(self.order)]
        root = self.y_power(exponent // 2)
        square = self.multiply(root, root)
        return self.times_y(square) if exponent % 2 else square

    def apply(self, element: Sequence[mpz]) -> mpz:
        """The linear map that sends y^k to A(k)."""
        return sum((c * a for c, a in zip(element, self.initial, strict=True)), mpz(0))

    def values(self, start: int = 0) -> Iterator[mpz]:
        """A(start), A(start + 1), … without end."""
        element = self.y_power(start)
        while True:
            yield self.apply(element)
            element = self.times_y(element)


def _packed_product(a: Sequence[mpz], b: Sequence[mpz]) -> list[mpz]:
    """Kronecker's substitution: multiply the polynomials' values at y = 2^width."""
    n = len(a)
    # Each coefficient of the product is a sum of at most n products, so below `half`.
    width = sum(max(c.bit_length() for c in element) for element in (a, b)) + n.bit_length() + 1
    half = mpz(1) << width - 1

    def packed(element: Sequence[mpz]) -> mpz:
        return pack([c + half for c in element], width) - pack([half] * n, width)

    left = packed(a)
    product = multiply(left, left if a is b else packed(b))
    return [c - half for c in unpack(product + pack([half] * (2 * n - 1), width), width)]


def geometric(first: int, ratio: int) -> Recurrence:
    """A(k) = first·ratio^k."""
    return Recurrence((-ratio, 1), (first,), mpq(abs(first)), mpq(abs(ratio)))


CONSTANT = geometric(1, 1)

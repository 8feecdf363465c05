"""Integer polynomials in the index k of a term."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise, repeat
from typing import NamedTuple

from gmpy2 import mpz

Polynomial = tuple[int, ...]
"""Coefficients, constant term first."""


def evaluate(polynomial: Sequence[int], k: int) -> int:
    value = 0
    for coefficient in reversed(polynomial):
        value = value * k + coefficient
    return value


def continued(values: Sequence[int], count: int) -> list[mpz]:
    """`count` values of the polynomial that begins with `values`, by finite differences."""
    differences = []
    while values:
        differences.append(mpz(values[0]))
        values = [after - before for before, after in pairwise(values)]
    column: Iterator[mpz] = repeat(differences.pop())
    for first in reversed(differences):
        column = accumulate(column, initial=first)
    return list(islice(column, count))


def shifted(polynomial: Sequence[int], steps: int) -> Polynomial:
    """The polynomial at k + steps."""
    result: Polynomial = ()
    for coefficient in reversed(polynomial):
        first, *rest = times_linear(result, 1, steps)
        result = (first + coefficient, *rest)
    return result


def times_linear(polynomial: Sequence[int], slope: int, offset: int) -> Polynomial:
    pairs = zip([*polynomial, 0], [0, *polynomial], strict=True)
    return tuple(offset * same + slope * lower for same, lower in pairs)


def over_linear(polynomial: Sequence[int], slope: int, offset: int) -> Polynomial | None:
    """The quotient by a factor whose coefficients are coprime, or None if there is a remainder."""
    quotient = [0]
    for coefficient in reversed(polynomial[1:]):
        quotient.append((coefficient - offset * quotient[-1]) // slope)
    found = tuple(reversed(quotient[1:]))
    return found if found and times_linear(found, slope, offset) == tuple(polynomial) else None


class Product(NamedTuple):
    """constant · Π (slope·k + offset), with each factor given as (slope, offset).

    Slopes are positive, and so is every factor at every index of its series.
    """

    constant: int
    factors: tuple[tuple[int, int], ...] = ()

    @property
    def degree(self) -> int:
        return len(self.factors)

    def bound(self, k: int) -> int:
        """A bound for its size at every index up to k."""
        return abs(self.at(k))

    def at(self, k: int) -> int:
        value = self.constant
        for slope, offset in self.factors:
            value *= slope * k + offset
        return value

    def expanded(self) -> Polynomial:
        coefficients: Polynomial = (self.constant,)
        for slope, offset in self.factors:
            coefficients = times_linear(coefficients, slope, offset)
        return coefficients

    def leading(self) -> int:
        return self.constant * math.prod(slope for slope, _ in self.factors)

    def log2_product(self, start: int, stop: int) -> float:
        """About log2 |Π self(k)| over start ≤ k < stop."""
        log = (stop - start) * math.log(abs(self.leading()))
        for slope, offset in self.factors:
            log += math.lgamma(stop + offset / slope) - math.lgamma(start + offset / slope)
        return log / math.log(2)

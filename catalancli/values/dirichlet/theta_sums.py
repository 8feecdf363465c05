"""Σ χ(n)·f(n) for the smooth, quickly falling kernels f of the method `theta`.

The n are taken in stretches. On each, a Taylor model stands for the kernel, and meets the
exact moments of χ. Proof: docs/proofs/l-values.md, "The kernels".
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, count, repeat
from operator import add, mul, rshift, sub
from typing import NamedTuple

from gmpy2 import mpq, mpz, pack, unpack

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.taylor import TaylorModel

STEEPNESS = 8
"""A stretch is narrowed until exp(−c·n²) changes by about exp(STEEPNESS) from its middle."""

_MOST_PACKED_BITS = 1 << 15


class Stretch(NamedTuple):
    """`width` integers from `first` on. At −1 ≤ u ≤ 1 it has y = (center + width·u)/2."""

    first: int
    width: int  # a power of two

    @property
    def center(self) -> int:
        return 2 * self.first + self.width - 1


def stretch_width(first: int, c: float, widest: int) -> int:
    """The widest that suits. It divides `first`, so stretches end on round numbers."""
    return min(
        first & -first, 1 << int(max(1, min(widest, STEEPNESS / (c * first)))).bit_length() - 1
    )


def stretches(start: int, stop: int, c: float, widest: int) -> Iterator[Stretch]:
    while start < stop:
        width = min(stretch_width(start, c, widest), 1 << (stop - start).bit_length() - 1)
        yield Stretch(start, width)
        start += width


def tail_integral(
    gauss: TaylorModel, stretch: Stretch, power: int, beyond: Ball, bits: int
) -> tuple[TaylorModel, Ball]:
    """F(y), the integral of s^power·exp(−c·s²) from y on, given its value `beyond` the stretch.

    Gives the model of F(y)/y₀^(power+1) with y₀ the middle, and F at the stretch's beginning.
    """
    width, center = stretch.width, stretch.center
    scale = mpq(center, 2) ** (power + 1)
    at_one = beyond.scaled(1 / scale, 2 * bits).in_units(-bits)
    model = gauss.times_power(width, center, power).integral_to_one(width, center, at_one)
    return model, Ball(model.at_minus_one(), model.error, -bits).scaled(scale, 2 * bits)


def moments(values: Sequence[int | mpz], value_bits: int, number: int) -> list[int | mpz]:
    """Σ value·(width·u)^j over a stretch, for at least so many j, where |value| < 2^value_bits."""
    half = len(values) // 2
    if not half:
        return [values[0]]
    # u and −u go together: their sum for the even j, and their difference for the odd.
    right, left, offsets = values[half:], values[half - 1 :: -1], range(1, len(values), 2)
    sides = (map(add, right, left), map(mul, map(sub, right, left), offsets))
    each = -(-number // 8) * 4
    slot = value_bits + 2 * each * half.bit_length() + 2
    if slot * each <= _MOST_PACKED_BITS:
        even, odd = (_packed_power_sums(side, half, each, slot) for side in sides)
    else:
        even, odd = (_power_sums(list(side), offsets, each) for side in sides)
    return [moment for pair in zip(even, odd, strict=True) for moment in pair]


def _power_sums(values: list[int | mpz], offsets: range, number: int) -> list[int | mpz]:
    """Σ value·offset^2j for j < number."""
    squares, found = [mpz(offset * offset) for offset in offsets], [sum(values)]
    while len(found) < number:
        values = list(map(mul, values, squares))
        found.append(sum(values))
    return found


def _packed_power_sums(
    values: Iterable[int | mpz], size: int, number: int, slot: int
) -> list[int | mpz]:
    """The moments in one pass, with the powers side by side in one integer."""
    rows, biases = _packed_powers(size, number, slot)
    bias = mpz(1) << slot - 1
    return [total - bias for total in unpack(sum(map(mul, values, rows), biases), slot)]


@lru_cache(maxsize=48)
def _packed_powers(size: int, number: int, slot: int) -> tuple[list[mpz], mpz]:
    squares = (mpz(offset * offset) for offset in range(1, 2 * size, 2))
    powers = (accumulate(repeat(square, number - 1), mul, initial=mpz(1)) for square in squares)
    return [pack(list(row), slot) for row in powers], pack([mpz(1) << slot - 1] * number, slot)


def weighted(model: TaylorModel, found: Sequence[int | mpz], width: int) -> mpz:
    """Σ value·polynomial(u) from the moments, less than a unit too low for each coefficient."""
    products = map(mul, model.coefficients, found)
    return sum(map(rshift, products, count(0, width.bit_length() - 1)), mpz(0))

"""From a ball to proved digits, by a scaled remainder tree.

The first half of the places of a fraction x are those of x cut short, and the second
half are those of frac(x·base^half). So the tree only multiplies. Every cut rounds
down, and each leaf checks that the accumulated error cannot carry into its digits
(docs/proofs/arithmetic.md, "Digits").
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby, repeat
from typing import NamedTuple

from gmpy2 import mpq, mpz

from catalancli.arithmetic.backend import (
    Sums,
    add,
    bit_fields,
    multiply,
    sums_of_products,
    take_digits,
)
from catalancli.arithmetic.ball import BOUND_BITS, ONE, Ball, WideBallError
from catalancli.arithmetic.newton import divide
from catalancli.scheduling.cores import independently

_LEAF_PLACES = 5000
# Nodes with fewer places than this in all share the transform of their power.
_BATCH_PLACES = 400_000


@dataclass(frozen=True, slots=True)
class Numeral:
    """A real number written out in some base."""

    negative: bool
    whole: str
    places: str

    def head(self) -> str:
        """Everything before the first place."""
        return f"{'-' * self.negative}{self.whole}."

    def __str__(self) -> str:
        return self.head() + self.places


def bits_for(places: int, base: int) -> int:
    """A number of bits b with 2^b ≥ base^places."""
    # The factor outweighs the rounding of the floats.
    return math.ceil(places * math.log2(base) * (1 + 2**-45))


def plus_half_a_place(ball: Ball, places: int, base: int) -> Ball:
    """The ball moved away from zero, so that truncating it rounds the original."""
    if ball.is_zero():
        return ball
    if ball.contains_zero():
        raise WideBallError("the sign is not known")
    spare = max(0, -ball.exp - bits_for(places, base)) + 2 * BOUND_BITS
    half = divide(ONE, Ball.exact(base).power(places, spare), spare).shifted(-1)
    return ball.add(half if ball.mid > 0 else -half, ball.mid.bit_length() + spare)


def expand(ball: Ball, places: int, base: int = 10) -> Numeral:
    """The places that all points of the ball share, truncated toward zero.

    Raises WideBallError if they do not share that many.
    """
    if ball.is_zero():
        return Numeral(False, "0", "0" * places)
    if ball.contains_zero():
        raise WideBallError("the sign is not known")
    needed = bits_for(places, base)
    guard = max(0, -ball.exp - needed) + BOUND_BITS
    size = abs(ball).in_units(-needed - guard)
    lowest = add(size.mid, mpz(size.rad), subtracts=True)
    whole, (fraction,) = lowest >> needed + guard, bit_fields((lowest, 0, needed + guard))
    tree, root = _Tree(base, guard, places), [_Node(fraction, places, 2 * size.rad)]
    del size, lowest, fraction
    return Numeral(ball.mid < 0, whole.digits(base), "".join(tree.convert(root, tree.height)))


def expand_exactly(value: mpq, places: int, base: int, nearest: bool) -> Numeral:
    """A rational's digits may end, and then no ball decides them."""
    scaled = (2 * abs(value) * mpz(base) ** places + nearest) // 2
    digits = scaled.digits(base).zfill(places + 1)
    return Numeral(value < 0, digits[:-places], digits[-places:])


def decimal_texts(mids: Sequence[mpz], error: int | mpz, bits: int, places: int) -> list[str]:
    """`expand` for many balls (mid ± error)·2^−bits, without its overhead where they are short."""
    if places > _LEAF_PLACES:
        return [str(expand(Ball(mid, error, -bits), places)) for mid in mids]
    scale = mpz(10) ** places
    scaled = [abs(mid) * scale for mid in mids]
    # If a ball reaches zero, its lower end gives a negative number.
    below, above = error * scale + 1, error * scale
    numbers = [size + above >> bits for size in scaled]
    if numbers != [size - below >> bits for size in scaled]:
        raise WideBallError("a run of equal digits hides the last place, or the sign")
    texts = map(str.zfill, map(mpz.digits, numbers), repeat(places + 1))
    unsigned = [f"{text[:-places]}.{text[-places:]}" for text in texts]
    return ["-" + text if mid < 0 else text for mid, text in zip(mids, unsigned, strict=True)]


class _Node(NamedTuple):
    """A fraction that owes some places, held in bits_for(places) + guard bits."""

    fraction: mpz
    places: int
    error: int | mpz  # what it lacks of the true fraction, in 2^−guard of its last place


class _Tree:
    """On level j, a left half has leaf_places·2^j places, so one power serves the level."""

    def __init__(self, base: int, guard: int, places: int) -> None:
        self.base, self.guard = base, guard
        self._bits = cache(lambda places: bits_for(places, base) + guard)
        self.twos = mpz(base).bit_scan1()
        self.height = ((places - 1) // _LEAF_PLACES).bit_length()
        self.leaf_places = -(-places >> self.height)
        # The base's factors of two only move the point.
        self.powers = [mpz(base >> self.twos) ** self.leaf_places]
        while len(self.powers) < self.height:
            self.powers.append(multiply(self.powers[-1], self.powers[-1]))

    def convert(self, nodes: list[_Node], height: int) -> list[str]:
        """The digits of the nodes, which it takes out of the list to free their memory."""
        while height and (
            len(nodes) == 1 or len(nodes) * self.leaf_places << height < _BATCH_PLACES
        ):
            height -= 1
            nodes[:] = self._halves(nodes, height)
        if not height:
            runs = groupby(nodes, lambda node: node.places)
            return [self._leaves(list(run), places) for places, run in runs]
        half = len(nodes) // 2
        first, second = (
            partial(self.convert, part, height) for part in (nodes[:half], nodes[half:])
        )
        nodes.clear()
        leading, trailing = independently(first, second)
        return leading + trailing

    def _halves(self, nodes: list[_Node], level: int) -> list[_Node]:
        first = self.leaf_places << level
        # Only the last node of a level can be short, and it may have nothing to split off.
        unsplit = [nodes.pop()] if nodes[-1].places <= first else []
        if not nodes:
            return unsplit
        lengths, first_bits = [self._bits(node.places) for node in nodes], self._bits(first)
        points = [length - self.twos * first for length in lengths]
        tails = bit_fields(*zip((node.fraction for node in nodes), repeat(0), points))
        products = sums_of_products([self.powers[level], *tails], _times_the_first(len(nodes)))
        del tails
        fields: list[tuple[mpz, int, int]] = []
        sizes: list[tuple[int, int | mpz]] = []
        for (fraction, places, error), length, point, product in zip(
            nodes, lengths, points, products, strict=True
        ):
            second = places - first
            second_bits = self._bits(second)
            fields += (
                (fraction, length - first_bits, first_bits),
                (product, point - second_bits, second_bits),
            )
            # The inherited error shrinks by base^second ≥ 2^second in the left half's units.
            sizes += (first, (error >> second) + 2), (second, error + 1)
        return [
            _Node(x, *size) for x, size in zip(bit_fields(*fields), sizes, strict=True)
        ] + unsplit

    def _leaves(self, nodes: list[_Node], places: int) -> str:
        padding = -self._bits(places) % 64
        point = self._bits(places) + padding
        padded = bit_fields(*((node.fraction, -padding, point) for node in nodes))
        text, rests = take_digits(padded, point, self.base, places)
        for node, rest in zip(nodes, rests, strict=True):
            if ((rest >> point - self.guard) + node.error) >> self.guard:
                raise WideBallError("a run of equal digits hides the last place")
        return text


@cache
def _times_the_first(count: int) -> Sums:
    return [[(0, i + 1)] for i in range(count)]


def conversion_products(precision: int) -> float:
    """The cost of `expand`, in full-size multiplications."""
    return 1 + 0.5 * max(0.0, math.log2(precision / _LEAF_PLACES))

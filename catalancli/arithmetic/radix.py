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
from itertools import repeat
from typing import NamedTuple

from gmpy2 import f_divmod_2exp, mpq, mpz

from catalancli.arithmetic import backend
from catalancli.arithmetic.backend import add, bit_fields, multiply
from catalancli.arithmetic.ball import BOUND_BITS, ONE, Ball, WideBallError
from catalancli.arithmetic.newton import divide
from catalancli.scheduling.cores import independently

ALPHABET = "0123456789abcdefghijklmnopqrstuvwxyz"

_LEAF_PLACES = 5000
# MAX_HEIGHT in kernel.h: some 5 ms of work, whose nodes share the transform of their power.
_KERNEL_HEIGHT = 6
_MOST_CUTS = 128  # a larger error holds the width of the ball, which concerns only the last leaf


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

    def is_zero(self) -> bool:
        return self.whole == "0" and not self.places.strip("0")

    def outward(self, base: int) -> "Numeral":
        """One unit of the last place further from zero."""
        return self._carried(1, ALPHABET[base - 1], "0")

    def inward(self, base: int) -> "Numeral":
        """One unit of the last place toward zero, or past it."""
        if self.is_zero():
            return Numeral(not self.negative, self.whole, self.places).outward(base)
        return self._carried(-1, "0", ALPHABET[base - 1])

    def _carried(self, step: int, passes: str, leaves: str) -> "Numeral":
        digits, point = f"0{self.whole}{self.places}", len(self.whole) + 1
        kept = digits.rstrip(passes)
        digits = (kept[:-1] + ALPHABET[int(kept[-1], 36) + step]).ljust(len(digits), leaves)
        return Numeral(self.negative, digits[:point].lstrip("0") or "0", digits[point:])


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
    pieces = tree.convert(root, tree.height)
    del tree
    return Numeral(ball.mid < 0, whole.digits(base), "".join(pieces))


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
    """The remainder tree. A left half on level j has leaf_places·2^j places, and so one power."""

    def __init__(self, base: int, guard: int, places: int) -> None:
        self.base, self.guard = base, guard
        self._bits = cache(lambda places: bits_for(places, base) + guard)
        self._scale = cache(lambda places: mpz(base) ** places)
        self.twos = mpz(base).bit_scan1()
        self.height = ((places - 1) // _LEAF_PLACES).bit_length()
        self.leaf_places = -(-places >> self.height)
        # The base's factors of two only move the point.
        self.powers = [mpz(base >> self.twos) ** self.leaf_places]
        while len(self.powers) < self.height:
            self.powers.append(multiply(self.powers[-1], self.powers[-1]))

    def convert(self, holder: list[_Node], height: int) -> list[str]:
        """The digits of a node, which it takes out of the list to free its memory."""
        fraction, places, error = holder.pop()
        while height and places <= self.leaf_places << height - 1:
            height -= 1  # the last node of a level can be short
        is_full = places == self.leaf_places << height
        # The kernel gives all the leaves of a node one bound.
        is_plain = is_full and height <= _KERNEL_HEIGHT and error < _MOST_CUTS
        if not height or (is_plain and backend.variant()):
            return [self._spelled(fraction, places, error, height)]

        first = self.leaf_places << height - 1
        second, length, point = places - first, self._bits(places), self._point(places, first)
        product = multiply(self.powers[height - 1], *bit_fields((fraction, 0, point)))
        left, right = bit_fields(
            (fraction, length - self._bits(first), self._bits(first)),
            (product, point - self._bits(second), self._bits(second)),
        )
        # The inherited error shrinks by base^second ≥ 2^second in the left half's units.
        halves = [_Node(left, first, (error >> second) + 2)], [_Node(right, second, error + 1)]
        del fraction, product, left, right
        calls = [partial(self.convert, half, height - 1) for half in halves]
        leading, trailing = (
            independently(*calls) if height > _KERNEL_HEIGHT else (c() for c in calls)
        )
        return leading + trailing

    def _point(self, places: int, first: int) -> int:
        """Where it is after a node is multiplied by the power for its first places."""
        return self._bits(places) - self.twos * first

    def _spelled(self, fraction: mpz, places: int, error: int | mpz, height: int) -> str:
        leaf = places >> height
        point = self._bits(leaf)
        if variant := backend.variant():
            levels = tuple(
                (self.powers[j], self._point(2 * leaf << j, leaf << j), self._bits(leaf << j))
                for j in reversed(range(height))
            )
            bits = self._bits(places)
            text, rest = backend.kernel.spell(variant, fraction, bits, levels, self.base, leaf)
            point += -point % 64
        else:
            whole, rest = f_divmod_2exp(fraction * self._scale(leaf), point)
            text = whole.digits(self.base).zfill(leaf)
        if ((rest >> point - self.guard) + error + 2 * height) >> self.guard:
            raise WideBallError("a run of equal digits hides the last place")
        return text


def conversion_products(precision: int) -> float:
    """The cost of `expand`, in full-size multiplications."""
    return 1 + 0.5 * max(0.0, math.log2(precision / _LEAF_PLACES))

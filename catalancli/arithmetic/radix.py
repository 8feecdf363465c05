"""From a ball to proved digits, by a scaled remainder tree.

The first half of the places of a fraction x are those of x cut short, and the second
half are those of frac(x·base^half). So the tree only multiplies. Every cut rounds
down, and each leaf checks that the accumulated error cannot carry into its digits
(docs/error-budget.md, "Digits").
"""

import math
from dataclasses import dataclass
from functools import partial

from gmpy2 import f_mod_2exp, mpz

from catalancli.arithmetic.backend import multiply, power
from catalancli.arithmetic.ball import BOUND_BITS, ONE, Ball, WideBallError
from catalancli.arithmetic.cores import both
from catalancli.arithmetic.newton import divide

_LEAF_PLACES = 4000
_FORK_PLACES = 100_000


@dataclass(frozen=True, slots=True)
class Expansion:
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


def expand(ball: Ball, places: int, base: int = 10) -> Expansion:
    """The places that all points of the ball share, truncated toward zero.

    Raises WideBallError if they do not share that many.
    """
    if ball.is_zero():
        return Expansion(False, "0", "0" * places)
    if ball.contains_zero():
        raise WideBallError("the sign is not known")
    needed = bits_for(places, base)
    guard = max(0, -ball.exp - needed) + BOUND_BITS
    size = abs(ball).in_units(-needed - guard)
    lowest = size.mid - size.rad
    tree = _Tree(base, guard)
    leaves = tree.convert(f_mod_2exp(lowest, needed + guard), places, 2 * size.rad)
    return Expansion(ball.mid < 0, (lowest >> needed + guard).digits(base), "".join(leaves))


class _Tree:
    """A fraction with n places to give is held in bits_for(n) + guard bits.

    `error` bounds what it lacks of the true fraction, in 2^−guard of its last place.
    """

    def __init__(self, base: int, guard: int) -> None:
        self.base, self.guard = base, guard
        self.twos = mpz(base).bit_scan1() or 0
        self.odd = base >> self.twos
        # Halving leaves at most two lengths on each level, so few powers serve the tree.
        self.powers: dict[int, mpz] = {}

    def _odd_power(self, exponent: int) -> mpz:
        if exponent not in self.powers:
            if exponent <= _LEAF_PLACES:
                self.powers[exponent] = power(self.odd, exponent)
            else:
                root = self._odd_power(exponent // 2)
                self.powers[exponent] = multiply(root, root) * self.odd ** (exponent % 2)
        return self.powers[exponent]

    def _bits(self, places: int) -> int:
        return bits_for(places, self.base) + self.guard

    def convert(self, fraction: mpz, places: int, error: int | mpz) -> list[str]:
        if places <= _LEAF_PLACES:
            return [self._leaf(fraction, places, error)]
        first, second = places // 2, places - places // 2
        bits = self._bits(places)
        point = bits - self.twos * first
        right = multiply(f_mod_2exp(fraction, point), self._odd_power(first))
        right = f_mod_2exp(right, point)
        right = Ball(right).in_units(point - self._bits(second)).mid
        left = fraction >> bits - self._bits(first)
        # The inherited error shrinks by base^second ≥ 2^second in the left half's units.
        leading, trailing = both(
            partial(self.convert, left, first, (error >> second) + 2),
            partial(self.convert, right, second, error + 1),
            fork=places > _FORK_PLACES,
        )
        return leading + trailing

    def _leaf(self, fraction: mpz, places: int, error: int | mpz) -> str:
        point = self._bits(places) - self.twos * places
        scaled = fraction * self._odd_power(places)
        digits = scaled >> point
        if (scaled + (error << point - self.guard)) >> point != digits:
            raise WideBallError("a run of equal digits hides the last place")
        return digits.digits(self.base).zfill(places)


def conversion_products(precision: int) -> float:
    """The cost of `expand`, in full-size multiplications."""
    return 1 + 0.5 * max(0.0, math.log2(precision / _LEAF_PLACES))

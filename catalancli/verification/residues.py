"""Comparing written digits with a ball modulo a prime, without a radix conversion.

It takes one power, one long product and a linear pass over the digits, and shares
nothing with the remainder tree. Proof: docs/proofs/arithmetic.md, "The check of the digits".
"""

from bisect import bisect_left
from typing import NamedTuple

from gmpy2 import f_mod_2exp, mpq, mpz

from catalancli.arithmetic.backend import multiply, power
from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.radix import Numeral
from catalancli.digits.hashes import remainder

# A safe prime, so that no two places have the same weight in any base.
PRIME = 2**64 - 1469

RESIDUE_PRODUCTS = 3
"""The cost of both residues, in full-size multiplications."""


class Residue(NamedTuple):
    """The sign of x, and floor(|x|·base^places) modulo the prime."""

    negative: bool
    remainder: mpz


def residue_of_digits(number: Numeral, base: int) -> Residue:
    return Residue(number.negative, remainder(number, base, PRIME))


def residue_of_ball(ball: Ball, places: int, base: int) -> Residue:
    """The residue of its points. Raises WideBallError unless they share their sign and places."""
    if ball.is_zero():
        return Residue(False, mpz(0))
    if ball.contains_zero():
        raise WideBallError("the sign is not known")
    twos = mpz(base).bit_scan1() or 0
    odd = base >> twos
    size = abs(ball).shifted(twos * places)
    size = size.in_units(min(size.exp, -1))
    lowest, point, scale = size.mid - size.rad, -size.exp, power(odd, places)
    fraction = f_mod_2exp(multiply(f_mod_2exp(lowest, point), scale), point)
    if (fraction + 2 * size.rad * scale) >> point:
        raise WideBallError("a run of equal digits hides the last place")
    # lowest·scale = digits·2^point + fraction. The left side is redone modulo the
    # prime, so that a fault in the long product shows as well.
    shifted = lowest % PRIME * pow(odd, places, PRIME) - fraction % PRIME
    return Residue(ball.mid < 0, shifted * pow(2, -point, PRIME) % PRIME)


def residue_of_rational(value: mpq, places: int, base: int, nearest: bool) -> Residue:
    """floor(a/b) modulo the prime needs a only modulo b times the prime."""
    below = 2 * value.denominator
    scale = pow(mpz(base), places, below * PRIME)
    above = 2 * abs(value.numerator) * scale + nearest * value.denominator
    return Residue(value < 0, above // below % PRIME)


def first_wrong_place(number: Numeral, ball: Ball, base: int) -> int:
    """The first place that differs from the ball's center, or 0 for the sign or whole part."""

    def differs(places: int) -> bool:
        prefix = Numeral(number.negative, number.whole, number.places[:places])
        return residue_of_digits(prefix, base) != residue_of_ball(ball.center(), places, base)

    return bisect_left(range(len(number.places)), True, key=differs)

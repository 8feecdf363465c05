"""From gmpy2's rationals to the standard library's."""

from fractions import Fraction
from numbers import Rational
from typing import NamedTuple, cast

from gmpy2 import mpq


@Rational.register
class _LowestTerms(NamedTuple):
    """Fraction takes these as they are. Its own gcd would be quadratic in the digits."""

    numerator: int
    denominator: int


def as_fraction(number: mpq) -> Fraction:
    return Fraction(cast(Rational, _LowestTerms(int(number.numerator), int(number.denominator))))

"""Real balls: a midpoint with a radius that provably contains the true value.

Every operation returns a ball that contains the exact result for all points of its
operands (docs/proofs/arithmetic.md, "Balls"). `precision` counts the bits kept in the
midpoint: too few give a wide ball, never a wrong one.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from gmpy2 import mpq, mpz

from catalancli.arithmetic.backend import add, multiply, scale, shift_left, shift_right

if TYPE_CHECKING:
    from flint import arb

Rational: TypeAlias = int | mpz | mpq

BOUND_BITS = 64
"""The precision of quantities that only bound an error."""

_RADIUS_BITS = 32
_SHORT_BITS = 4096


class WideBallError(ArithmeticError):
    """A ball reaches outside the domain of a function. More precision cures it."""


@dataclass(slots=True)
class Ball:
    """The interval (mid ± rad)·2^exp. Treat it as immutable."""

    mid: mpz
    rad: int | mpz = 0
    exp: int = 0

    @staticmethod
    def exact(integer: int | mpz) -> "Ball":
        return Ball(mpz(integer))

    @staticmethod
    def rational(value: Rational, precision: int) -> "Ball":
        return ONE.scaled(value, precision)

    def __neg__(self) -> "Ball":
        return Ball(-self.mid, self.rad, self.exp)

    def __abs__(self) -> "Ball":
        return -self if self.mid < 0 else self

    def __contains__(self, value: Rational) -> bool:
        return self.lower() <= value <= self.upper()

    def lower(self) -> mpq:
        return (self.mid - self.rad) * mpq(2) ** self.exp

    def upper(self) -> mpq:
        return (self.mid + self.rad) * mpq(2) ** self.exp

    def to_arb(self) -> "arb":
        """A ball of FLINT that holds this one, whatever FLINT's precision is."""
        from flint import arb

        return arb((int(self.mid), self.exp), (int(self.rad), self.exp))

    def is_zero(self) -> bool:
        return not (self.mid or self.rad)

    def contains_zero(self) -> bool:
        return -self.rad <= self.mid <= self.rad

    def magnitude(self) -> int:
        """An m with |x| < 2^m throughout the ball."""
        return self.exp + max(self.mid.bit_length(), self.rad.bit_length()) + bool(self.rad)

    def center(self) -> "Ball":
        return Ball(self.mid, 0, self.exp)

    def deviation(self) -> "Ball":
        """The ball minus its center."""
        return Ball(mpz(0), self.rad, self.exp)

    def symmetric(self) -> "Ball":
        """A ball around zero that contains this one."""
        short = self.rounded(BOUND_BITS)
        return Ball(mpz(0), abs(short.mid) + short.rad, short.exp)

    def shifted(self, bits: int) -> "Ball":
        """The ball times 2^bits."""
        return Ball(self.mid, self.rad, self.exp + bits)

    def in_units(self, exp: int) -> "Ball":
        """The ball with the given exponent."""
        shift = exp - self.exp
        if shift == 0:
            return self
        if shift < 0:
            return Ball(shift_left(self.mid, -shift), self.rad << -shift, exp)
        # The radius is rounded up, and the midpoint moves by less than a unit.
        return Ball(shift_right(self.mid, shift), 1 - (-self.rad >> shift), exp)

    def rounded(self, precision: int) -> "Ball":
        """The ball without the bits past `precision` and those that the radius swamps."""
        shift = max(self.mid.bit_length() - precision, self.rad.bit_length() - _RADIUS_BITS)
        return self.in_units(self.exp + shift) if shift > 0 else self

    def add(self, other: "Ball", precision: int, *, subtracts: bool = False) -> "Ball":
        if other.is_zero():
            return self.rounded(precision)
        if self.is_zero():
            return (-other if subtracts else other).rounded(precision)
        top = max(self.magnitude(), other.magnitude())
        exp = max(min(self.exp, other.exp), top - precision - 4)
        a, b = self.in_units(exp), other.in_units(exp)
        return Ball(add(a.mid, b.mid, subtracts=subtracts), a.rad + b.rad, exp).rounded(precision)

    def sub(self, other: "Ball", precision: int) -> "Ball":
        return self.add(other, precision, subtracts=True)

    def mul(self, other: "Ball", precision: int) -> "Ball":
        a = self.rounded(precision + BOUND_BITS)
        b = a if other is self else other.rounded(precision + BOUND_BITS)
        return product_around(multiply(a.mid, b.mid), a, b, precision)

    def scaled(self, factor: Rational, precision: int) -> "Ball":
        """The ball times a rational whose denominator is short."""
        numerator, denominator = factor.numerator, factor.denominator
        mid, rad = scale(self.mid, numerator), self.rad * abs(numerator)
        if denominator == 1 or not (mid or rad):
            return Ball(mid, rad, self.exp).rounded(precision)
        room = _RADIUS_BITS - rad.bit_length() if rad else precision - mid.bit_length()
        shift = max(0, room + denominator.bit_length())
        radius = 1 - (-rad << shift) // denominator
        twos = min(shift, (denominator & -denominator).bit_length() - 1)  # a shift is shared
        mid = scale(shift_left(mid, shift - twos), denominator >> twos, divides=True)
        return Ball(mid, radius, self.exp - shift).rounded(precision)

    def power(self, exponent: int, precision: int) -> "Ball":
        """The ball to a power that is not negative."""
        result = ONE
        for bit in bin(exponent)[2:]:
            result = result.mul(result, precision)
            if bit == "1":
                result = result.mul(self, precision)
        return result


ZERO = Ball(mpz(0))
ONE = Ball(mpz(1))


def product_around(mid: mpz, a: Ball, b: Ball, precision: int) -> Ball:
    """The ball a·b, given the product of the midpoints."""
    exp = a.exp + b.exp
    shift = mid.bit_length() - precision
    if shift < _SHORT_BITS:
        rad = abs(a.mid) * b.rad + (abs(b.mid) + b.rad) * a.rad
        return Ball(mid, rad, exp).rounded(precision)
    # The same radius, from the leading bits alone.
    errors = ((a.mid, b.rad), (b.mid, a.rad), (a.rad, b.rad))
    rad = 1 + sum(_product_bound(x, y, shift) for x, y in errors)
    return Ball(shift_right(mid, shift), rad, exp + shift).rounded(precision)


def _product_bound(long: int | mpz, radius: int | mpz, shift: int) -> int | mpz:
    """An integer that is at least |long|·radius / 2^shift."""
    dropped = max(0, min(shift, long.bit_length() - BOUND_BITS))
    return -(-(abs(long >> dropped) + 1) * radius >> (shift - dropped))

"""What `catalancli.compute` returns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import gmpy2
from gmpy2 import mpc, mpfr, mpq, mpz

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.fractions import as_fraction
from catalancli.arithmetic.radix import Numeral
from catalancli.errors import CannotRunError, InputError
from catalancli.jobs.proving import Proved

_SHOWN_PLACES = 50


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """Proved digits, and how they were found. `str()` gives what the command prints.

    Two results are equal if they have the same digits in the same base.

    Attributes:
        digits: the number of places after the point.
        base: the base in which they are written.
        method: the name of the formula that gave them.
        terms: the terms of that formula's series, together.
        seconds: the time that the computation took.
        backend: who multiplied: a variant of the kernel, or gmpy2.
        verified_by: the name of the second formula, if one confirmed the digits.
    """

    digits: int
    base: int
    method: str
    terms: int
    seconds: float
    backend: str
    _proved: Proved
    verified_by: str | None = None
    _is_rounded: bool = False
    _exact: mpq | None = None

    @property
    def real(self) -> str:
        """The digits of the real part."""
        return str(self._proved.numerals[0])

    @property
    def value(self) -> str:
        """The same as `real`, under the name that the JSON format gives it."""
        return self.real

    @property
    def imaginary(self) -> str | None:
        """The digits of the imaginary part, or None for a real value."""
        parts = self._proved.numerals
        return str(parts[1]) if len(parts) > 1 else None

    @property
    def imag(self) -> str:
        """The digits of the imaginary part, which are zeros for a real value."""
        return self.imaginary or "0." + "0" * self.digits

    def interval(self) -> tuple[tuple[Fraction, Fraction], ...]:
        """For the real part and any imaginary part, two ends between which it provably lies."""
        balls = self._proved.balls
        return tuple((as_fraction(ball.lower()), as_fraction(ball.upper())) for ball in balls)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return NotImplemented
        return (self.base, self._proved.numerals) == (other.base, other._proved.numerals)

    def __hash__(self) -> int:
        return hash((self.base, self._proved.numerals))

    def __str__(self) -> str:
        return "\n".join(map(str, self._proved.numerals))

    def __repr__(self) -> str:
        heads = (
            part.head() + part.places[:_SHOWN_PLACES] + "..." * (self.digits > _SHOWN_PLACES)
            for part in self._proved.numerals
        )
        return f"<Result {', '.join(heads)} ({self.digits:,} places by {self.method})>"

    def __format__(self, spec: str) -> str:
        """`.20f` gives 20 of the places, truncated or rounded as all of them are."""
        if not (found := re.fullmatch(r"(.?[<>^])?([-+ ]?)([1-9]\d*)?(?:\.(\d+))?[fF]?", spec)):
            raise InputError(f"a result takes a format such as '.20f' or '>30.20f', not {spec!r}")
        align, sign, width, count = found.groups("")
        if (places := int(count or self.digits)) > self.digits:
            raise InputError(f"only {self.digits:,} places are proved; compute {places:,} of them")
        texts = (str(part).rstrip(".") for part in self._shortened(places))
        signed = (text if text[0] == "-" else sign.strip("-") + text for text in texts)
        return "\n".join(format(text, (align or ">") + width) for text in signed)

    def _shortened(self, places: int) -> Iterator[Numeral]:
        for ball, part in zip(self._proved.balls, self._proved.numerals, strict=True):
            short = replace(part, places=part.places[:places])
            is_up = self._is_rounded and places < self.digits and self._is_past_half(ball, short)
            yield short.outward(self.base) if is_up else short

    def _is_past_half(self, ball: Ball, short: Numeral) -> bool:
        """Whether the value rounds outward from these places. Its rounded digits cannot tell."""
        below, size = mpz(short.whole + short.places, self.base), abs(ball)
        half = mpq(2 * below + 1, 2 * mpz(self.base) ** len(short.places))
        if self._exact is not None:
            return abs(self._exact) >= half
        if size.lower() < half <= size.upper():
            raise CannotRunError("the value is too near halfway to round; compute more places")
        return size.lower() >= half

    def __float__(self) -> float:
        return float(_to_mpfr(self._real_ball().rounded(128)))

    def __complex__(self) -> complex:
        return complex(*(float(_to_mpfr(ball.rounded(128))) for ball in self._proved.balls))

    def to_mpfr(self) -> mpfr:
        """A real value with all its digits, whatever the precision of gmpy2's context."""
        return _to_mpfr(self._real_ball())

    def to_mpc(self) -> mpc:
        """Any value with all its digits, as a `gmpy2.mpc`."""
        real, imag = [*map(_to_mpfr, self._proved.balls), mpfr(0)][:2]
        return mpc(real, imag, precision=(real.precision, imag.precision))

    def to_arb(self) -> Any:
        """A `flint.arb` that provably holds the value, or an `acb` if it is complex."""
        from flint import acb

        parts = [ball.to_arb() for ball in self._proved.balls]
        return acb(*parts) if len(parts) > 1 else parts[0]

    def to_mpmath(self) -> Any:
        """An `mpmath.mpf`, or `mpc` if complex, with all its digits whatever `mp.dps` is."""
        import mpmath

        balls = self._proved.balls
        with mpmath.workprec(max(2, *(ball.mid.bit_length() for ball in balls))):
            parts = [mpmath.mpf((int(ball.mid), ball.exp)) for ball in balls]
            return mpmath.mpc(*parts) if len(parts) > 1 else parts[0]

    def __mpfr__(self) -> mpfr:
        return self.to_mpfr()

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        return self.to_mpmath()

    def _real_ball(self) -> Ball:
        if len(self._proved.balls) > 1:
            raise TypeError("the value is complex; use to_mpc(), to_mpmath() or complex()")
        return self._proved.balls[0]


def _to_mpfr(ball: Ball) -> mpfr:
    # By way of a rational, since the midpoint alone can overflow MPFR's exponent.
    exact = mpq(ball.mid << max(0, ball.exp), mpz(1) << max(0, -ball.exp))
    with gmpy2.context():
        return mpfr(exact, max(2, ball.mid.bit_length()))

"""The number to identify, as people paste it."""

import math
import re
from typing import NamedTuple

from gmpy2 import mpq, mpz

from catalancli.errors import InputError, option
from catalancli.spelling import abridged, printable

MOST_DIGITS = 1000
"""Only so many significant digits are looked at."""

TOLERANCE = 10
"""A name must come within so many units of the last place, which is uncertain."""

_NUMBER = re.compile(
    r"([-+]?)(?=\.?\d)(\d*+)(?:\.(?!\.)(\d*+))?+(?:\.\.\.)?+"
    r"(?:(?:[eEdD]|\*\^|[*x×]10\^)([-+]?\d{1,9}+))?+(?:\.\.\.)?+",
    re.ASCII,
)
_PLAIN = str.maketrans({"\N{MINUS SIGN}": "-", "…": "...", "\\": None, "_": None, "\ufeff": None})


class Target(NamedTuple):
    """The number is near digits·10^exponent."""

    digits: mpz
    exponent: int

    @property
    def length(self) -> int:
        return len(abs(self.digits).digits())

    @property
    def unit(self) -> mpq:
        return mpq(10) ** self.exponent

    @property
    def value(self) -> mpq:
        return self.digits * self.unit

    def evidence(self) -> float:
        """The digits of agreement, for a name that is within half a unit of the last place."""
        return math.log10(int(abs(self.digits)))

    def shortened(self, length: int) -> "Target":
        dropped = max(0, self.length - length)
        return Target(self.digits // mpz(10) ** dropped, self.exponent + dropped)


def read_target(text: str) -> Target:
    """A decimal number, perhaps with an exponent. Blanks and line ends may part its digits."""
    if not (number := _NUMBER.fullmatch("".join(text.translate(_PLAIN).split()))):
        shown = printable(abridged(text[:200], 60))
        raise InputError(
            f"{shown!r} is not one real number; write its digits like 2.029883212819307 or "
            f"-1.25e-3, or give an expression with {option('expr')}"
        )
    sign, whole, places, exponent = number.groups("")
    if not (digits := (whole + places).lstrip("0")):
        raise InputError("the number has no digit but 0, so there is nothing to identify")
    last = int(exponent or 0) - len(places) + max(0, len(digits) - MOST_DIGITS)
    return Target(mpz(sign.strip("+") + digits[:MOST_DIGITS], 10), last)

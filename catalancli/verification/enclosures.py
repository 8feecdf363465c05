"""Holding a ball or a pair of bounds against the true digits, in exact integers."""

from gmpy2 import mpz

from catalancli.arithmetic.radix import ALPHABET, Numeral
from catalancli.errors import InputError
from catalancli.verification.comparison import Finding, Mismatch, compare_places, first_difference
from catalancli.verification.reading.claims import WrittenNumber


def compare(number: WrittenNumber, value: Numeral, base: int, is_exact: bool) -> Finding:
    """Check digits or an enclosure. `value` must reach past its `last_place`."""
    if number.is_an_enclosure():
        return _compare_bounds(number, value, base, is_exact)
    return compare_places(number, value, base)


def _compare_bounds(number: WrittenNumber, value: Numeral, base: int, is_exact: bool) -> Finding:
    """lower ≤ |value| ≤ upper, in units of the last place. A negative value mirrors the bounds."""
    places, line = len(value.places), number.line_of(0)

    def units(x: WrittenNumber) -> mpz:
        if x.digits.strip(ALPHABET[:base]):
            raise InputError(f"line {line}: the bounds are not in base {base}")
        size = mpz(x.digits, base) * mpz(base) ** (places - x.places())
        return -size if x.negative else size

    first, radius = units(number), units(number.radius) if number.radius else 0
    lower, upper = first - radius, units(number.upper) if number.upper else first + radius
    if number.negated != value.negative:
        lower, upper = -upper, -lower
    last, size = max(0, number.places()), mpz(value.whole + value.places, base)
    if size == upper and not is_exact:
        raise InputError(f"line {line}: the value is too near a bound to tell on which side it is")
    if lower <= size <= upper:
        return Finding(0, last, encloses=True)
    end = lower if size < lower else upper
    ours, theirs = (abs(x).digits(base).zfill(len(value.whole) + places) for x in (size, end))
    index = first_difference(theirs, ours) if end >= 0 and len(ours) == len(theirs) else 0
    place = max(1, (index or 0) + 1 - len(value.whole))
    side = "above" if (size < lower) != value.negative else "below"
    wrong = Mismatch(place, theirs[place - 1 - places], ours[place - 1 - places], line, side)
    return Finding(0, last, wrong, encloses=True)

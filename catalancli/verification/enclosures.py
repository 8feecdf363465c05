"""Holding a ball or a pair of bounds against the true digits, in exact integers."""

from gmpy2 import mpz

from catalancli.arithmetic.radix import ALPHABET, Numeral
from catalancli.errors import InputError
from catalancli.verification.comparison import Finding, Mismatch, compare_places, first_difference
from catalancli.verification.reading.claims import WrittenNumber


def compare(number: WrittenNumber, value: Numeral, base: int, is_exact: bool) -> Finding:
    """Any number of a file. `value` reaches some way past its `last_place`, or `is_exact`."""
    if number.is_an_enclosure():
        return _compare_bounds(number, value, base, is_exact)
    return compare_places(number, value, base)


def _compare_bounds(number: WrittenNumber, value: Numeral, base: int, is_exact: bool) -> Finding:
    """In units of the value's last place, and with its sign taken for plus."""
    places, line = len(value.places), number.line_of(0)

    def units(x: WrittenNumber) -> mpz:
        if x.digits.strip(ALPHABET[:base]):
            raise InputError(f"line {line}: the bounds are not in base {base}")
        size = mpz(x.digits, base) * mpz(base) ** (places + (x.point or 0) - len(x.digits))
        return -size if x.negative else size

    lower, radius = units(number), units(number.radius) if number.radius else 0
    lower, upper = lower - radius, units(number.upper) if number.upper else lower + radius
    if number.negated != value.negative:
        lower, upper = -upper, -lower
    last, size = (
        max(0, len(number.digits) - (number.point or 0)),
        mpz(value.whole + value.places, base),
    )
    if size == upper and not is_exact:
        raise InputError(f"line {line}: the value is too near a bound to tell on which side it is")
    if lower <= size <= upper:
        return Finding(0, last, None, False, (), encloses=True)
    end = lower if size < lower else upper
    ours, theirs = (abs(x).digits(base).zfill(len(value.whole) + places) for x in (size, end))
    is_alike = end >= 0 and len(ours) == len(theirs)
    place = (
        max(1, (first_difference(theirs, ours, 0) or 0) + 1 - len(value.whole)) if is_alike else 1
    )
    side = "above" if (size < lower) != value.negative else "below"
    wrong = Mismatch(place, theirs[place - 1 - places], ours[place - 1 - places], 0, line, side)
    return Finding(0, last, wrong, False, (), encloses=True)

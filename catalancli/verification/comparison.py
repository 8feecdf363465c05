"""Holding the places of one number against the true digits."""

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from catalancli.arithmetic.radix import ALPHABET, Numeral
from catalancli.digits.layouts import oeis_offset
from catalancli.verification.reading.claims import WrittenNumber

WINDOW = 256
"""The places past a claim that decide it, and the leading digits by which it is recognised."""

_MISMATCH_BITS, _ALIGNED = 3, 64
_BLOCK = 1 << 16


class Mismatch(NamedTuple):
    """If the sign or the whole part is wrong, `place` is 1 and the texts end in a point."""

    place: int
    found: str
    expected: str
    digit: int  # the index among the number's digits
    line: int = 0  # 0 where the file has no lines
    label: str = ""  # what a line sums up from `place` on, or on which side of the value bounds lie


class Finding(NamedTuple):
    """The file holds the places after `skipped`, up to `last`."""

    skipped: int
    last: int
    mismatch: Mismatch | None
    rounded: bool
    notes: tuple[str, ...]
    encloses: bool = False  # whether it gives bounds, to so many places


def evidence(found: str, expected: str, base: int) -> float:
    """The most bits by which any prefix of `found` agrees better than by chance."""
    pairs = zip(found[:_ALIGNED], expected, strict=False)
    gains = (math.log2(base) if ours == theirs else -_MISMATCH_BITS for ours, theirs in pairs)
    return max(accumulate(gains, initial=0.0))


def last_place(number: WrittenNumber, leading: Numeral) -> int:
    """The furthest place that the number may reach. `leading` begins the value."""
    numbers = filter(None, (number, number.radius, number.upper))
    return max(0, *(len(x.digits) - point for x in numbers for point in _points(x, leading)))


def compare_places(number: WrittenNumber, value: Numeral, base: int) -> Finding:
    """`value` reaches some way past `last_place`, which decides the rounding."""
    findings = []
    for point in dict.fromkeys(_points(number, value)):
        finding = _compare_at(number, point, value, base)
        if finding.mismatch is None:
            return finding
        start = len(value.whole) - point
        ours = (value.whole + value.places[: max(0, start) + 100])[max(0, start) :]
        findings.append((evidence(number.digits, ours, base), finding))
    finding = max(findings, key=lambda pair: pair[0])[1]
    assert finding.mismatch
    # Counting lines takes a pass over the file, so it waits until the mismatch is final.
    line = number.line_of(finding.mismatch.digit)
    return finding._replace(mismatch=finding.mismatch._replace(line=line))


def _points(number: WrittenNumber, value: Numeral) -> Iterator[int]:
    """Where the point may stand among the digits, the likeliest first."""
    if number.point is not None or number.skipped:
        yield -(number.skipped or 0) if number.point is None else number.point
        return
    offset = oeis_offset(value)
    if number.index is not None and number.index >= offset:
        yield 2 * offset - number.index
        if number.index > 1:
            return
    # Digits with no point start at the first place, the whole part or the first that is not 0.
    yield from (0, len(value.whole), offset)


def _compare_at(number: WrittenNumber, point: int, value: Numeral, base: int) -> Finding:
    pointed = number.point is not None
    digits, last = number.digits, max(0, len(number.digits) - point)
    places = "0" * (-point * pointed) + digits[max(0, point) :]
    skipped = 0 if pointed else max(0, -point)
    whole = digits[: max(0, point)].ljust(point, "0").lstrip("0") or "0"
    shows_its_whole = pointed or point > 0

    def mismatch(whole_part: str, expected: str) -> Mismatch | None:
        negative = value.negative if number.negative is None else number.negative
        # A number that shows only zeros need not show a sign.
        wrong_sign = negative != value.negative and digits.strip("0")
        if wrong_sign or (shows_its_whole and whole != whole_part):
            head = f"{'-' * negative}{(whole if shows_its_whole else whole_part)[:20]}."
            return Mismatch(skipped + 1, head, value.head(), 0)
        index = first_difference(places, expected, skipped)
        if index is None:
            return None
        place = skipped + index + 1
        return Mismatch(place, places[index], expected[place - 1], max(0, point + place - 1))

    wrong = mismatch(value.whole, value.places)
    rounded = False
    if wrong and _rounds_up(value.places[last : last + WINDOW], base):
        raised = Numeral(value.negative, value.whole, value.places[:last]).outward(base)
        rounded = mismatch(raised.whole, raised.places) is None
    notes = tuple(_notes(number, point, value))
    if not value.places[:skipped].strip("0") and value.whole == "0":
        skipped = 0
    return Finding(skipped, last, None if rounded else wrong, rounded, notes)


def _notes(number: WrittenNumber, point: int, value: Numeral) -> Iterator[str]:
    if number.negative is None and value.negative:
        yield "the value is negative, and the file shows no sign"
    offset = oeis_offset(value)
    if number.index is not None and number.index != (due := 2 * offset - point):
        yield f"the indices start at {number.index}, where the OEIS would have {due}"


def wrong_place(places: str, value: Numeral, skipped: int, line: int = 0) -> Mismatch | None:
    """For places whose position is known, and that are never rounded."""
    index = first_difference(places, value.places, skipped)
    if index is None:
        return None
    return Mismatch(skipped + index + 1, places[index], value.places[skipped + index], index, line)


def first_difference(found: str, expected: str, skipped: int) -> int | None:
    for start in range(0, len(found), _BLOCK):
        block = found[start : start + _BLOCK]
        ours = expected[skipped + start : skipped + start + len(block)]
        if block != ours:
            return start + next(i for i, digit in enumerate(block) if digit != ours[i])
    return None


def _rounds_up(beyond: str, base: int) -> bool:
    """Whether the places beyond the last make up half a place or more."""
    half = ALPHABET[base // 2]
    return beyond >= (half * len(beyond) if base % 2 else half)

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
_BATCH = 1 << 16


class Mismatch(NamedTuple):
    """Where a file is wrong. For a wrong sign or whole part, the texts end in a point."""

    place: int
    found: str
    expected: str
    line: int = 0  # 0 where the file has no lines
    about: str = ""  # what is wrong if it is no digit, such as a hash; or the side of wrong bounds

    def is_before_the_point(self) -> bool:
        return self.found.endswith(".")


class Finding(NamedTuple):
    """How one number fared. It has the places after `skipped`, up to `last`."""

    skipped: int
    last: int
    mismatch: Mismatch | None = None
    rounded: bool = False
    notes: tuple[str, ...] = ()
    encloses: bool = False  # whether it gives bounds, to so many places


def numeral_of(text: str) -> Numeral:
    """The inverse of `str`, for the digits in the rows of our tables."""
    return Numeral(text[0] == "-", *text.lstrip("-").split("."))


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
    """A number that is no enclosure. `value` must reach past `last_place`, for the rounding."""
    findings = []
    for point in dict.fromkeys(_points(number, value)):
        finding = _compare_at(number, point, value, base)
        if finding.mismatch is None:
            return finding
        start = len(value.whole) - point
        ours = (value.whole + value.places[: max(0, start) + 100])[max(0, start) :]
        findings.append((evidence(number.digits, ours, base), point, finding))
    _, point, finding = max(findings, key=lambda scored: scored[0])
    wrong = finding.mismatch
    assert wrong
    # Counting lines takes a pass over the file, so it waits until the mismatch is final.
    line = number.line_of(0 if wrong.is_before_the_point() else max(0, point + wrong.place - 1))
    return finding._replace(mismatch=wrong._replace(line=line))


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

    def mismatch(true: Numeral) -> Mismatch | None:
        negative = value.negative if number.negative is None else number.negative
        # A number that shows only zeros need not show a sign.
        wrong_sign = negative != value.negative and digits.strip("0")
        if wrong_sign or (shows_its_whole and whole != true.whole):
            head = f"{'-' * negative}{(whole if shows_its_whole else true.whole)[:20]}."
            return Mismatch(skipped + 1, head, value.head())
        return wrong_place(places, true.places, skipped)

    wrong = mismatch(value)
    rounded = False
    if wrong and _rounds_up(value.places[last : last + WINDOW], base):
        raised = Numeral(value.negative, value.whole, value.places[:last]).outward(base)
        rounded = mismatch(raised) is None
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


def wrong_place(found: str, expected: str, skipped: int = 0, line: int = 0) -> Mismatch | None:
    """The first of the places `found` that is wrong. They follow `skipped` of those `expected`."""
    index = first_difference(found, expected, skipped)
    if index is None:
        return None
    return Mismatch(skipped + index + 1, found[index], expected[skipped + index], line)


def first_difference(found: str, expected: str, skipped: int = 0) -> int | None:
    """The least i with found[i] ≠ expected[skipped + i]."""
    for start in range(0, len(found), _BATCH):
        batch = found[start : start + _BATCH]
        ours = expected[skipped + start : skipped + start + len(batch)]
        if batch != ours:
            return start + next(i for i, digit in enumerate(batch) if digit != ours[i])
    return None


def _rounds_up(beyond: str, base: int) -> bool:
    """Whether the places beyond the last make up half a place or more."""
    half = ALPHABET[base // 2]
    return beyond >= (half * len(beyond) if base % 2 else half)

"""What `catalan compute` writes that free text does not cover: JSON, and bare pairs."""

import re
from collections.abc import Sequence
from dataclasses import replace

from catalancli.errors import InputError, option
from catalancli.verification.reading.flaws import stray_error
from catalancli.verification.reading.number import WrittenNumber
from catalancli.verification.reading.source import line_at

_OBJECT = re.compile(rb"[ \n]*+[\[{]")
_OURS = re.compile(rb'[ \n]*+\{[ \n]*+"value"')
_PART = re.compile(rb'"(value|imaginary)"[ \n]*+:[ \n]*+"([^"]*+)"')
_PLAIN = re.compile(rb"(?:(-?)(\d++)\.)?+([0-9a-z]*+)")
_NOTHING = re.compile(rb"(?: *+: ++\d++\n)?+[ \n]*+-?")


def is_our_json(text: bytes) -> bool:
    return bool(_OBJECT.match(text) and b'"method"' in text and _count(text, b"digits"))


def read_json(text: bytes, base: int) -> list[WrittenNumber]:
    """The parts in our JSON, or nothing for any other text.

    Patterns read it because they keep the offsets, and copy nothing but the digits.
    """
    if _OURS.match(text) and not text[-100:].rstrip().endswith(b"}"):
        raise InputError("the JSON is cut off before its closing brace; get the whole file")
    if not (is_our_json(text) and (places := _count(text, b"digits"))):
        return []
    if (stated := _count(text, b"base")) and stated != base:
        raise InputError(f"the file says that it is in base {stated}; add {option('base', stated)}")
    numbers = []
    for part in _PART.finditer(text):
        plain = _PLAIN.match(text, *part.span(2))
        assert plain
        sign, whole, digits = plain.groups()
        if plain.end() < part.end(2) or not digits:
            raise stray_error(text, plain.end(), base)
        if stray := base <= 10 and re.search(rb"[a-z]", digits):
            raise stray_error(text, plain.start(3) + stray.start(), base)

        def line_of(index: int, offset: int = plain.start()) -> int:
            return line_at(text, offset)

        number = WrittenNumber(
            ((whole or b"") + digits).decode(), *plain.span(), line_of, closed=True
        )
        number.imaginary = part[1] == b"imaginary"
        if whole and len(digits) != places:
            raise InputError(
                f"line {line_of(0)}: the JSON says {places:,} digits but holds {len(digits):,}; "
                "get the whole file"
            )
        if whole:
            number.point, number.negative = len(whole), bool(sign)
        else:
            number.skipped = places - len(digits)
        numbers.append(number)
    return sorted(numbers, key=lambda number: number.imaginary)


def _count(text: bytes, key: bytes) -> int | None:
    field = re.search(rb'"%s"[ \n]*+:[ \n]*+(\d{1,18})\b' % key, text)
    return int(field[1]) if field else None


def is_all_of(text: bytes, numbers: Sequence[WrittenNumber]) -> bool:
    """Whether the file holds these numbers and no other."""
    edges = [0, *(edge for number in numbers for edge in (number.start, number.end)), len(text)]
    gaps = zip(edges[::2], edges[1::2], strict=True)
    return all(number.closed for number in numbers) or all(
        _NOTHING.fullmatch(text, start, stop) for start, stop in gaps
    )


def halves(text: bytes, number: WrittenNumber) -> list[WrittenNumber]:
    """The two parts of a complex value, where no point tells that the second begins."""
    half, odd = divmod(len(number.digits), 2)
    if odd or number.point is not None or number.closed or not is_all_of(text, [number]):
        return []
    first, upper, lower, last = map(number.line_of, (0, half - 1, half, 2 * half - 1))
    if number.skipped is None:
        repeats = first == upper and lower == last
    else:
        repeats = text.count(b": %d\n" % (number.skipped + half)) == 2
    if upper == lower or not repeats:
        return []

    def line_of(index: int) -> int:
        return number.line_of(half + index)

    return [
        replace(number, digits=number.digits[:half], closed=True),
        replace(number, digits=number.digits[half:], line_of=line_of, closed=True),
    ]

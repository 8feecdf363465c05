"""Choosing the numbers of a file that claim to be the value.

Every number that resembles the value is chosen, so that a right one in the title cannot
cover for a wrong one below.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

from catalancli.arithmetic.radix import Numeral
from catalancli.errors import InputError
from catalancli.verification.reading.bfile import is_bfile, read_bfile
from catalancli.verification.reading.flaws import base_hint, letter_before, next_text, stray_error
from catalancli.verification.reading.likeness import LIKELY, POSSIBLE, Likeness
from catalancli.verification.reading.number import WrittenNumber
from catalancli.verification.reading.own_layouts import halves, is_all_of, read_json
from catalancli.verification.reading.scanner import LONG, Scanner

# A number this short, beside one so many times longer, may be no more than its heading.
_HEADING_DIGITS, _BODY_RATIO = 32, 10
_SEARCHED_BYTES = 1 << 16


class Choice(NamedTuple):
    claims: list[list[WrittenNumber]]
    """For the real part and any imaginary part, the numbers to check."""

    passed_over: WrittenNumber | None = None
    """A longer number that does not resemble the value."""


def choose(text: bytes, base: int, parts: Sequence[Numeral]) -> Choice:
    """`parts` are the leading digits of the value."""
    numbers = _numbers(text, base)
    first = list(islice(numbers, 3))
    if len(first) == 1 and len(parts) == 2:
        first = halves(text, first[0]) or first
    if 0 < len(first) <= len(parts) and is_all_of(text, first):
        choice = Choice([[number] for number in first])
    else:
        # Positions mark a tail only in a file that holds nothing else.
        others = (n if n.closed else replace(n, skipped=None) for n in chain(first, numbers))
        choice = _by_likeness(text, others, parts, base)
    for part, claims in enumerate(choice.claims):
        for number in claims:
            if number.flaw is not None:
                raise stray_error(text, number.flaw, base)
            if number.imaginary and part == 0:
                raise stray_error(text, number.end - 1, base)
    return choice


def _numbers(text: bytes, base: int) -> Iterator[WrittenNumber]:
    if is_bfile(text):
        return read_bfile(text, base)
    return iter(read_json(text, base) or Scanner(text, base).numbers())


def _by_likeness(
    text: bytes, numbers: Iterator[WrittenNumber], parts: Sequence[Numeral], base: int
) -> Choice:
    likenesses = [Likeness(part, base) for part in parts]
    claims: list[list[WrittenNumber]] = [[] for _ in likenesses]
    guess: tuple[float, WrittenNumber] | None = None
    longest = previous = owner = None
    successors: dict[int, WrittenNumber] = {}
    for number in numbers:
        scores = [likeness.aligned(number.digits) for likeness in likenesses]
        if max(scores) < LIKELY:
            shifted = [likeness.shifted(number.digits) for likeness in likenesses]
            if any(shifted) and number.flaw is None:
                number.flaw = letter_before(text, number.start)
                has_point = b"." in text[number.start : number.start + LONG]
                if number.flaw is None and claims[0] and not (has_point or number.closed):
                    number.flaw = number.start  # later places, behind something that parts them
            if owner and owner.flaw is None and owner.point is not None and _is_fragment(number):
                owner.flaw = number.flaw or next_text(text, owner.end)
            scores = [max(s, LIKELY * hit) for s, hit in zip(scores, shifted, strict=True)]
        # In a tie, as where the parts are equal, the imaginary unit decides.
        part = int(len(scores) > 1 and (scores[1], number.imaginary) > (scores[0], False))
        if scores[part] >= LIKELY:
            claims[part].append(number)
        elif number.point is not None or len(number.digits) >= LONG or number.closed:
            if scores[0] >= POSSIBLE and (guess is None or scores[0] > guess[0]):
                guess = scores[0], number
            if longest is None or len(number.digits) > len(longest.digits):
                longest = number
        else:
            continue
        if previous and len(likenesses) > 1:
            successors[previous.start] = number
        previous = number if scores[0] >= POSSIBLE or number is longest else None
        if scores[part] >= POSSIBLE or len(number.digits) >= LONG:
            owner = number

    claims = [
        _without_relatives(numbers, part, real=index == 0)
        for index, (numbers, part) in enumerate(zip(claims, parts, strict=True))
    ]
    if not claims[0]:
        if likenesses[0].begins_within(re.sub(rb"\D", b"", text[:_SEARCHED_BYTES]).decode()):
            raise InputError("the file holds the value's digits, but in a layout that is not known")
        if not (fallback := guess[1] if guess else longest):
            raise InputError(f"no number found in the file{base_hint(text, base)}")
        claims[0].append(fallback)
    if len(claims) > 1:
        # Whatever follows a real part stands for the imaginary part, however unlike it is.
        taken = {number.start for number in chain(*claims)}
        for real in claims[0]:
            following = successors.get(real.start)
            is_free = following and following.start not in taken
            if following and is_free and (following.imaginary or not claims[1]):
                claims[1].append(following)
    return Choice([found for found in claims if found], _passed_over(longest, claims))


def _without_relatives(
    numbers: list[WrittenNumber], part: Numeral, real: bool
) -> list[WrittenNumber]:
    """Beside the value itself, its negative or its product with i is another number."""
    own = [n for n in numbers if n.negative in (None, part.negative) and not (real and n.imaginary)]
    # A heading of a few digits does not excuse a long number with the wrong sign.
    most = _BODY_RATIO * max((len(number.digits) for number in own), default=0)
    return own if all(len(number.digits) < most for number in numbers) else numbers


def _is_fragment(number: WrittenNumber) -> bool:
    """Many digits with no point, which can only belong to the number before them."""
    return number.point is None and len(number.digits) >= 2 * LONG and not number.closed


def _passed_over(
    longest: WrittenNumber | None, claims: list[list[WrittenNumber]]
) -> WrittenNumber | None:
    best = max(chain(*claims), key=lambda number: len(number.digits))
    if longest is None or len(longest.digits) <= len(best.digits):
        return None
    if len(best.digits) <= _HEADING_DIGITS and len(longest.digits) > _BODY_RATIO * len(best.digits):
        raise InputError(
            f"the file is ambiguous: line {best.line_of(0)} has a few digits of the value, but "
            f"the {len(longest.digits):,} from line {longest.line_of(0)} are of another number; "
            "cut out the one to check"
        )
    return longest

"""`catalan verify`: reading a digit file, computing as many places, and comparing."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from io import BytesIO
from itertools import chain
from typing import BinaryIO

from catalancli.arithmetic.radix import Numeral
from catalancli.digits.ycd import MAGIC
from catalancli.errors import InputError
from catalancli.jobs.machine import available_memory
from catalancli.jobs.proving import Proved
from catalancli.verification.compressed_digits import check_blocks, read_block
from catalancli.verification.reading.bfile import is_bfile
from catalancli.verification.reading.cells import BORDER, settle_borders
from catalancli.verification.reading.choice import choose
from catalancli.verification.reading.comparison import Finding, compare, last_place
from catalancli.verification.reading.flaws import check_ended, check_no_label
from catalancli.verification.reading.likeness import WINDOW
from catalancli.verification.reading.markup import without_joints, without_tags
from catalancli.verification.reading.number import WrittenNumber
from catalancli.verification.reading.own_layouts import is_our_json
from catalancli.verification.reading.source import as_text, plain_characters, read_unpacked
from catalancli.verification.validation_file import check_validation_file, is_validation_file
from catalancli.verification.verdict import NO_IMAGINARY_PART, Compute, Verdict

# Cleaning the text up makes a few copies of it.
_COPIES = 4


def check_file(stream: BinaryIO, base: int, compute: Compute) -> Verdict:
    """y-cruncher's own formats state their base, so `base` is only for text."""
    data = read_unpacked(stream, available_memory(1).size / _COPIES)
    if data.startswith(MAGIC):
        return check_blocks([read_block(BytesIO(data))], compute)
    data = as_text(data)
    if is_validation_file(data):
        return check_validation_file(data, compute)
    return check_text(data, base, lambda places: compute(places, base))


def check_text(text: bytes, base: int, compute: Callable[[int], Proved]) -> Verdict:
    text, parts = _unwrapped(text, base), _leading_digits(compute)
    claims, passed_over = choose(text, base, parts)
    needed = WINDOW + max(
        last_place(number, part)
        for numbers, part in zip(claims, parts, strict=False)
        for number in numbers
    )
    if needed > len(parts[0].places):
        parts = compute(needed).numerals

    starts = [*sorted(number.start for number in chain(*claims)), len(text)]
    findings = [
        _check_part(text, numbers, starts, part, base)
        for numbers, part in zip(claims, parts, strict=False)
    ]

    notes = list(dict.fromkeys(note for finding in findings for note in finding.notes))
    if len(findings) < len(parts):
        notes.append(NO_IMAGINARY_PART)
    if passed_over:
        notes.append(f"the longer number on line {passed_over.line_of(0)} is another one")
    return Verdict(findings, len(parts) > 1, notes)


def _unwrapped(text: bytes, base: int) -> bytes:
    plain = text.replace(BORDER, b" ")
    if is_bfile(plain) or is_our_json(plain):
        return plain
    return settle_borders(without_joints(plain_characters(without_tags(text)), base))


def _check_part(
    text: bytes, numbers: list[WrittenNumber], starts: list[int], part: Numeral, base: int
) -> Finding:
    findings = []
    for number in numbers:
        finding = compare(number, part, base)
        if finding.mismatch:
            if not number.closed:
                check_no_label(text, number.digits, finding.mismatch, part.places)
            return finding
        if not finding.last:
            raise InputError(f"the number on line {number.line_of(0)} has no places to check")
        if not number.closed:
            limit = starts[bisect_right(starts, number.start)]
            coming = part.places[finding.last : finding.last + WINDOW]
            check_ended(text, number.end, limit, coming, base)
        findings.append(finding)
    return max(findings, key=lambda finding: finding.last)


def _leading_digits(compute: Callable[[int], Proved]) -> Sequence[Numeral]:
    """Enough places to recognise each part by, however many zeros come first."""
    places = 2 * WINDOW
    while True:
        balls, parts, _ = compute(places)
        if all(
            ball.is_zero() or (part.whole + part.places[:-WINDOW]).strip("0")
            for ball, part in zip(balls, parts, strict=True)
        ):
            return parts
        places *= 4

"""`catalan verify`: reading a file into claims, computing the value, and checking every claim."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from io import BytesIO
from typing import BinaryIO

from catalancli.arithmetic.radix import Numeral
from catalancli.digits.ycd import MAGIC
from catalancli.errors import InputError, option
from catalancli.jobs.machine import available_memory
from catalancli.jobs.proving import Proved
from catalancli.verification.choice import begins_anew, choose, goes_on
from catalancli.verification.comparison import WINDOW, Finding, last_place
from catalancli.verification.compressed_digits import check_blocks, read_block
from catalancli.verification.enclosures import compare
from catalancli.verification.reading.bfile import read_bfile
from catalancli.verification.reading.breaks import base_hint, interruption, next_text
from catalancli.verification.reading.claims import Claim, TableClaim, WrittenNumber, line_at
from catalancli.verification.reading.markup import without_markup
from catalancli.verification.reading.own_json import read_json
from catalancli.verification.reading.prose import read_prose
from catalancli.verification.reading.source import as_text, read_unpacked
from catalancli.verification.reading.tables import read_table
from catalancli.verification.subject import Subject
from catalancli.verification.table_check import check_table
from catalancli.verification.validation_file import check_validation_file, is_validation_file
from catalancli.verification.verdict import NO_IMAGINARY_PART, Verdict

# Cleaning the text up makes a few copies of it.
_COPIES = 4
_IMAGINARY_PART = re.compile(rb"(?i)\bim(?:ag\w*+)?+\b.{0,12}\d|, *+-?0\.? *+[)\]]")


def check_file(stream: BinaryIO, base: int, subject: Subject) -> Verdict:
    """y-cruncher's own formats state their base, so `base` is only for text."""
    data = read_unpacked(stream, available_memory(1).size / _COPIES)
    if data.startswith(MAGIC):
        return check_blocks([read_block(BytesIO(data))], subject.compute)
    data = as_text(data)
    if is_validation_file(data):
        return check_validation_file(data, subject.compute)
    claims = read_json(data, base) or read_table(data, base) or read_bfile(data, base)
    if isinstance(claims, TableClaim):
        return check_table(claims, claims.base or base, subject)
    leading, note = subject.leading_digits(base), ""
    if not claims:
        data = without_markup(data, base)
        claims, note = choose(read_prose(data, base, len(leading) > 1), leading, base)
    if not claims:
        raise InputError(f"no number found in the file{base_hint(data, base)}")
    findings = _check(data, claims, leading, base, subject)
    notes = [*dict.fromkeys(x for finding in findings for x in finding.notes), note]
    notes.append(NO_IMAGINARY_PART * (len(findings) < len(leading)))
    return Verdict(findings, len(leading) > 1, list(filter(None, notes)))


def _check(
    text: bytes, claims: list[Claim], leading: Sequence[Numeral], base: int, subject: Subject
) -> list[Finding]:
    """For each part of the value, the first wrong number or else the longest."""
    numbers = [[x.number for x in claims if not x.number.imaginary]]
    numbers.append(
        [x for claim in claims for x in claim if x and (x.imaginary or x is not claim.number)]
    )
    anew = (x for x in numbers[0] if begins_anew(x, text, leading[0], base))
    starts = sorted(number.start for number in (*anew, *numbers[1]))
    for number in (*numbers[0], *numbers[1]):
        if number.flaw:
            raise number.flaw()
    if len(leading) == 1:
        _check_real(numbers.pop(), base)
    elif not numbers[1] and (unread := _IMAGINARY_PART.search(text)):
        line = line_at(text, unread.start())
        raise InputError(
            f"line {line} seems to hold an imaginary part; write it after the real one"
        )
    if not numbers[0]:
        raise InputError("the file holds an imaginary number, and no real part")
    pairs = [(some, part) for part, some in enumerate(numbers) if some]
    needed = WINDOW + max(last_place(x, leading[part]) for some, part in pairs for x in some)
    proved = subject.compute(max(needed, 2 * WINDOW), base)
    values = proved.numerals
    findings = []
    for some, part in pairs:
        found = []
        for number in some:
            found.append(finding := _checked(number, proved, part, base))
            if finding.mismatch:
                break
            # The next claim may begin anew, and is not more of this one.
            after = bisect_right(starts, number.start)
            sequel = number.sequel[: starts[after] - number.end if after < len(starts) else None]
            if goes_on(sequel, values[part].places[finding.last : finding.last + WINDOW], base):
                raise interruption(text, next_text(text, number.end), base)()
        findings.append(max(found, key=lambda x: (bool(x.mismatch), x.last)))
    return findings


def _checked(number: WrittenNumber, proved: Proved, part: int, base: int) -> Finding:
    finding = compare(number, proved.numerals[part], base, is_exact=not proved.balls[part].rad)
    if fault := number.if_wrong if finding.mismatch else number.if_right:
        raise fault()
    if not (finding.last or finding.mismatch or finding.encloses):
        raise InputError(f"the number on line {number.line_of(0)} has no places to check")
    return finding


def _check_real(imaginary_parts: list[WrittenNumber], base: int) -> None:
    for number in imaginary_parts:
        zero = Numeral(False, "0", "0" * (WINDOW + last_place(number, Numeral(False, "0", ""))))
        if compare(number, zero, base, is_exact=True).mismatch:
            raise InputError(
                f"the number on line {number.line_of(0)} is complex, but the value is real; "
                f"name the value with {option('chi')}"
            )

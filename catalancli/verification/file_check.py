"""`catalan verify`: reading a file into claims, computing the value, and checking every claim."""

from collections.abc import Sequence
from io import BytesIO
from typing import BinaryIO

from catalancli.arithmetic.radix import Numeral
from catalancli.digits.ycd import MAGIC
from catalancli.errors import InputError, option
from catalancli.jobs.machine import available_memory
from catalancli.jobs.proving import Proved
from catalancli.verification.choice import choose, cut_sequels, goes_on
from catalancli.verification.comparison import WINDOW, Finding, last_place
from catalancli.verification.compressed_digits import check_blocks, read_block
from catalancli.verification.enclosures import compare
from catalancli.verification.reading.bfile import read_bfile
from catalancli.verification.reading.breaks import base_hint, fault_at, interruption, next_text
from catalancli.verification.reading.claims import Claim, TableClaim, WrittenNumber
from catalancli.verification.reading.markup import without_markup
from catalancli.verification.reading.own_json import read_json
from catalancli.verification.reading.prose import (
    MAY_BE_BOUNDS,
    bounds_around,
    read_prose,
    refuse_an_unread_imaginary_part,
)
from catalancli.verification.reading.source import as_text, read_unpacked
from catalancli.verification.reading.tables import read_table, refuse_rows_without_a_header
from catalancli.verification.subject import Subject
from catalancli.verification.validation_file import check_validation_file, is_validation_file
from catalancli.verification.verdict import NO_IMAGINARY_PART, Verdict

# Cleaning the text up makes a few copies of it.
_COPIES = 4
_ZERO = Numeral(False, "0", "")


def check_file(stream: BinaryIO, base: int, subject: Subject) -> Verdict:
    """The verdict on a file of any layout. `base` is for those that do not state their own."""
    data = read_unpacked(stream, available_memory(1).size / _COPIES)
    if data.startswith(MAGIC):
        return check_blocks([read_block(BytesIO(data))], subject.compute)
    data = as_text(data)
    if is_validation_file(data):
        return check_validation_file(data, subject.compute)
    claims = read_json(data, base) or read_table(data, base) or read_bfile(data, base)
    if isinstance(claims, TableClaim):
        from catalancli.verification.table_check import check_table

        return check_table(claims, claims.base or base, subject)
    if not claims:
        data = without_markup(data, base)
        refuse_rows_without_a_header(data, least=2)
    leading, note = subject.leading_digits(base), ""
    if not claims:
        claims, note = choose(read_prose(data, base, len(leading) > 1), leading, base)
    if not claims:
        raise InputError(f"no number found in the file{base_hint(data, base)}")
    findings = _check_claims(data, claims, leading, base, subject)
    notes = [*dict.fromkeys(x for finding in findings for x in finding.notes), note]
    notes.append(NO_IMAGINARY_PART * (len(findings) < len(leading)))
    return Verdict(findings, len(leading) > 1, list(filter(None, notes)))


def _check_claims(
    text: bytes, claims: list[Claim], leading: Sequence[Numeral], base: int, subject: Subject
) -> list[Finding]:
    """A finding for each part of the value that the claims have."""
    real = [x.number for x in claims if not x.number.imaginary]
    imaginary = [
        x for claim in claims for x in claim if x and (x.imaginary or x is claim.imaginary)
    ]
    for number in (*real, *imaginary):
        if number.flaw:
            raise number.flaw()
    if len(leading) == 1:
        _refuse_unless_zero(imaginary, base)
    elif not imaginary:
        refuse_an_unread_imaginary_part(text)
    if not real:
        raise InputError("the file holds an imaginary number, and no real part")
    cut_sequels(real, imaginary, text, leading[0], base)
    parts = [real, imaginary] if imaginary and len(leading) > 1 else [real]
    last = max(last_place(x, leading[part]) for part, some in enumerate(parts) for x in some)
    proved = subject.compute(WINDOW + max(last, WINDOW), base)
    return [_check_part(text, some, proved, part, base, subject) for part, some in enumerate(parts)]


def _check_part(
    text: bytes,
    numbers: list[WrittenNumber],
    proved: Proved,
    part: int,
    base: int,
    subject: Subject,
) -> Finding:
    """The finding for the first wrong number, or else for the longest."""
    value, findings = proved.numerals[part], []
    for number in numbers:
        finding = compare(number, value, base, is_exact=not proved.balls[part].rad)
        if fault := number.if_wrong if finding.mismatch else number.if_right:
            raise fault()
        if finding.mismatch:
            _refuse_if_right_otherwise(number, text, base, subject)
            return finding
        if not (finding.last or finding.encloses):
            raise InputError(f"the number on line {number.line_of(0)} has no places to check")
        if goes_on(number.sequel, value.places[finding.last : finding.last + WINDOW], base):
            raise interruption(text, next_text(text, number.end), base)()
        findings.append(finding)
    return max(findings, key=lambda finding: finding.last)


def _refuse_if_right_otherwise(
    number: WrittenNumber, text: bytes, base: int, subject: Subject
) -> None:
    """Wrong digits may be a lone row of a table, or one of two bounds that hold the value."""
    refuse_rows_without_a_header(text, least=1)
    if not number.is_an_enclosure() and (bounds := bounds_around(number, text, base)):
        proved = subject.compute(WINDOW + last_place(bounds, _ZERO), base)
        if not all(compare(bounds, x, base, is_exact=True).mismatch for x in proved.numerals):
            raise fault_at(text, number.start, MAY_BE_BOUNDS)()


def _refuse_unless_zero(imaginary_parts: list[WrittenNumber], base: int) -> None:
    for number in imaginary_parts:
        zero = Numeral(False, "0", "0" * (WINDOW + last_place(number, _ZERO)))
        if compare(number, zero, base, is_exact=True).mismatch:
            raise InputError(
                f"the number on line {number.line_of(0)} is complex, but the value is real; "
                f"name the value with {option('chi')}"
            )

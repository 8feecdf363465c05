"""Checking y-cruncher's validation files, which sum up digits that they do not hold."""

import hashlib
import re
from collections.abc import Iterator
from typing import NamedTuple

from catalancli.arithmetic.radix import ALPHABET, Numeral
from catalancli.digits.hashes import remainder
from catalancli.errors import InputError
from catalancli.verification.comparison import Finding, Mismatch, wrong_place
from catalancli.verification.verdict import Compute, Verdict, real_part_verdict

_TITLE = re.compile(rb"^ *+(?:Benchmark Validation File|Validation Version:)", re.MULTILINE)
_BASES = {"dec": 10, "hex": 16}
_NAMES = {10: "Decimal", 16: "Hexadecimal"}
_COUNT = r"\d[\d,]{0,24}"
_LABEL = re.compile(
    r"(Last )?(Dec|Hex)(?:imal|adecimal)? (Digits|Counts|Hash) *:|SHA256-(dec|hex)\b[^:]*:"
)
_ROW = re.compile(rf"([0-9a-f][0-9a-f ]*+)(?:: *({_COUNT}))?")
_SHA = re.compile(rf"\w+-\w+\(({_COUNT}) - ({_COUNT})\) *: *([0-9a-f]{{64}})")
_HASH = re.compile(r"(?:.*= *)?(\d{1,19})")
_COUNTS = re.compile(r"\{ *(\d{1,19}(?: *, *\d{1,19})*) *\}")


class _Summary(NamedTuple):
    """What one line says about the places after `skipped`, up to `last`."""

    line: int
    kind: str
    text: str
    skipped: int
    last: int


def is_validation_file(text: bytes) -> bool:
    return bool(_TITLE.search(text, 0, 2000))


def check_validation_file(text: bytes, compute: Compute) -> Verdict:
    lines = _lines(text)
    sizes = _sizes(lines)
    claims = {base: list(_claims(lines, base, size)) for base, size in sizes.items()}
    if not claims[10]:
        raise InputError("the validation file has no last digits, counts or hash in decimal")
    found: list[Mismatch] = []
    for base, some in claims.items():
        if some:
            proved = compute(max(sizes[base], *(claim.last for claim in some)), base)
            found += filter(None, (_check(claim, proved.numerals[0], base) for claim in some))
    checked = " and ".join(
        f"{', '.join(dict.fromkeys(claim.kind for claim in some))} in base {base}"
        for base, some in claims.items()
        if some
    )
    mismatch = min(found, key=lambda wrong: wrong.line, default=None)
    note = f"a validation file only sums up its places; checked were its {checked}"
    return real_part_verdict(Finding(0, sizes[10], mismatch), proved, note)


def last_hexadecimal_places(text: bytes) -> tuple[str, int]:
    """The digits of the last rows in base 16, and the position of their end."""
    lines, digits, end = _lines(text), "", 0
    size = _sizes(lines).get(16)
    for claim in _claims(lines, 16, size) if size else ():
        if claim.kind == "last digits":
            digits, end = digits * (claim.skipped == end) + claim.text, claim.last
    if not digits:
        raise InputError("the validation file has no last digits in hexadecimal")
    return digits, end


def _lines(text: bytes) -> list[str]:
    return [line.strip() for line in text.decode().replace("\t", " ").split("\n")]


def _integer(text: str) -> int:
    return int(text.replace(",", ""))


def _unclear(number: int, line: str) -> InputError:
    return InputError(f"line {number}: {line[:50]!r} is not as in a validation file")


def _labelled(lines: list[str]) -> Iterator[tuple[int, int, str, str]]:
    """The number, base, kind and entry of each line that speaks of the digits."""
    for number, line in enumerate(lines, 1):
        if label := _LABEL.match(line):
            kind = "SHA-256" if label[4] else f"{label[1] or ''}{label[3]}".lower()
            yield number, _BASES[(label[2] or label[4]).lower()], kind, line[label.end() :].strip()


def _sizes(lines: list[str]) -> dict[int, int]:
    """The count of places in each base."""
    sizes: dict[int, int] = {}
    for number, base, kind, entry in _labelled(lines):
        if kind == "digits" and not (base == 16 and entry.lower() in ("disabled", "0")):
            if base in sizes or not re.fullmatch(_COUNT, entry) or not _integer(entry):
                raise _unclear(number, lines[number - 1])
            sizes[base] = _integer(entry)
    if 10 not in sizes:
        raise InputError("the validation file lacks its line of Decimal Digits")
    for number, base, _, entry in _labelled(lines):
        if base not in sizes and re.search(r"[1-9]\d*\}?$", entry):
            raise InputError(f"line {number} needs a line of {_NAMES[base]} Digits")
    return sizes


def _claims(lines: list[str], base: int, size: int) -> Iterator[_Summary]:
    for number, its_base, kind, entry in _labelled(lines):
        if its_base != base or kind == "digits":
            continue
        line = lines[number - 1]
        if kind == "last digits" and not entry:
            yield from _last_digits(lines, number, size)
        elif kind == "hash" and (found := _HASH.fullmatch(entry)):
            yield _Summary(number, kind, found[1], 0, size)
        elif kind == "counts" and (found := _COUNTS.fullmatch(entry)):
            yield _Summary(number, kind, found[1].replace(" ", ""), 0, size)
        elif (found := _SHA.fullmatch(line)) and 0 < _integer(found[1]) <= _integer(found[2]):
            yield _Summary(number, kind, found[3], _integer(found[1]) - 1, _integer(found[2]))
        elif entry.lower() != "disabled":
            raise _unclear(number, line)


def _last_digits(lines: list[str], heading: int, size: int) -> Iterator[_Summary]:
    """The rows below the heading. One without a position ends with the last place."""
    for number, line in enumerate(lines[heading:], heading + 1):
        if not line:
            return
        if not (row := _ROW.fullmatch(line)):
            raise _unclear(number, line)
        digits, last = row[1].replace(" ", ""), _integer(row[2]) if row[2] else size
        if not len(digits) <= last <= size:
            raise InputError(f"line {number} does not lie within the file's {size:,} places")
        yield _Summary(number, "last digits", digits, last - len(digits), last)


def _check(claim: _Summary, value: Numeral, base: int) -> Mismatch | None:
    if claim.kind == "last digits":
        wrong = wrong_place(claim.text, value.places, claim.skipped, claim.line)
        if wrong and base != 10:
            return wrong._replace(about=f"hexadecimal place {wrong.place:,}")
        return wrong
    places = value.places[claim.skipped : claim.last]
    if claim.kind == "hash":
        expected = str(remainder(Numeral(value.negative, value.whole, places), base))
    elif claim.kind == "counts":
        expected = ",".join(str(places.count(digit)) for digit in ALPHABET[:base])
    else:
        expected = hashlib.sha256(places.encode()).hexdigest()
    if claim.text == expected:
        return None
    about = f"the {_NAMES[base].lower()} {claim.kind}"
    return Mismatch(claim.skipped + 1, claim.text, expected, claim.line, about)

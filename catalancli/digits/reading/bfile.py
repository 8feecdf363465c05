"""OEIS b-files: a line `index digit` for each digit."""

import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from catalancli.digits.reading.number import ALPHABET, Number
from catalancli.errors import InputError

_ENTRY = re.compile(rb" *+(-?\d{1,18}+)( *+[,;] *+| ++)(\d\d?+) *+(?:#.*+)?\n")
# Blank, a comment, or a title: words that do not lead up to a long number.
_REMARK = re.compile(rb" *+(?:\n|#|(?![-\d])(?=.{0,200}?[A-Za-z]{3})(?!.*?\d{8}))")
_NEGATIVE = b"# The value is negative."
_IMAGINARY = b"# Imaginary part"


def is_bfile(text: bytes) -> bool:
    lines = (line for line in _beginnings(text) if not _REMARK.match(line))
    first, *rest = [_ENTRY.match(line) for line in islice(lines, 4)] or [None]
    if not rest:
        return first is not None and first[2].isspace()
    # One damaged line among the first does not make it another kind of file.
    entries = [entry for entry in (first, *rest) if entry]
    return len(entries) >= max(2, len(rest))


def _beginnings(text: bytes) -> Iterator[bytes]:
    start = 0
    while stop := text.find(b"\n", start) + 1:
        yield text[start : min(stop, start + 1000)]
        start = stop


def read_bfile(text: bytes, base: int) -> Iterator[Number]:
    """One number, or two where `catalan compute` has marked an imaginary part."""
    split = text.find(b"\n" + _IMAGINARY) + 1
    for start, end in ((0, split), (split, len(text))):
        digits, first = bytearray(), None
        for line, index, digit in _entries(text, start, end):
            first = index if first is None else first
            if index != first + len(digits):
                raise InputError(
                    f"line {line} has index {index} where {first + len(digits)} is due; "
                    "a b-file counts up by one"
                )
            if digit >= max(base, 10):
                raise InputError(f"line {line}: {digit} is no digit in base {base}; check --base")
            digits.append(ord(ALPHABET[digit]))
        if digits:
            negative = text.find(_NEGATIVE, start, end) >= 0 or None
            line_of = partial(_line_of, text, start, end)
            yield Number(
                digits.decode(), start, end, line_of, negative=negative, index=first, closed=True
            )


def _entries(text: bytes, start: int, end: int) -> Iterator[tuple[int, int, int]]:
    """The line, the index and the digit of each entry."""
    stream, before = io.BytesIO(text), text.count(b"\n", 0, start)
    stream.seek(start)
    for line, row in enumerate(islice(stream, text.count(b"\n", start, end)), before + 1):
        if entry := _ENTRY.match(row):
            yield line, int(entry[1]), int(entry[3])
        elif not _REMARK.match(row):
            shown = row[:40].decode(errors="replace").strip()
            raise InputError(
                f"line {line}: {shown!r} is not `index digit`, as in the rest of this b-file"
            )


def _line_of(text: bytes, start: int, end: int, position: int) -> int:
    return next(islice(_entries(text, start, end), position, None))[0]

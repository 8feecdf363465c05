"""OEIS b-files: a line `index digit` for each digit."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from catalancli.errors import InputError, option
from catalancli.verification.reading.number import ALPHABET, WrittenNumber, blocks_of_lines
from catalancli.verification.reading.source import line_at

_ENTRY = re.compile(rb" *+(-?\d{1,18}+)( *+[,;] *+| ++)(\d\d?+) *+(?:#.*+)?\n")
_PLAIN_ENTRIES = re.compile(rb"(?:\d{1,18}+ \d\n)++")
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


def read_bfile(text: bytes, base: int) -> Iterator[WrittenNumber]:
    """One number, or two where `catalan compute` has marked an imaginary part."""
    split = text.find(b"\n" + _IMAGINARY) + 1
    for start, end in ((0, split), (split, len(text))):
        digits, first = bytearray(), None
        for line, index, run in _runs(text, start, end, base):
            first = index if first is None else first
            if index != first + len(digits):
                raise InputError(
                    f"line {line} has index {index} where {first + len(digits)} is due; "
                    "a b-file counts up by one"
                )
            digits += run
        if digits:
            negative = text.find(_NEGATIVE, start, end) >= 0 or None
            line_of = partial(_line_of, text, start, end)
            yield WrittenNumber(
                digits.decode(), start, end, line_of, negative=negative, index=first, closed=True
            )


def _runs(text: bytes, start: int, end: int, base: int) -> Iterator[tuple[int, int, bytes]]:
    """The first line, the first index and the digits of each run of consecutive entries."""
    first_line = line_at(text, start)
    for block in blocks_of_lines(text, start, end):
        if run := _plain_run(block):
            yield first_line, *run
        else:
            for line, row in enumerate(block.splitlines(keepends=True), first_line):
                if entry := _entry(row, line, base):
                    yield line, *entry
        first_line += block.count(b"\n")


def _plain_run(block: bytes) -> tuple[int, bytes] | None:
    """A block that holds nothing unusual is read all at once."""
    if not _PLAIN_ENTRIES.fullmatch(block):
        return None
    words = block.split()
    indices = list(map(int, words[::2]))
    is_run = indices == list(range(indices[0], indices[0] + len(indices)))
    return (indices[0], b"".join(words[1::2])) if is_run else None


def _entry(row: bytes, line: int, base: int) -> tuple[int, bytes] | None:
    if entry := _ENTRY.match(row):
        if (digit := int(entry[3])) >= max(base, 10):
            raise InputError(
                f"line {line}: {digit} is no digit in base {base}; check {option('base')}"
            )
        return int(entry[1]), ALPHABET[digit].encode()
    if _REMARK.match(row):
        return None
    shown = row[:40].decode(errors="replace").strip()
    raise InputError(f"line {line}: {shown!r} is not `index digit`, as in the rest of this b-file")


def _line_of(text: bytes, start: int, end: int, position: int) -> int:
    for line, _, run in _runs(text, start, end, len(ALPHABET)):
        if position < len(run):
            return line + position
        position -= len(run)
    raise IndexError(position)

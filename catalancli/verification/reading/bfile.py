"""OEIS b-files: a line `index digit` for each digit."""

import re
from collections.abc import Iterator
from functools import partial
from io import BytesIO
from itertools import islice

from catalancli.arithmetic.radix import ALPHABET
from catalancli.errors import InputError, option
from catalancli.verification.reading.claims import Claim, WrittenNumber, batches_of_lines, line_at

_ENTRY = re.compile(rb"\s*+(-?\d{1,18}+)(\s*+[,;]\s*+|[ \t]++)(\d\d?+)[ \t]*+(?:#.*+)?\n")
_PLAIN_ENTRIES = re.compile(rb"(?:\d{1,18}+ \d\n)++")
# Blank, a comment, or a title: words that do not lead up to a long number.
_REMARK = re.compile(rb"[ \t]*+(?:\n|#|(?![-\d])(?=.{0,200}?[A-Za-z]{3})(?!.*?\d{8}))")


def is_bfile(text: bytes) -> bool:
    lines = (x for x in iter(partial(BytesIO(text).readline, 1000), b"") if not _REMARK.match(x))
    first, *rest = [_ENTRY.match(line) for line in islice(lines, 4)] or [None]
    # One damaged line among the first does not make it another kind of file.
    is_long = sum(map(bool, (first, *rest))) >= max(2, len(rest))
    return is_long or bool(first and not rest and first[2].isspace())


def read_bfile(text: bytes, base: int) -> list[Claim] | None:
    """One number, with any imaginary part that `catalan compute` has marked."""
    if not is_bfile(text):
        return None
    split = text.find(b"\n# Imaginary part") + 1 or len(text)
    parts = [x for span in ((0, split), (split, len(text))) if (x := _number(text, *span, base))]
    parts[-1].imaginary = parts[-1].start > 0
    return [Claim(*parts)]


def _number(text: bytes, start: int, end: int, base: int) -> WrittenNumber | None:
    digits, first = bytearray(), None
    for line, index, run in _runs(text, start, end, base):
        first = index if first is None else first
        if index != (due := first + len(digits)):
            raise InputError(f"line {line} has index {index} where {due} is due in a b-file")
        digits += run

    def line_of(position: int) -> int:
        runs = _runs(text, start, end, base)
        wanted = position + (first or 0)
        return next(line + wanted - at for line, at, run in runs if wanted < at + len(run))

    negative = text.find(b"# The value is negative.", start, end) >= 0 or None
    number = WrittenNumber(digits.decode(), line_of, None, negative, index=first, start=start)
    return number if digits else None


def _runs(text: bytes, start: int, end: int, base: int) -> Iterator[tuple[int, int, bytes]]:
    """The first line, the first index and the digits of each run of consecutive entries."""
    line = line_at(text, start)
    for batch in batches_of_lines(text, start, end):
        # A batch that holds nothing unusual is read all at once.
        words = batch.split() if _PLAIN_ENTRIES.fullmatch(batch) else []
        indices = list(map(int, words[::2]))
        if indices and indices == list(range(indices[0], indices[0] + len(indices))):
            yield line, indices[0], b"".join(words[1::2])
        else:
            rows = enumerate(batch.splitlines(keepends=True), line)
            yield from (_entry(*pair, base) for pair in rows if not _REMARK.match(pair[1]))
        line += batch.count(b"\n")


def _entry(line: int, row: bytes, base: int) -> tuple[int, int, bytes]:
    if not (entry := _ENTRY.match(row)):
        shown = row[:40].decode(errors="replace").strip()
        raise InputError(f"line {line}: {shown!r} is not `index digit`, as a b-file has them")
    if (digit := int(entry[3])) >= max(base, 10):
        raise InputError(f"line {line}: {digit} is no digit in base {base}; check {option('base')}")
    return line, int(entry[1]), ALPHABET[digit].encode()

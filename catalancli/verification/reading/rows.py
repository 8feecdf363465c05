"""The digits in the rows of one number, and the positions that stand beside them."""

import re
from collections.abc import Callable

from catalancli.verification.reading.breaks import fault_at
from catalancli.verification.reading.claims import WrittenNumber, batches_of_lines, line_at

_POSITION = re.compile(
    rb"(?m)^[ >]*+(\d{1,18}+): | : ++(\d{1,18}+) *+$|[(\[] *+(\d{1,18}+)[)\]] *+$"
)


def digits_of(rows: bytes) -> bytes:
    if any(mark in rows for mark in (b":", b")", b"]")):
        rows = _POSITION.sub(b"", rows)
    return rows.translate(None, b" \n\\>.,").lower()


def spelled(text: bytes, start: int, end: int, clean: Callable[[bytes], bytes]) -> WrittenNumber:
    """The number in text[start:end]. `clean` gives the digits of some of its lines."""

    def line_of(index: int) -> int:
        line = line_at(text, start)
        for batch in batches_of_lines(text, start, end):
            for rows in batch.splitlines(keepends=True) if index < len(clean(batch)) else [batch]:
                if (index := index - len(clean(rows))) < 0:
                    return line
                line += rows.count(b"\n")
        return line

    digits = "".join(clean(batch).decode() for batch in batches_of_lines(text, start, end))
    return WrittenNumber(digits, line_of, start=start, end=end)


def read_positions(text: bytes, number: WrittenNumber, first: int) -> None:
    """Compare the positions beside the rows with the places, which begin at the offset `first`.

    If the number has no point, they say where it starts.
    """
    start = text.rfind(b"\n", max(0, first - 30), first) + 1 or max(0, first - 30)
    stop = text.find(b"\n", number.end, number.end + 100) + 1 or number.end
    skips: dict[int, int] = {}  # the places before the first, and a position that says so
    has_marks = any(text.find(mark, start, stop) >= 0 for mark in b":)]")
    count, at, rows, found = 0, first, 0, None
    for rows, found in enumerate(_POSITION.finditer(text, start, stop) if has_marks else (), 1):
        count += len(text[at : found.start()].translate(None, b" \n\\>"))
        at, skip = max(at, found.end()), int(found[found.lastindex or 0]) - count
        # One before a row counts from 0 or from 1, unless it is the number of the line.
        if not found[1] or int(found[1]) != rows:
            skips.setdefault(skip - (bool(found[1]) and skip % 10 == 1), found.start())
    if number.point is None and skips and found and (rows > 1 or found[2]):
        number.skipped = max(0, next(iter(skips)))
    odd = [at for n, at in skips.items() if n not in (number.skipped or 0, number.point)]
    if rows > 1 and odd:
        number.if_right = fault_at(text, odd[0], "the position does not fit the digits before it")
    upper, *lower = (x.split() for x in text[first : min(number.end, first + 500)].split(b"\n"))
    if lower and not rows:
        count, edges = len(b"".join(upper)), [*upper[1:][-1:], *lower[0][:-1][:1]]
        if any(x == b"%d" % n for x in edges for n in (2, count, count + 1, count - len(x))):
            number.if_wrong = fault_at(text, first, "a position stands among the digits; remove it")

"""What a file says: these places, this sign, this enclosure, this row."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from catalancli.arithmetic.radix import ALPHABET
from catalancli.errors import InputError

_BATCH = 1 << 16
_CELL = re.compile(r"([-+]?)([0-9a-z]*+)(?:([.,])([0-9a-z]*+))?+")
_EXPONENT = re.compile(r"e([-+]?\d{1,5})\Z")

Fault = Callable[[], InputError]
"""An error that is made only when it is raised, since finding its line takes a pass."""


@dataclass(slots=True)
class WrittenNumber:
    """One number as a file has it."""

    digits: str  # all that count, in lower case, without the point
    line_of: Callable[[int], int]  # for the index of a digit
    point: int | None = None  # the digits before it; an exponent may put it outside them
    negative: bool | None = None  # None if the layout shows no sign
    skipped: int | None = None  # the places before the first digit, by the file's positions
    index: int | None = None  # that of the first digit in a b-file

    # It is the midpoint of a ball, or a lower bound. A minus may stand before the whole of that.
    radius: "WrittenNumber | None" = None
    upper: "WrittenNumber | None" = None
    negated: bool = False

    # In prose:
    start: int = 0
    end: int = 0
    imaginary: bool = False  # whether it has the imaginary unit
    sequel: bytes = b""  # the text after it, unless the layout marks its end
    flaw: Fault | None = None  # why it cannot be read
    if_wrong: Fault | None = None  # why a mismatch may come from misreading it
    if_right: Fault | None = None  # what is still amiss if its digits are right

    def places(self) -> int:
        """The place of its last digit, if it has a point."""
        return len(self.digits) - (self.point or 0)

    def is_an_enclosure(self) -> bool:
        return bool(self.radius or self.upper)

    def roughly(self, base: int) -> float:
        digits = self.digits.lstrip("0")
        size = max(-99, min(99, (self.point or 0) - len(self.digits) + len(digits)))
        total = sum(int(x, 36) * math.pow(base, size - i) for i, x in enumerate(digits[:9], 1))
        return -total if self.negative else total


class Claim(NamedTuple):
    """A number, and the one after it if that may be its imaginary part."""

    number: WrittenNumber
    imaginary: WrittenNumber | None = None


class RowClaim(NamedTuple):
    key: str  # its label, discriminant or input
    traits: dict[str, str]  # its conductor, order and parity, as far as it has them
    claim: Claim
    may_lack_a_zero: bool = False  # whether a spreadsheet may have made its label 11.10 into 11.1


class TableClaim(NamedTuple):
    column: str  # the name of the keys
    rows: list[RowClaim]
    expression: str | None = None
    base: int | None = None


def strict_number(cell: str, base: int, line: int) -> WrittenNumber:
    """A cell or a string that holds one number and nothing else."""
    text = cell.lower()
    exponent = _EXPONENT.search(text, max(0, len(text) - 8)) if base == 10 else None
    found = _CELL.fullmatch(text, 0, exponent.start() if exponent else len(text))
    sign, whole, _, places = found.groups("") if found else [""] * 4
    if not (digits := whole + places) or re.search(f"[^{ALPHABET[: max(base, 10)]}]", digits):
        raise InputError(f"line {line}: {cell[:40]!r} is not a number in base {base}")
    point = len(whole) + int(exponent[1] if exponent else 0)
    return WrittenNumber(digits, lambda index: line, point, sign == "-")


def line_at(text: bytes, offset: int) -> int:
    return text.count(b"\n", 0, offset) + 1


def batches_of_lines(text: bytes, start: int, end: int) -> Iterator[bytes]:
    """text[start:end], some 64 kB of whole lines at a time."""
    while start < end:
        stop = text.find(b"\n", start + _BATCH, end) + 1 or end
        yield text[start:stop]
        start = stop

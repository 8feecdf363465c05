"""The rows of a table of L-values, and the formats in which they are written."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice, repeat
from operator import attrgetter
from typing import Literal

from gmpy2 import mpq, mpz

TABLE_FORMATS = ("text", "csv", "json")

Parity = Literal["even", "odd"]

Head = dict[str, object]
"""The keys that come before the rows in JSON."""

_COLUMNS = ("label", "conductor", "order", "parity", "real", "imaginary")
_ROWS_AT_ONCE = 500
_WIDEST_INPUT = 40  # a longer one pushes only its own row aside


@dataclass(frozen=True, slots=True)
class TableRow:
    """A character, and the proved digits of its L(2,χ).

    Attributes:
        label: its Conrey label, such as "5.2".
        conductor: the modulus of the primitive character that induces it.
        order: the least k > 0 for which χ^k is principal.
        parity: "even" if χ(−1) = 1, and "odd" if χ(−1) = −1.
        real, imaginary: the digits of the two parts.
    """

    label: str
    conductor: int
    order: int
    parity: Parity
    real: str
    imaginary: str

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imaginary))


Cells = tuple[str, int, int, Parity, str, str]
"""The fields of a `TableRow`."""


def table_rows(cells: Iterable[Cells]) -> list[TableRow]:
    """Fills their slots by columns, in half the time that a frozen class takes row by row."""
    rows: list[TableRow] = []
    cells = iter(cells)
    while some := list(islice(cells, _ROWS_AT_ONCE)):
        blank = list(map(object.__new__, repeat(TableRow, len(some))))
        for name, column in zip(_COLUMNS, zip(*some, strict=True), strict=True):
            deque(map(getattr(TableRow, name).__set__, blank, column), maxlen=0)
        rows += blank
    return rows


@dataclass(frozen=True, slots=True)
class DiscriminantRow:
    """A fundamental discriminant D, and the proved digits of L(2,χ) for χ = (D/·), or of
    the expression at x = D.

    Attributes:
        discriminant: D.
        real: the digits.
    """

    discriminant: int
    real: str

    def __float__(self) -> float:
        return float(self.real)


@dataclass(frozen=True, slots=True)
class InputRow:
    """A line of a list, and the proved digits of its value.

    Attributes:
        input: the line, without its padding, quotes and comment.
        real: the digits of the real part.
        imaginary: those of the imaginary part, or None for a real value.
    """

    input: str
    real: str
    imaginary: str | None = None

    def __float__(self) -> float:
        if self.imaginary is not None:
            raise TypeError("the value is complex; use complex()")
        return float(self.real)

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imaginary or 0))


class _InBase(str):
    """Digits that `float` would take for decimal ones."""

    base = 10

    def __float__(self) -> float:
        whole, _, places = self.partition(".")
        return float(mpq(mpz(whole + places, self.base), mpz(self.base) ** len(places)))


def in_base(digits: str, base: int) -> str:
    if base == 10:
        return digits
    marked = _InBase(digits)
    marked.base = base
    return marked


def table_text(
    rows: Sequence[TableRow], head: Head, layout: str, columns: int | None
) -> Iterator[str]:
    """`columns` is the width of the terminal, if the text goes to one."""
    if layout != "text":
        return _for_programs(map(attrgetter(*_COLUMNS), rows), _COLUMNS, head, layout)
    # The last label is the longest, and every real part has one digit before its point.
    order = max(map(attrgetter("order"), rows))
    widest = (rows[-1].label, "", order, "", rows[0].real, f"-{rows[0].real}")
    widths = [max(len(name), len(str(cell))) for name, cell in zip(_COLUMNS, widest, strict=True)]
    if columns and sum(widths) + 2 * (len(widths) - 1) > columns:
        return _stacked(rows)
    return _in_columns(rows, widths)


def discriminant_text(
    rows: Iterable[DiscriminantRow], ends: Iterable[int], head: Head, layout: str
) -> Iterator[str]:
    names = "discriminant", "real"
    if layout != "text":
        yield from _for_programs(map(attrgetter(*names), rows), names, head, layout)
        return
    width = max(len(str(cell)) for cell in (names[0], *ends))
    yield f"{names[0]:>{width}}  {names[1]}\n"
    yield from (f"{row.discriminant:>{width}}  {row.real}\n" for row in rows)


def input_text(
    rows: Iterable[InputRow], inputs: Iterable[str], zero: str | None, head: Head, layout: str
) -> Iterator[str]:
    """The table of a list. With a `zero` for real values, it has a column of imaginary parts."""
    names = ("input", "real", "imaginary")[: 3 if zero else 2]
    first = _as_a_cell if layout == "csv" else str
    cells = ((first(row.input), row.real, row.imaginary or zero)[: len(names)] for row in rows)
    if layout != "text":
        yield from _for_programs(cells, names, head, layout)
        return
    widths = min(_WIDEST_INPUT, max(map(len, [names[0], *inputs]))), len(zero or "") + 1, 0
    for line in chain([names], cells):
        yield "  ".join(map(str.ljust, map(str, line), widths)).rstrip() + "\n"


def _as_a_cell(text: str) -> str:
    """A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first."""
    if text[0] in "=+-@" and not re.fullmatch(r"[-+][0-9]+(\.[0-9]+)?", text):
        text = "'" + text
    return f'"{text}"' if "," in text else text


def _for_programs(
    cells: Iterable[tuple[object, ...]], names: Sequence[str], head: Head, layout: str
) -> Iterator[str]:
    """CSV, or one JSON object that is written a row at a time."""
    if layout == "csv":
        line = ",".join(["%s"] * len(names)) + "\n"
        yield line % tuple(names)
        yield from (line % row for row in cells)
        return
    import json

    yield json.dumps(head)[:-1] + ', "rows": ['
    for index, row in enumerate(cells):
        yield ", " * bool(index) + json.dumps(dict(zip(names, row, strict=True)))
    yield "]}\n"


def _in_columns(rows: Sequence[TableRow], widths: list[int]) -> Iterator[str]:
    label, *middle, real, _ = widths
    traits = cache("  %{}s  %{}s  %-{}s  ".format(*middle).__mod__)
    head = _COLUMNS[0].ljust(label) + traits(_COLUMNS[1:4]) + _COLUMNS[4].ljust(real)
    yield f"{head}   {_COLUMNS[5]}\n"
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        # A blank stands where a minus sign would, so that the points line up.
        yield "".join(
            [
                f"{row.label.ljust(label)}{traits((row.conductor, row.order, row.parity))}"
                f"{row.real.ljust(real)}{'  ' if row.imaginary[0] == '-' else '   '}"
                f"{row.imaginary}\n"
                for row in rows[start : start + _ROWS_AT_ONCE]
            ]
        )


def _stacked(rows: Sequence[TableRow]) -> Iterator[str]:
    """For a narrow terminal: each part of a value on a line of its own."""
    width = max(len(row.label) for row in rows)
    for row in rows:
        yield f"{row.label:<{width}}  conductor {row.conductor}, order {row.order}, {row.parity}\n"
        yield f"{'':<{width}}  {row.real}\n"
        if row.order > 2:
            sign = "-" if row.imaginary.startswith("-") else "+"
            yield f"{sign:>{width}}  {row.imaginary.lstrip('-')} i\n"

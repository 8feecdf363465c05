"""The rows of a table of L-values, and the formats in which they are written."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice, repeat
from operator import attrgetter
from typing import Literal

TABLE_FORMATS = ("text", "csv", "json")

Parity = Literal["even", "odd"]

_COLUMNS = ("label", "conductor", "order", "parity", "real", "imaginary")
_ROWS_AT_ONCE = 500


@dataclass(frozen=True, slots=True)
class TableRow:
    """A character, and the proved digits of its L(2,χ).

    Attributes:
        label: its Conrey label, such as "5.2".
        conductor: the modulus of the primitive character that induces it.
        order: the least k > 0 for which χ^k is principal.
        parity: "even" if χ(−1) = 1, and "odd" if χ(−1) = −1.
        real, imaginary: the digits of the two parts, truncated toward zero.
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
    """A fundamental discriminant D, and the proved digits of L(2,χ) for χ = (D/·).

    Attributes:
        discriminant: D.
        real: the digits, truncated toward zero.
    """

    discriminant: int
    real: str

    def __float__(self) -> float:
        return float(self.real)


def table_text(
    rows: Sequence[TableRow], modulus: int, digits: int, layout: str, columns: int | None
) -> Iterator[str]:
    """`columns` is the width of the terminal, if the text goes to one."""
    if layout != "text":
        return _for_programs(rows, _COLUMNS, {"modulus": modulus, "digits": digits}, layout)
    # The last label is the longest, and every real part has one digit before its point.
    order = max(map(attrgetter("order"), rows))
    widest = (rows[-1].label, "", order, "", rows[0].real, f"-{rows[0].real}")
    widths = [max(len(name), len(str(cell))) for name, cell in zip(_COLUMNS, widest, strict=True)]
    if columns and sum(widths) + 2 * (len(widths) - 1) > columns:
        return _stacked(rows)
    return _in_columns(rows, widths)


def discriminant_text(
    rows: Iterable[DiscriminantRow], span: range, digits: int, layout: str
) -> Iterator[str]:
    ends, names = [span.start, span.stop - 1], ("discriminant", "real")
    if layout != "text":
        yield from _for_programs(rows, names, {"discriminants": ends, "digits": digits}, layout)
        return
    width = max(len(str(cell)) for cell in (names[0], *ends))
    yield f"{names[0]:>{width}}  {names[1]}\n"
    yield from (f"{row.discriminant:>{width}}  {row.real}\n" for row in rows)


def _for_programs(
    rows: Iterable[object], names: Sequence[str], head: dict[str, object], layout: str
) -> Iterator[str]:
    """CSV, or one JSON object that is written a row at a time."""
    cells = map(attrgetter(*names), rows)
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

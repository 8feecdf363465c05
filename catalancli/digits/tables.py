"""The rows of a table of L-values, and the formats in which they are written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

TABLE_FORMATS = ("text", "csv", "json")

_COLUMNS = ("label", "conductor", "order", "parity", "real", "imaginary")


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
    parity: Literal["even", "odd"]
    real: str
    imaginary: str

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imaginary))


def table_text(
    rows: Sequence[TableRow], modulus: int, digits: int, layout: str, columns: int | None
) -> Iterator[str]:
    """`columns` is the width of the terminal, if the text goes to one."""
    if layout == "json":
        return _json(rows, modulus, digits)
    if layout == "csv":
        return _csv(rows)
    if columns and any(len(line) > columns + 1 for line in _text(rows)):
        return _stacked(rows)
    return _text(rows)


def _cells(row: TableRow) -> list[str]:
    return [str(getattr(row, column)) for column in _COLUMNS]


def _csv(rows: Sequence[TableRow]) -> Iterator[str]:
    yield ",".join(_COLUMNS) + "\n"
    for row in rows:
        yield ",".join(_cells(row)) + "\n"


def _json(rows: Sequence[TableRow], modulus: int, digits: int) -> Iterator[str]:
    """One object, written a row at a time to spare memory."""
    import json

    yield f'{{"modulus": {modulus}, "digits": {digits}, "rows": ['
    for index, row in enumerate(rows):
        yield ", " * bool(index) + json.dumps({key: getattr(row, key) for key in _COLUMNS})
    yield "]}\n"


def _text(rows: Sequence[TableRow]) -> Iterator[str]:
    widths = [
        max(len(column), *(len(str(getattr(row, column))) for row in rows)) for column in _COLUMNS
    ]

    def line(cells: Sequence[str]) -> str:
        *first, last = cells
        padded = [
            format(cell, f"{align}{width}")
            for cell, align, width in zip(first, "<>><<", widths, strict=False)
        ]
        # A blank stands where a minus sign would, so that the points line up.
        return "  ".join(padded) + "  " + (last if last.startswith("-") else f" {last}") + "\n"

    yield line(_COLUMNS)
    for row in rows:
        yield line(_cells(row))


def _stacked(rows: Sequence[TableRow]) -> Iterator[str]:
    """For a narrow terminal: each part of a value on a line of its own."""
    width = max(len(row.label) for row in rows)
    for row in rows:
        yield f"{row.label:<{width}}  conductor {row.conductor}, order {row.order}, {row.parity}\n"
        yield f"{'':<{width}}  {row.real}\n"
        if row.order > 2:
            sign = "-" if row.imaginary.startswith("-") else "+"
            yield f"{sign:>{width}}  {row.imaginary.lstrip('-')} i\n"

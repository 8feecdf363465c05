"""The tables of `catalan table`, also as a spreadsheet saves them."""

import csv
import re
from collections.abc import Collection, Iterator
from itertools import islice

from catalancli.characters.discriminants import is_fundamental
from catalancli.errors import InputError
from catalancli.verification.reading.claims import (
    Claim,
    RowClaim,
    TableClaim,
    line_at,
    strict_number,
)

_TRAITS = ("conductor", "order", "parity")
_KEYS = ("label", "discriminant", "input")
_GAP = r"""["\t ,;|]"""
_KEY = rf"\b(?:{'|'.join(_KEYS)})\b"
_NAME = rf"{_KEY}|{'|'.join(_TRAITS)}|real|imaginary"
_HEADER = re.compile(rf"(?im)^(?=.*{_KEY})(?=.*\breal\b)(?:{_GAP}|{_NAME}|(?<=[,;\t])[a-z_]++)++$")
_BARE_ROW = re.compile(rf"(?m)^{_GAP}*+\d++[.,]\d++(?:{_GAP}++\d++){{2}}{_GAP}++(?:even|odd)\b.*+$")
_STACKED = re.compile(
    r"(?m)^ *+(\S++) ++conductor (\S+), order (\S+), (\S++) *+\n *+(\S++) *+$"
    r"(?:\n *+([-+]) ++(\S++) i *+$)?+"
)
# An integer and a number. After a comma between them, no other one is a decimal comma.
_KEYED_ROW = re.compile(
    rb"""(?m)^~*+(-?\d{1,15}+)~++(?:-?\d\w*+\.|(?<!,)(?<!, )-?\d++,)[\w+-]++~*+$""".replace(
        b"~", _GAP.encode()
    )
)
_SEARCHED, _SEARCHED_ROWS = 1 << 14, 100
_NO_ROW = re.compile(r"""#(?![A-Z]).*|[-:`"\t ,;|]*+""")  # #N/A is a spreadsheet's error


def read_table(data: bytes, base: int) -> TableClaim | None:
    """The rows, which may follow a title. None for a text that is no such table."""
    if not _first_line(data[:_SEARCHED].decode(errors="ignore"))[1]:
        return None
    text, first = _first_line(data.decode())
    assert first
    if re.search(r"[.,]\w{7}", re.sub(r"(?m)^ *+[#$].*+", "", text[: first.start()])):
        raise InputError("the file holds a table, and other digits before it; check them apart")
    mark = next((x for x in ";\t|," if x in first[0]), None)
    names = ["label", *_TRAITS, "real", "imaginary"]
    rows, column, skipped = list[RowClaim](), "label", text.count("\n", 0, first.start())
    for line, row in enumerate(text[first.start() :].split("\n"), skipped + 1):
        if _HEADER.match(row):
            names = [name.lower() for name in _cells(row, mark, 0, line)]
            if (column := table_column(names)) != "label" and rows and rows[0].traits:
                raise InputError(f"line {line} begins another kind of table; check them apart")
        elif not _NO_ROW.fullmatch(row):
            if len(cells := list(_cells(row, mark, len(names), line))) != len(names):
                raise InputError(f"line {line}: {row[:40]!r} is not a row of {len(names)} cells")
            rows.append(row_claim(dict(zip(names, cells, strict=True)), line, base))
    return TableClaim(column, rows)


def refuse_rows_without_a_header(text: bytes, least: int) -> None:
    """If so many lines are `D value`, mostly with a fundamental D, they may be rows of a table.

    They may as well be numbered approximations of one value, so only a header can tell.
    """
    if not _KEYED_ROW.search(text, 0, _SEARCHED):
        return
    rows = list(islice(_KEYED_ROW.finditer(text), _SEARCHED_ROWS))
    keys = [int(row[1]) for row in rows]
    # A lone 1 is the number of a line, and a lone −4 says no more than that it is G.
    is_keyed = len(keys) >= least and keys not in ([1], [-4])
    if is_keyed and 2 * sum(map(is_fundamental, keys)) > len(keys):
        raise InputError(
            f"line {line_at(text, rows[0].start())} may begin a table of discriminants; put its "
            "header `discriminant real` above it, or cut out the number to check"
        )


def _first_line(text: str) -> tuple[str, re.Match[str] | None]:
    """The text with each row on one line, and its header or else its first row."""
    text = _STACKED.sub(_unstacked, text)
    return text, _HEADER.search(text) or _BARE_ROW.search(text)


def _unstacked(row: re.Match[str]) -> str:
    """The layout for a narrow terminal, on one line. A real value shows no imaginary part."""
    *cells, sign, imaginary = row.groups("")
    return " ".join([*cells, sign + imaginary or "0"]) + "\n" * row[0].count("\n")


def _cells(row: str, mark: str | None, count: int, line: int) -> Iterator[str]:
    if not mark:
        return iter(row.strip().rsplit(None, count - 1))  # an input may have blanks
    try:
        pieces = row.split(mark) if '"' not in row else next(csv.reader([row], delimiter=mark))
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None
    return filter(None, (cell.strip() for cell in pieces))


def table_column(names: Collection[str]) -> str:
    """The name of the column that says what each row is."""
    keys = [name for name in names if name not in (*_TRAITS, "real", "imaginary")]
    if len(keys) != 1 or keys[0] not in _KEYS or len(set(names)) < len(names):
        raise InputError(f"the columns {', '.join(names)[:80]} are not those of `catalan table`")
    return keys[0]


def row_claim(cells: dict[str, str], line: int, base: int) -> RowClaim:
    parts = (strict_number(cells[x], base, line) for x in ("real", "imaginary") if x in cells)
    key = cells.get("label", "").replace(",", ".") or next(cells[x] for x in _KEYS if x in cells)
    traits = {
        name: re.sub(r"[.,]0+$", "", cells[name].lower()) for name in _TRAITS if name in cells
    }
    return RowClaim(key.removeprefix("'"), traits, Claim(*parts))

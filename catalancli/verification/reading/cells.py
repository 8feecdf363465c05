"""Whether a number ends with its cell of a table, or runs on through the next ones."""

import re

BORDER = b"\t"
"""Between two cells. After `settle_borders`, one is left only where it ends a number."""

_LONG_CELL = 20  # more digits than any count or time stamp has
_SHORT_CELL = 10
_BETWEEN = rb"(?:[ \n]*+\t[ \t\n]*+| *+[,;|&] *+| {2,}+)"
_CELL = rb"\d++(?: \d++(?!\.\d))*+"
_ROW = re.compile(rb"\.(?=\d{3})(%s)(?:%s%s(?!\.\d))++" % (_CELL, _BETWEEN, _CELL))
_NEXT = re.compile(rb"(%s)(%s)" % (_BETWEEN, _CELL))
_CELL_START = re.compile(rb"""(?:[\t,;|&"']|  ) *+-?\d*+\Z""")
_END = b"\0"  # no text holds it


def settle_borders(text: bytes) -> bytes:
    if any(sign in text for sign in (b"\t", b",", b";", b"|", b"&", b"  ")):
        text = _ROW.sub(_settle, text).replace(BORDER, b" ").replace(_END, BORDER)
    return text


def _settle(row: re.Match[bytes]) -> bytes:
    cells = _NEXT.findall(row[0], 1 + len(row[1]))
    widths = [len(cell.replace(b" ", b"")) for cell in (row[1], *(cell for _, cell in cells))]
    pieces, runs_on = [b".", row[1]], True
    # Only a number that has a cell of its own is ended by the next one.
    is_a_cell = _CELL_START.search(row.string, max(0, row.start() - 40), row.start())
    for index, (between, cell) in enumerate(cells, 1):
        if runs_on:
            runs_on = _runs_on(widths, index, by_spaces=not between.strip(b" "))
            end = _END if is_a_cell or len(between.strip(b" ")) > 1 else b" , "
            between = (b" " if runs_on else end) + b"\n" * between.count(b"\n")
        pieces += between, cell
    return b"".join(pieces)


def _runs_on(widths: list[int], index: int, by_spaces: bool) -> bool:
    """Cells of one number have one width, but for a shorter first and last."""
    before, width = widths[index - 1 : index + 1]
    if width >= _LONG_CELL:
        return True
    if by_spaces:
        return index > 1 or before < _LONG_CELL or width >= _SHORT_CELL
    if index > 1:
        return width <= before >= widths[index - 2]
    following = widths[2] if len(widths) > 2 else 0
    return (before == width and following > 0) or before < width == following

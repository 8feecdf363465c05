"""Whether a number ends with its cell of a table, or runs on through the next ones."""

import re

_LONG_CELL, _SHORT_CELL = 20, 10  # the first has more digits than any count or time stamp
_BETWEEN = rb"(?:[ \n]*+\t[ \t\n]*+| *+[,;|&] *+| {2,}+)"
_CELL = rb"\d++(?: \d++(?!\.\d))*+"
_ROW = re.compile(rb"\.(?=\d{3})(%s)(?:%s%s(?!\.\d))++" % (_CELL, _BETWEEN, _CELL))
_CELL_START = re.compile(rb"""(?:[\t,;|&"']|  ) *+-?\d*+\Z""")


def settle_borders(text: bytes) -> bytes:
    """The text with a tab just where a cell ends a number. A zero byte marks those meanwhile."""
    if any(sign in text for sign in (b"\t", b",", b";", b"|", b"&", b"  ")):
        text = _ROW.sub(_settle, text).replace(b"\t", b" ").replace(b"\0", b"\t")
    return text


def _settle(row: re.Match[bytes]) -> bytes:
    cells = re.findall(rb"(%s)(%s)" % (_BETWEEN, _CELL), row[0][1 + len(row[1]) :])
    widths = [len(cell.replace(b" ", b"")) for cell in (row[1], *(cell for _, cell in cells))]
    pieces = [b".", row[1]]
    for index, (between, cell) in enumerate(cells, 1):
        mark, line_ends = between.strip(b" "), b"\n" * between.count(b"\n")
        if not _runs_on(widths, index, by_spaces=not mark):
            # Only a number that has a cell of its own is ended by the next one.
            is_a_cell = _CELL_START.search(row.string, max(0, row.start() - 40), row.start())
            pieces += b"\0" if is_a_cell or len(mark) > 1 else b" , ", line_ends, cell
            return b"".join([*pieces, *map(b"".join, cells[index:])])
        pieces += b" ", line_ends, cell
    return b"".join(pieces)


def _runs_on(widths: list[int], index: int, by_spaces: bool) -> bool:
    """Cells of one number have one width, but for a shorter first and last."""
    before, width, following = [*widths[index - 1 : index + 2], 0][:3]
    if width >= _LONG_CELL or by_spaces:
        return index > 1 or before < _LONG_CELL or width >= _SHORT_CELL
    if index > 1:
        return width <= before >= widths[index - 2]
    return (before == width and following > 0) or before < width == following

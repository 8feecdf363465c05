"""A column of inputs, as people and spreadsheets save it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_QUOTES = {'"': '"', "'": "'", "“": "”", "‘": "’"}


class Line(NamedTuple):
    position: int  # among those that count
    number: int  # in the file
    indent: int  # the characters before the text
    text: str


def listed_lines(texts: Iterable[str]) -> list[Line]:
    """The lines that count, without comments, padding, quotes and a spreadsheet's empty cells."""
    lines: list[Line] = []
    for number, whole in enumerate(texts, 1):
        whole = re.sub(r"[\s\ufeff]", " ", whole)
        text = whole.partition("#")[0].rstrip(" ,;").lstrip()
        if len(text) > 1 and _QUOTES.get(text[0]) == text[-1]:
            text = text[1:-1].strip()
        # In a spreadsheet, an apostrophe keeps a cell from being a formula.
        if text := text.removeprefix("'"):
            lines.append(Line(len(lines), number, whole.index(text), text))
    return lines

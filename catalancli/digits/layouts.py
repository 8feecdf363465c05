"""The text layouts of `--format`. Each yields its text in pieces, to spare memory."""

import re
from collections.abc import Callable, Iterator, Sequence

from catalancli.arithmetic.radix import ALPHABET, Numeral

_PIECE, _LINES_AT_ONCE = 1 << 20, 1 << 16
_VALUES = bytes.maketrans(ALPHABET.encode(), bytes(range(36)))
_GROUP, _LINE = 10, 50
_BLANK_LINE = b" " * (_LINE + _LINE // _GROUP) + b" : %d\n"


def _pieces(number: Numeral, skipped: int) -> Iterator[str]:
    for start in range(skipped, len(number.places), _PIECE):
        yield number.places[start : start + _PIECE]


def _digits(number: Numeral, skipped: int) -> Iterator[str]:
    yield from _pieces(number, skipped)
    yield "\n"


def _plain(number: Numeral, skipped: int | None) -> Iterator[str]:
    if skipped is None:
        yield number.head()
    yield from _digits(number, skipped or 0)


def _grouped(number: Numeral, skipped: int | None) -> Iterator[str]:
    """Lines of five tens, each followed by the position of its last place."""
    if skipped is None:
        yield number.head() + "\n"
    skipped, places = skipped or 0, number.places
    first, step = skipped - skipped % _LINE, _PIECE // _LINE * _LINE
    for start in range(first, len(places), step):
        stop = min(start + step, len(places))
        lines = -(-(stop - start) // _LINE)
        block = places[max(start, skipped) : stop].rjust(stop - start).ljust(lines * _LINE).encode()
        # One format for the whole piece, filled a column at a time: no loop over the lines.
        text = bytearray(_BLANK_LINE * lines)
        for i in range(_LINE):
            text[i + i // _GROUP :: len(_BLANK_LINE)] = block[i::_LINE]
        yield text.decode() % (*range(start + _LINE, stop, _LINE), stop)


def oeis_offset(number: Numeral) -> int:
    """The index that the OEIS gives to the first digit that is not 0.

    It counts the digits before the point, or, negated, the zeros that follow the point.
    """
    if whole := number.whole.lstrip("0"):
        return len(whole)
    first = re.search("[^0]", number.places)
    return -first.start() if first else 0


def _bfile(number: Numeral, skipped: int | None) -> Iterator[str]:
    """A line for each digit from the first that is not 0."""
    whole, places = number.whole.lstrip("0"), number.places
    if number.negative:
        yield "# The value is negative.\n"
    first_index = oeis_offset(number)
    zeros = max(0, -first_index)
    digits = whole + places[zeros:]
    start = 0 if skipped is None else max(0, len(whole) + skipped - zeros)
    for begin in range(start, len(digits), _LINES_AT_ONCE):
        values = digits[begin : begin + _LINES_AT_ONCE].encode().translate(_VALUES)
        fields = [0] * (2 * len(values))
        fields[::2] = range(first_index + begin, first_index + begin + len(values))
        fields[1::2] = values
        yield "%d %d\n" * len(values) % tuple(fields)


_LAYOUTS: dict[str, Callable[[Numeral, int | None], Iterator[str]]] = {
    "plain": _plain,
    "digits": lambda number, skipped: _digits(number, skipped or 0),
    "grouped": _grouped,
    "bfile": _bfile,
}
LAYOUTS = tuple(_LAYOUTS)


def lay_out(parts: Sequence[Numeral], layout: str, tail: int | None = None) -> Iterator[str]:
    """The real part, then any imaginary part. With `tail`, only that many last places."""
    for number, name in zip(parts, ("Real", "Imaginary"), strict=False):
        if layout == "bfile" and len(parts) > 1:
            yield f"# {name} part\n"
        yield from _LAYOUTS[layout](number, None if tail is None else len(number.places) - tail)


def intervals(parts: Sequence[Numeral], base: int, nearest: bool) -> Iterator[str]:
    """For each part, bounds of every number that is truncated to its places, or rounded to them."""
    for number in parts:
        ends = [number.inward(base) if nearest else number, number.outward(base)]
        for end, before in zip(ends[:: -1 if number.negative else 1], ("[", ", "), strict=True):
            yield before + (end.head().lstrip("-") if end.is_zero() else end.head())
            yield from _pieces(end, 0)
        yield "]\n"


def least_size(places: int, layout: str) -> int:
    """The bytes that so many places take at the least."""
    bfile = len(str(places)) + 1
    per_place = {"grouped": 1.2, "bfile": bfile, "ycd": 0.4, "hash": 0, "cf": 0, "interval": 2}
    return int(places * per_place.get(layout, 1))

"""The text layouts of `--format`. Each yields its text in pieces, to spare memory."""

import re
from collections.abc import Callable, Iterator, Sequence

from catalancli.arithmetic.radix import Numeral

_PIECE = 1 << 20
_GROUP, _LINE = 10, 50


def _digits(number: Numeral, skipped: int) -> Iterator[str]:
    for start in range(skipped, len(number.places), _PIECE):
        yield number.places[start : start + _PIECE]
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
    for start in range(skipped - skipped % _LINE, len(places), _LINE):
        stop = min(start + _LINE, len(places))
        line = places[max(start, skipped) : stop].rjust(stop - start).ljust(_LINE)
        groups = " ".join(line[i : i + _GROUP] for i in range(0, _LINE, _GROUP))
        yield f"{groups}  : {stop}\n"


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
    for position in range(start, len(digits)):
        yield f"{first_index + position} {int(digits[position], 36)}\n"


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


def least_size(places: int, layout: str) -> int:
    """The bytes that so many places take at the least."""
    per_place = {"grouped": 1.2, "bfile": len(str(places)) + 1, "ycd": 0.4, "hash": 0}.get(
        layout, 1
    )
    return int(places * per_place)

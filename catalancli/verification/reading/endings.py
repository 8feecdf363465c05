"""What may follow the last digit and still belong to the number."""

import re

from catalancli.verification.reading.number import WrittenNumber

_BREAK = rb"(?:\\\n[ >]*+)?+"
_PRECISION = re.compile(
    rb"~(`(?:~`)?+)(~[1-9](?:~\d){0,11}+)?+(~\.(?!\.)(?:~\d)*+)?+".replace(b"~", _BREAK)
)
# Unsigned, an exponent is short: `e` before many digits is a stray letter.
_EXPONENT = re.compile(
    rb"%s(?: ?[eED](?=[-+]|\d\d?\b)|\*\^| ?(?:\*|x|\xc3\x97) ?10\^)([-+]?\d{1,6}+)(?!\d)" % _BREAK
)
_UNIT = re.compile(rb" ?\*? ?(?:[Iij]|im)\b(?! [a-z])")
_MORE_DIGITS = re.compile(rb"[ \n]++\d++(?!\.\d)")
_MACHINE_DIGITS, _MOST_SURPLUS = 15, 40


def is_ending(text: bytes, at: int) -> bool:
    return any(ending.match(text, at) for ending in (_PRECISION, _EXPONENT, _UNIT))


def read_ending(text: bytes, number: WrittenNumber) -> None:
    """Take in a precision, an exponent and an imaginary unit."""
    mark = _PRECISION.match(text, number.end)
    # A machine number has at most 17 digits. After more, a bare mark closes a quotation.
    if mark and not mark[2] and len(number.digits.lstrip("0")) > _MACHINE_DIGITS + 2:
        mark = None
    if mark:
        number.end = mark.end()
    if number.point is not None and (exponent := _EXPONENT.match(text, number.end)):
        number.point += int(exponent[1])
        number.end = exponent.end()
    if mark:
        _drop_surplus(number, mark)
    if unit := _UNIT.match(text, number.end):
        number.imaginary, number.end = True, unit.end()


def _drop_surplus(number: WrittenNumber, mark: re.Match[bytes]) -> None:
    """Mathematica's `p keeps p significant digits, and ``a keeps a places."""
    ticks, figure, fraction = (part.translate(None, b" \n\\>") for part in mark.groups(b""))
    zeros = len(number.digits) - len(number.digits.lstrip("0"))
    if not figure:
        number.digits = number.digits[: zeros + _MACHINE_DIGITS]
        return
    kept = int(figure) + (zeros if len(ticks) == 1 else number.point or 0)
    surplus = len(number.digits) - kept
    # Without the point that Mathematica writes after it, the mark may be a stray character.
    is_odd = abs(surplus) > min(_MOST_SURPLUS, 2 * int(figure))
    if kept < 1 or (not fraction and (is_odd or _MORE_DIGITS.match(mark.string, mark.end()))):
        number.flaw = mark.start(1)
    else:
        number.digits, number.closed = number.digits[:kept], True

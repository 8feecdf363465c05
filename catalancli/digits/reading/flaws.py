"""Breaks in a number, which would otherwise let a file pass on its first part alone."""

import re

from catalancli.digits.reading.likeness import WINDOW, share_a_run
from catalancli.digits.reading.number import ALPHABET
from catalancli.digits.reading.source import line_at
from catalancli.errors import InputError

_SEQUEL_BYTES = 4 * WINDOW
_BLANK = re.compile(rb"(?: *+: ++\d++\n)?+[ \n\\]*+")
_HEXADECIMAL = re.compile(rb"\d\.(?=\d{0,15}[a-f])[0-9a-f]{16}", re.IGNORECASE)
_LEAST_FRAGMENT = 3
_MOSTLY_DIGITS = 8


def stray_error(text: bytes, offset: int, base: int) -> InputError:
    column = len(text[text.rfind(b"\n", 0, offset) + 1 : offset].decode(errors="ignore")) + 1
    shown = text[offset : offset + 80].partition(b"\n")[0].decode(errors="ignore")[:20]
    return InputError(
        f"line {line_at(text, offset)}, column {column}: the digits are interrupted at {shown!r}"
        + (base_hint(text, base) or "; correct or remove what does not belong")
    )


def base_hint(text: bytes, base: int) -> str:
    hexadecimal = base < 16 and _HEXADECIMAL.search(text, 0, 1 << 16)
    return "; if the digits are hexadecimal, add --base 16" if hexadecimal else ""


def next_text(text: bytes, end: int) -> int:
    """The offset of the first thing after a number's end."""
    blank = _BLANK.match(text, end)
    return blank.end() if blank else end


def check_ended(text: bytes, end: int, limit: int, coming: str, base: int) -> None:
    """Raise unless the text from `end` to `limit` is something other than more digits.

    `coming` are the places of the value that would follow.
    """
    start = next_text(text, end)
    sequel = text[start : min(limit, start + _SEQUEL_BYTES)].decode(errors="replace").lower()
    row = sequel.partition("\n")[0].replace(" ", "").rstrip("\\")
    alphabet = ALPHABET[: max(base, 10)]
    if _is_damaged_row(row, coming, alphabet) or share_a_run(_only(alphabet, sequel), coming, base):
        rest = text[start : start + _SEQUEL_BYTES].partition(b"\n")[0]
        stray = re.search(f"[^ {alphabet}]".encode(), rest, re.IGNORECASE)
        raise stray_error(text, start + (stray.start() if stray else 0), base)


def _only(alphabet: str, characters: str) -> str:
    return "".join(character for character in characters if character in alphabet)


def _is_damaged_row(row: str, coming: str, alphabet: str) -> bool:
    """Whether a row is digits but for one character, put in or put in place of a digit."""
    digits = _only(alphabet, row)
    strays = [index for index, character in enumerate(row) if character not in alphabet]
    letters = all(row[index].isalpha() for index in strays)
    if len(digits) >= _MOSTLY_DIGITS and 0 < len(strays) <= 2 and letters:
        return True
    if len(digits) < (1 if strays and letters and len(strays) == 1 else _LEAST_FRAGMENT):
        return False
    if not strays:
        return coming.startswith(digits[: len(coming)])
    cut = strays[0]
    after = re.split(f"[^{alphabet}]", row[cut + 1 :])[0]
    if cut + len(after) < min(len(digits), _LEAST_FRAGMENT + 1):
        return False
    return coming.startswith(row[:cut]) and any(
        coming.startswith(after, resumed) for resumed in (cut, cut + 1)
    )

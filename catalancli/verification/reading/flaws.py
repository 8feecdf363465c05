"""Breaks in a number, which would otherwise let a file pass on its first part alone."""

import re
from io import BytesIO
from itertools import islice
from operator import eq

from catalancli.errors import InputError, option
from catalancli.verification.reading.comparison import Mismatch
from catalancli.verification.reading.likeness import WINDOW, evidence, share_a_run
from catalancli.verification.reading.number import ALPHABET
from catalancli.verification.reading.source import line_at

_SEQUEL_BYTES = 4 * WINDOW
_BLANK = re.compile(rb"(?:(?: ++: ++\d++| ++[(\[] *+\d++[)\]])\n)?+[ \n\\]*+")
_HEXADECIMAL = re.compile(rb"\d\.(?=\d{0,15}[a-f])[0-9a-f]{16}", re.IGNORECASE)
_TRIMMINGS = re.compile(r"^\d+: | : +\d+ *$| [(\[] *\d+[)\]] *$|\.\.\. *$|\\$| ")
_LETTER_BEFORE = re.compile(rb"[\d.,][ ,\n]*+([A-Za-z])[ ,\n\d]*+\Z")
# On the same line, a few characters and then digits that are neither a count nor a new number.
_RESUMED = re.compile(
    rb" *+(?![(\[:])[^ \t\n\d]{1,12}+(?<![^.]\.) *+(?:\d *+){5,}+(?![A-Za-z]|\.\d)"
)
_IMAGINARY_PART = re.compile(rb" *+[-+] *+0*+\.?0*+[1-9][\d.]*+ ?\*? ?(?:[Iij]|im)\b")
_MOSTLY_DIGITS = 8
_MOST_LABELS = 4
_AGAIN_RIGHT = 5
_NEXT_GROUP = re.compile(rb"(?:\t\n*+|(?:\\[A-Za-z]++|[^\w\n:(\[.]){1,12}+)(\d{2,}+)(?!\.\d)")
_RESUMING_BITS = 9  # three decimal digits


def stray_error(text: bytes, offset: int, base: int) -> InputError:
    column = len(text[text.rfind(b"\n", 0, offset) + 1 : offset].decode(errors="ignore")) + 1
    shown = text[offset : offset + 80].partition(b"\n")[0].decode(errors="ignore")[:20]
    return InputError(
        f"line {line_at(text, offset)}, column {column}: the digits are interrupted at {shown!r}"
        + (base_hint(text, base) or "; correct or remove what does not belong")
    )


def base_hint(text: bytes, base: int) -> str:
    hexadecimal = base < 16 and _HEXADECIMAL.search(text, 0, 1 << 16)
    return f"; if the digits are hexadecimal, add {option('base', 16)}" if hexadecimal else ""


def next_text(text: bytes, end: int) -> int:
    """The offset of the first thing after a number's end."""
    blank = _BLANK.match(text, end)
    return blank.end() if blank else end


def letter_before(text: bytes, start: int) -> int | None:
    """The offset of a lone letter that parts a number from digits just before it."""
    letter = _LETTER_BEFORE.search(text, max(0, start - 40), start)
    return letter.start(1) if letter else None


def check_ended(text: bytes, end: int, limit: int, coming: str, base: int) -> None:
    """Raise unless the text from `end` to `limit` is something other than more digits.

    `coming` are the places of the value that would follow.
    """
    start = next_text(text, end)
    if _RESUMED.match(text, end, limit):
        raise stray_error(text, start, base)
    if _IMAGINARY_PART.match(text, end, limit):
        raise InputError(
            f"the number on line {line_at(text, end)} is complex, but the value is real; "
            f"name the value with {option('chi')}"
        )
    sequel = text[start : min(limit, start + _SEQUEL_BYTES)].decode(errors="replace").lower()
    alphabet = ALPHABET[: max(base, 10)]
    rows = [_TRIMMINGS.sub("", row) for row in sequel.split("\n", 2)[:2]]
    groups = re.findall(f"[{alphabet}]+", sequel)
    if _goes_on(text, end, groups, coming, base) or any(
        _is_damaged(row, coming, alphabet) for row in (rows[0], "".join(rows))
    ):
        rest = text[start : start + _SEQUEL_BYTES].partition(b"\n")[0]
        stray = re.search(f"[^ {alphabet}]".encode(), rest, re.IGNORECASE)
        raise stray_error(text, start + (stray.start() if stray else 0), base)


def _goes_on(text: bytes, end: int, groups: list[str], coming: str, base: int) -> bool:
    """Whether the digits after `end` are the coming places, perhaps with an error.

    The closer they stand, the fewer must agree.
    """
    if group := _NEXT_GROUP.match(text, end):
        pairs = list(zip(group[1].decode(), coming, strict=False))
        if sum(ours != theirs for ours, theirs in pairs) <= (len(pairs) > 2):
            return True
        # What stands between may have taken the place of a digit.
        if any(coming.startswith(group[1][:4].decode(), lost) for lost in (0, 1)):
            return True
    # Positions and labels of rows may come first.
    return share_a_run("".join(groups), coming, base) or any(
        evidence("".join(groups[skipped:]), coming, base) >= _RESUMING_BITS + (skipped > 1)
        for skipped in range(_MOST_LABELS + 1)
    )


def check_no_label(text: bytes, digits: str, wrong: Mismatch, places: str) -> None:
    """Raise if the digits are right again without a number that opens or ends a nearby line."""
    rows = islice(BytesIO(text), max(0, wrong.line - 2), wrong.line)
    ends = (re.findall(rb"^ *+(\d{1,9}+) | (\d{1,9}+) *+$", row) for row in rows)
    for label in {b"".join(pair).decode() for pairs in ends for pair in pairs}:
        for early in range(min(len(label) + _AGAIN_RIGHT, wrong.place, wrong.digit + 1)):
            at, place = wrong.digit - early, wrong.place - 1 - early
            after = digits[at + len(label) :][:_AGAIN_RIGHT]
            right = sum(map(eq, after, places[place : place + _AGAIN_RIGHT]))
            if digits.startswith(label, at) and right >= _AGAIN_RIGHT - 1:
                raise InputError(
                    f"near line {wrong.line}, the number {label} stands among the digits; if it "
                    "is a position or a line number, remove those"
                )


def _is_damaged(row: str, coming: str, alphabet: str) -> bool:
    """Whether a row is more digits, but for a character put in or put in place of one."""
    before, *afters = re.split(f"[^{alphabet}]", row)
    strays = re.sub(f"[{alphabet}]", "", row)
    if strays.isalpha() and len(strays) <= 2 and len(row) - len(strays) >= _MOSTLY_DIGITS:
        return True
    after = afters[0] if afters else ""
    # The more the row looks like something else, the more of its digits must agree.
    least = 4 if len(strays) > 1 else 1 if strays.isalpha() else 2
    return (
        len(before + after) >= least
        and coming.startswith(before)
        and any(coming.startswith(after, len(before) + lost) for lost in (0, 1))
    )

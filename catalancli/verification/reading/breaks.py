"""Whether a number has really ended. If not, a file could pass on its first part alone."""

import re
from functools import partial

from catalancli.errors import InputError, option
from catalancli.verification.reading.claims import Fault, line_at

_HEXADECIMAL = re.compile(rb"(?i)(?:\d\.|0x)(?=\d{0,15}[a-f])[0-9a-f]{16}")
_REST_OF_ROW = re.compile(rb"(?: ++: ++\d++| ++[(\[] *+\d++[)\]])?+[ \t\n\\]*+")
# On the same line, no word and then digits that are neither a count nor a new number.
_RESUMED = re.compile(
    rb"(?! *+[(\[:]|\t)(?:\\[A-Za-z]++|(?![A-Za-z]{2})[^\t\n\d]){1,24}+(?<![^.]\.)"
    rb"(?:\d *+){3,}+(?![A-Za-z]{2}|\.\d)| ++[A-Za-z]\d\d"
)
# A continued line, a power of ten in a form that is not known, or a bare imaginary unit.
_CONTINUED = re.compile(
    rb"[^\s\\]{0,2}+\\\n[ >]*+\S?\d|\)? *+(?:(?:[*x]|\xc3\x97) *+10(?!\d)|[eE][-+]?\d)"
    rb"| *+[-+] *+%?[Iij] *+[\n)]"
)
# A row of digits with one letter, or a long one with any two characters.
_DAMAGED_ROW = re.compile(
    rb"(?:\d++: )?+(?!A\d{6}\b)(?:(?=(?:\D?\d){2})[\d ]*+[A-Za-z][\d ]*+"
    rb"|(?=(?:\D?\d){10})[\d ]*+(?:[^\d\s.,+-][\d ]*+){1,2}+)(?:[\\\n(:`]|\.\.\.)"
)


def interruption(text: bytes, offset: int, base: int) -> Fault:
    return partial(_interrupted, text, offset, base)


def _interrupted(text: bytes, offset: int, base: int) -> InputError:
    column = len(text[text.rfind(b"\n", 0, offset) + 1 : offset].decode(errors="ignore")) + 1
    shown = text[offset : offset + 80].partition(b"\n")[0].decode(errors="ignore")[:20]
    return InputError(
        f"line {line_at(text, offset)}, column {column}: the digits are interrupted at {shown!r}"
        + (base_hint(text, base) or "; correct or remove what does not belong")
    )


def fault_at(text: bytes, offset: int, cause: str) -> Fault:
    return lambda: InputError(f"line {line_at(text, offset)}: {cause}")


def base_hint(text: bytes, base: int) -> str:
    hexadecimal = base < 16 and _HEXADECIMAL.search(text, 0, 1 << 16)
    return f"; if the digits are hexadecimal, add {option('base', 16)}" if hexadecimal else ""


def next_text(text: bytes, end: int) -> int:
    """The offset of the first thing after a number and its position."""
    rest = _REST_OF_ROW.match(text, end)
    return rest.end() if rest else end


def is_resumed(text: bytes, end: int) -> bool:
    """Whether the next digits after a number's end could be more of it."""
    start = next_text(text, end)
    is_below = text.find(b"\n", end, start) >= 0
    resumed = _DAMAGED_ROW.match(text, start) if is_below else _RESUMED.match(text, end)
    return bool(resumed or _CONTINUED.match(text, end))

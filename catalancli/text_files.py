"""Text as people save it: in any encoding, and perhaps with a terminal's colours."""

import codecs
import re

from catalancli.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Readline follows one of its codes with a carriage return that starts no new line.
_TERMINAL_CODE = re.compile(rb"\x1b\[(?:\?2004l\r(?!\n)|[0-9;?]{0,40}+[A-Za-z])")


def decoded(data: bytes) -> str:
    return without_terminal_codes(as_utf8(data)).decode()


def without_terminal_codes(data: bytes) -> bytes:
    """PARI/GP, for one, may colour what it writes even to a pipe."""
    return _TERMINAL_CODE.sub(b"", data) if b"\x1b" in data else data


def as_utf8(data: bytes) -> bytes:
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            raise InputError(
                f"the file is binary, or {encoding.upper()} that is damaged at byte {error.start:,}"
            ) from error
    if data.isascii():
        return data
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        data.decode()
    except UnicodeDecodeError:
        # This is Latin-1 with an ellipsis and dashes. Digits are the same in any code page.
        return data.decode("cp1252", "replace").encode()
    return data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that goes with each ASCII character.
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return encoding
    return None

"""y-cruncher's compressed digits. The format: docs/verification.md, "Compressed digits"."""

import re
import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from catalancli.arithmetic import backend
from catalancli.arithmetic.radix import Numeral
from catalancli.errors import InputError
from catalancli.scheduling.cores import stop_if_cancelled

MAGIC = b"#Compressed Digit File"
PLACES_IN_A_WORD = {10: 19, 16: 16}

_MOST_HEADER_BYTES = 1 << 21
_WORDS_AT_ONCE, _KERNEL_WORDS_AT_ONCE = 1 << 13, 1 << 20
_PAGE = 4096


class YcdHeader(NamedTuple):
    base: int
    first_digits: str  # the whole part and up to 50 places
    first_digits_line: int
    skipped: int  # the places in the earlier blocks
    places: int


def ycd_bytes(number: Numeral, base: int) -> Iterator[bytes]:
    """A file of version 1.1.0 with one block, which holds all the places."""
    places, width = number.places, PLACES_IN_A_WORD[base]
    lines = [
        *(MAGIC.decode(), "", "FileVersion:\t1.1.0", "", f"Base:\t{base}", ""),
        *(f"FirstDigits:\t{number.head()}{places[:50]}", "", "TotalDigits:\t0", ""),
        *(f"Blocksize:\t{len(places)}", "BlockID:\t0", "", "EndHeader", "", "\0"),
    ]
    yield (header := "\r\n".join(lines).encode())
    length = width * (_KERNEL_WORDS_AT_ONCE if backend.variant() else _WORDS_AT_ONCE)
    for start in range(0, len(places), length):
        stop_if_cancelled()
        some = places[start : start + length]
        yield _words(some + "0" * (-len(some) % width), base, width)
    yield bytes(-(len(header) + 8 * -(-len(places) // width)) % _PAGE)


def _words(digits: str, base: int, width: int) -> bytes:
    if backend.variant():  # it runs only on little-endian processors
        return backend.kernel.words(digits, base, width, backend.team())
    words = [int(digits[i : i + width], base) for i in range(0, len(digits), width)]
    return struct.pack(f"<{len(words)}Q", *words)


def read_header(stream: BinaryIO, beginning: bytes = b"") -> YcdHeader:
    """Leaves the stream at the first word. The `beginning` has been read from it already."""
    text = bytearray(beginning)
    while (byte := stream.read(1)) != b"\0":
        text += byte
        if not byte or len(text) > _MOST_HEADER_BYTES:
            raise InputError("the header of the compressed digits has no end; the file is damaged")
    lines = text.decode("ascii", "replace").split("\n")
    if not text.startswith(MAGIC) or "EndHeader" not in map(str.strip, lines):
        raise InputError("the header of the compressed digits is damaged")
    fields = {
        key.strip(): (value.strip(), number)
        for number, (key, _, value) in enumerate((line.partition(":") for line in lines), 1)
    }

    def field(key: str, pattern: str) -> str:
        if key not in fields:
            raise InputError(f"the header of the compressed digits lacks {key}")
        value, line = fields[key]
        if not re.fullmatch(pattern, value):
            raise InputError(f"line {line}: {key} cannot be {value[:30]!r}")
        return value

    field("FileVersion", r"1\.[01]\.0")
    base, first = int(field("Base", "10|16")), field("FirstDigits", r"-?[0-9a-f]+\.[0-9a-f]*")
    size, block, total = (
        int(field(key, r"\d{1,19}")) for key in ("Blocksize", "BlockID", "TotalDigits")
    )
    places = min(size, total - block * size) if total else size
    if places < 1:
        raise InputError("by its header, the block of compressed digits holds no places")
    return YcdHeader(base, first, fields["FirstDigits"][1], block * size, places)


def read_places(stream: BinaryIO, header: YcdHeader) -> str:
    """What follows the last place is garbage, even within its word."""
    width, pieces = PLACES_IN_A_WORD[header.base], []
    form = "%019d" if header.base == 10 else "%016x"
    for start in range(0, header.places, width * _WORDS_AT_ONCE):
        count = min(_WORDS_AT_ONCE, -(-(header.places - start) // width))
        data = stream.read(8 * count)
        if len(data) < 8 * count:
            raise InputError(
                f"the file ends after {start + len(data) // 8 * width:,} of its "
                f"{header.places:,} places; fetch it again"
            )
        words = struct.unpack(f"<{count}Q", data)
        if len(text := form * count % words) > count * width:
            place = next(i for i, word in enumerate(words) if word >= 10**19) * width
            raise InputError(f"the word at place {header.skipped + start + place + 1:,} is damaged")
        pieces.append(text[: header.places - start])
    return "".join(pieces)

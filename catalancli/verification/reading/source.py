"""From a file's bytes to clean UTF-8, with the file's own line numbers."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from catalancli.errors import CannotRunError, InputError
from catalancli.spelling import spell_bytes
from catalancli.text_files import as_utf8, without_terminal_codes
from catalancli.verification.reading.claims import line_at

_BATCH = 1 << 16

# Digits shrink 40-fold at the most: base 2, spaced out, in UTF-16.
_MOST_RATIO, _ALWAYS_UNPACKED = 100, 1 << 24

_PACKERS: dict[str, tuple[bytes, Callable[[BinaryIO], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](?:1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
}
_ARCHIVES = {b"PK\3\4": "a zip archive", b"(\xb5/\xfd": "compressed with zstd", b"%PDF-": "a PDF"}
_SPACES = "\v\f\u00a0\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_PLAIN = {
    "\r\n": "\n",
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    **dict.fromkeys(_SPACES, " "),
    **dict.fromkeys("\ufeff\u200b\u2060\u00ad", ""),
    **dict.fromkeys("\u2212\u2013\u2010\u2011\uff0d", "-"),
    **dict.fromkeys("\u2026\u22ef", "..."),
}
_CONTROL = re.compile(rb"[\x01-\x06\x0e-\x19\x1c-\x1f]")


@contextmanager
def unpacking(stream: BinaryIO) -> Iterator[BinaryIO]:
    """The stream itself, or one that unpacks it if it is compressed. It must be able to seek."""
    start, beginning = stream.tell(), stream.read(10)
    stream.seek(start)
    name = next((name for name, (magic, _) in _PACKERS.items() if re.match(magic, beginning)), "")
    try:
        yield _PACKERS[name][1](stream) if name else stream
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if not name:
            raise
        raise InputError(
            f"the {name} data is damaged or cut short; fetch the file again"
        ) from error


def read_unpacked(stream: BinaryIO, most_bytes: float) -> bytes:
    with unpacking(packed := io.BytesIO(data := _read(stream, most_bytes))) as plain:
        bomb = _MOST_RATIO * len(data) + _ALWAYS_UNPACKED
        return data if plain is packed else _read(plain, most_bytes, bomb)


def as_text(data: bytes) -> bytes:
    """UTF-8 whose only white space is the space, the tab and the newline, and that ends in one."""
    for magic, kind in _ARCHIVES.items():
        if data.startswith(magic):
            raise InputError(f"the file is {kind}; extract the text, and verify that")
    data = as_utf8(data)
    if len(_CONTROL.findall(data, 0, 4096)) > 8 or b"\0" in data[:4096]:
        raise InputError("the file is binary, not text; give a text file of digits")
    data = plain_characters(without_terminal_codes(data)).replace(b"\r", b"\n")
    if (hole := data.find(b"\0")) >= 0:
        raise InputError(f"line {line_at(data, hole)} holds binary data; the file is damaged")
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data if data.endswith(b"\n") else data + b"\n"


def plain_characters(data: bytes) -> bytes:
    is_ascii = data.isascii()
    for fancy, plain in _PLAIN.items():
        if fancy.isascii() or not is_ascii:
            data = data.replace(fancy.encode(), plain.encode())
    return data


def _read(stream: BinaryIO, most_bytes: float, bomb: float | None = None) -> bytes:
    data = io.BytesIO()
    while data.write(stream.read(_BATCH)):
        if bomb and data.tell() > bomb:
            size = f"over {_MOST_RATIO} times its size, which digits do not"
            raise InputError(f"the file unpacks to {size}; if you trust it, unpack it first")
        if data.tell() > most_bytes:
            size = f"over {spell_bytes(most_bytes)}, too much to check in the memory that is free"
            raise CannotRunError(f"the file has {size}; provide more memory")
    return data.getvalue()

"""`verify --spot`: the last hexadecimal places of a file of G, against an extraction."""

import re
from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple

from catalancli.digits.ycd import MAGIC, PLACES_IN_A_WORD, read_header, read_places
from catalancli.errors import InputError, option
from catalancli.jobs.extraction import ExtractionJob
from catalancli.jobs.workplace import Workplace
from catalancli.verification.comparison import Finding, Mismatch, wrong_place
from catalancli.verification.compressed_digits import in_each_block
from catalancli.verification.reading.bfile import is_bfile
from catalancli.verification.reading.source import as_text, unpacking
from catalancli.verification.validation_file import is_validation_file, last_hexadecimal_places
from catalancli.verification.verdict import Verdict

_PLACES = 16

_BATCH = 1 << 20
_DIGITS, _BLANKS = b"0123456789abcdefABCDEF", b" \t\r\n\\"
_HEAD = re.compile(rb"\s*+(?:(-?)(?:0[xX])?+([0-9a-fA-F]{0,20}+)\.|0[xX]|0(?=[eE][aA]7))?+")
_POSITION = re.compile(rb"(?m) : +(\d[\d,]{0,24}) *\r?$")
_IN_FULL = f"check it without {option('spot', True)}"
_ONLY_HEXADECIMAL = f"only hexadecimal places can be extracted; {_IN_FULL}"
_NOTE = (
    "only these were checked, by extraction. A fault in the computation would almost surely have "
    "reached them, but damage to the rest of the file does not show"
)


class _End(NamedTuple):
    """The last places of a file, and its sign and whole part."""

    digits: str
    position: int  # that of the last digit
    head: str = "0."


def check_spot(source: BinaryIO | Path, workplace: Workplace) -> Verdict:
    """The verdict on the last 16 places of a stream, or of a folder of blocks."""
    if isinstance(source, Path):
        ends = in_each_block(source, _end_of_block).values()
        end = max(ends, key=lambda found: found.position)
    else:
        with unpacking(source) if source.seekable() else nullcontext(source) as stream:
            end = _end_of_file(stream)
    if end.head != "0.":
        return Verdict([Finding(0, end.position, Mismatch(1, end.head, "0."))], False, [])
    digits = end.digits[-_PLACES:]
    skipped = end.position - len(digits)
    expected = ExtractionJob(end.position, len(digits), workplace).run()
    if wrong := wrong_place(digits, expected):
        wrong = wrong._replace(place=skipped + wrong.place)
    notes = [] if wrong else [_NOTE]
    if int(digits, 16) == int(expected, 16) + 1:
        notes.append(f"if the last place is rounded up, {_IN_FULL}")
    return Verdict([Finding(skipped, end.position, wrong)], False, notes)


def _end_of_file(stream: BinaryIO) -> _End:
    if (first := stream.read(len(MAGIC))) == MAGIC:
        return _end_of_block(stream, first)
    first += stream.read(_BATCH)
    if len(first) < _BATCH and is_validation_file(text := as_text(first)):
        return _End(*last_hexadecimal_places(text))
    return _end_of_text(chain([first], iter(partial(stream.read, _BATCH), b"")))


def _end_of_block(stream: BinaryIO, beginning: bytes = b"") -> _End:
    if (header := read_header(stream, beginning)).base != 16:
        raise InputError(f"the block is decimal, and {_ONLY_HEXADECIMAL}")
    width = PLACES_IN_A_WORD[16]
    words = max(0, (header.places - _PLACES) // width)
    if stream.seekable():
        stream.seek(8 * words, 1)
    else:
        for start in range(0, 8 * words, _BATCH):
            stream.read(min(_BATCH, 8 * words - start))
    if len(data := stream.read(16)) < 8 * (-(-header.places // width) - words):
        raise InputError(f"the file ends before its {header.places:,} places do; fetch it again")
    digits = read_places(BytesIO(data), header._replace(places=header.places - width * words))
    return _End(digits, header.skipped + header.places, header.first_digits.partition(".")[0] + ".")


def _end_of_text(batches: Iterator[bytes]) -> _End:
    """The places are counted as they stream by. The position of a first row places a tail."""
    first = next(batches).removeprefix(b"\xef\xbb\xbf")
    if first.startswith((b"\xff\xfe", b"\xfe\xff")):  # UTF-16 has a zero with each character
        first, batches = first[2:].replace(b"\0", b""), (x.replace(b"\0", b"") for x in batches)
    if is_bfile(first.replace(b"\r\n", b"\n").rstrip() + b"\n"):
        raise InputError(f"the file is a b-file, with an index before each digit; {_IN_FULL}")
    head = _HEAD.match(first)
    assert head
    if re.match(rb"0?9159|\d{40}", first[head.end() :][:200].translate(None, _BLANKS)):
        raise InputError(f"the digits are decimal, and {_ONLY_HEXADECIMAL}")
    last, rest, count, skipped = b"", b"", 0, None if head[2] is None else 0
    for batch in chain([first[head.end() :]], batches, [b"\n"]):
        batch, rest = rest + batch, b""
        if cut := batch.rfind(b"\n", -100) + 1:  # a position must not be cut in two
            batch, rest = batch[:cut], batch[cut:]
        for position, before in _positions(batch):
            skipped = position - count - before if skipped is None else skipped
            if position != skipped + count + before:
                raise InputError(f"the position {position:,} does not fit the places before it")
        digits = _digits_of(batch)
        if stray := digits.translate(None, _DIGITS):
            shown = stray[:1].decode(errors="replace")
            place = count + digits.index(stray[:1]) + 1
            raise InputError(f"{shown!r} at place {place:,} is no hexadecimal digit; {_IN_FULL}")
        last, count = (last + digits[-_PLACES:])[-_PLACES:], count + len(digits)
    if not count or (skipped or 0) < 0:
        raise InputError(f"the file holds no hexadecimal places; {_IN_FULL}")
    whole = f"{(head[1] or b'').decode()}{(head[2] or b'0').decode()}."
    return _End(last.decode().lower(), (skipped or 0) + count, whole)


def _positions(rows: bytes) -> Iterator[tuple[int, int]]:
    """The first and the last position in these rows, each with the count of digits before it."""
    found = list(_POSITION.finditer(rows)) if b":" in rows else []
    for position in found[:1] + found[-1:]:
        yield int(position[1].replace(b",", b"")), len(_digits_of(rows[: position.start()]))


def _digits_of(rows: bytes) -> bytes:
    return (_POSITION.sub(b"", rows) if b":" in rows else rows).translate(None, _BLANKS)

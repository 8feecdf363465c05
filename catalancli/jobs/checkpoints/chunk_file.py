"""The file that holds finished chunks. Its format: docs/checkpoints.md, "File format".

Every later release must read what this one writes: tests/fixtures/checkpoint-1.
"""

import hashlib
import json
import os
import struct
import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, BinaryIO, NamedTuple

from catalancli.arithmetic.limbs import from_limbs, to_limbs
from catalancli.series.plan import Chunk
from catalancli.series.series import Series
from catalancli.series.splitting import Block

VERSION = 1

# These come first in every version, so that a newer file is never taken for a damaged one.
_MAGIC = b"CATCHUNK"
_PREAMBLE = struct.Struct("<8sII")  # the magic, the version, the header's length
_CHECKSUM = struct.Struct("<I")  # of the preamble and the header


class DamagedError(Exception):
    """A file is not as it was written. The message says how."""


class NewerFormatError(Exception):
    """A sound file of a later version, which is the argument."""


class Entry(NamedTuple):
    """Where a file holds a chunk's block."""

    series: str
    start: int
    stop: int
    offset: int
    sizes: tuple[int, ...]  # in bytes, each with the sign of its integer
    checksum: int

    def length(self) -> int:
        return sum(map(abs, self.sizes))


@lru_cache(maxsize=16)
def fingerprint(series: Series) -> str:
    """Names all that a block depends on, however the polynomials happen to be factored."""
    q, r = series.q.expanded(), series.r.expanded()
    polynomials = (series.p, q, r, series.sequence.characteristic)
    text = ";".join(",".join(f"{int(c):x}" for c in polynomial) for polynomial in polynomials)
    return hashlib.sha256(text.encode()).hexdigest()


def write(job: str, chunks: Sequence[Chunk], blocks: Sequence[Block], file: BinaryIO) -> None:
    payload: list[bytes] = []
    described = []
    for chunk, block in zip(chunks, blocks, strict=True):
        sizes, checksum = [], 0
        for number in (*block.t, block.q, block.r):
            payload.append(data := to_limbs(number))
            sizes.append(-len(data) if number < 0 else len(data))
            checksum = zlib.crc32(data, checksum)
        span = {"start": int(chunk.start), "stop": int(chunk.stop)}
        series = fingerprint(chunk.series)
        described.append({"series": series, **span, "sizes": sizes, "crc32": checksum})
    fields = {"job": job, "length": sum(map(len, payload)), "chunks": described}
    header = json.dumps(fields).encode()
    preamble = _PREAMBLE.pack(_MAGIC, VERSION, len(header))
    file.writelines([preamble, _CHECKSUM.pack(zlib.crc32(preamble + header)), header, *payload])


def read_index(file: BinaryIO) -> tuple[str, list[Entry]]:
    """The job that a file belongs to, and its chunks. Their blocks are checked when read."""
    size = os.fstat(file.fileno()).st_size
    header = _read_header(file, size)
    offset, entries = file.tell(), []
    try:
        fields = json.loads(header)
        job, end = str(fields["job"]), offset + fields["length"]
        for chunk in fields["chunks"]:
            entries.append(_entry(chunk, offset))
            offset += entries[-1].length()
    except (ValueError, KeyError, TypeError):
        raise DamagedError("its header makes no sense") from None
    if not size == end == offset:
        raise DamagedError(f"it has {size:,} bytes instead of {end:,}")
    return job, entries


def _read_header(file: BinaryIO, size: int) -> bytes:
    if size < _PREAMBLE.size + _CHECKSUM.size:
        raise DamagedError("it is cut short")
    magic, version, length = _PREAMBLE.unpack(preamble := file.read(_PREAMBLE.size))
    (checksum,) = _CHECKSUM.unpack(file.read(_CHECKSUM.size))
    header = file.read(min(length, size))
    if magic != _MAGIC or zlib.crc32(preamble + header) != checksum:
        raise DamagedError("its header fails its checksum")
    if version > VERSION:
        raise NewerFormatError(version)
    return header


def _entry(chunk: dict[str, Any], offset: int) -> Entry:
    start, stop, sizes = int(chunk["start"]), int(chunk["stop"]), tuple(map(int, chunk["sizes"]))
    if start >= stop or len(sizes) < 3 or any(size % 8 for size in sizes):
        raise ValueError
    return Entry(str(chunk["series"]), start, stop, offset, sizes, chunk["crc32"])


def read_block(file: BinaryIO, entry: Entry) -> Block:
    file.seek(entry.offset)
    numbers, checksum = [], 0
    for size in entry.sizes:
        if len(data := file.read(abs(size))) < abs(size):
            raise DamagedError("it is cut short")
        checksum = zlib.crc32(data, checksum)
        numbers.append(from_limbs(data, size < 0))
    if checksum != entry.checksum:
        raise DamagedError("its data fail their checksum")
    *t, q, r = numbers
    return Block(tuple(t), q, r)

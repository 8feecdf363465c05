"""The file that holds finished chunks or a task. Its format: docs/checkpoints.md, "File format".

Every later release must read what this one writes: see tests/fixtures.
"""

import hashlib
import json
import os
import struct
import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, BinaryIO, NamedTuple

from gmpy2 import mpz

from catalancli.arithmetic.limbs import from_limbs, to_limbs
from catalancli.jobs.checkpoints.shapes import flattened, rebuilt
from catalancli.series.plan import Chunk
from catalancli.series.series import Series
from catalancli.series.splitting import Block
from catalancli.series.tasks import Task

VERSION = 2

# These come first in every version, so that a newer file is never taken for a damaged one.
_MAGIC = b"CATCHUNK"
_PREAMBLE = struct.Struct("<8sII")  # the magic, the version, the header's length
_CHECKSUM = struct.Struct("<I")  # of the preamble and the header


class DamagedError(Exception):
    """A file is not as it was written. The message says how."""


class NewerFormatError(Exception):
    """A sound file of a later version, which is the argument."""


class Entry(NamedTuple):
    """Where a file holds a chunk's block, or a task's result."""

    name: str  # the fingerprint of a chunk's series, or the name of a task
    start: int
    stop: int
    offset: int
    sizes: tuple[int, ...]  # in bytes, each with the sign of its integer
    checksum: int
    is_task: bool = False

    def length(self) -> int:
        return sum(map(abs, self.sizes))


@lru_cache(maxsize=16)
def fingerprint(series: Series) -> str:
    """Names all that a block depends on, however the polynomials happen to be factored."""
    q, r = series.q.expanded(), series.r.expanded()
    polynomials = (series.p, q, r, series.sequence.characteristic)
    text = ";".join(",".join(f"{int(c):x}" for c in polynomial) for polynomial in polynomials)
    return hashlib.sha256(text.encode()).hexdigest()


class Index(NamedTuple):
    job: str
    entries: list[Entry]
    version: int


def write(job: str, chunks: Sequence[Chunk], blocks: Sequence[Block], file: BinaryIO) -> None:
    payload: list[bytes] = []
    described = [
        {
            "series": fingerprint(chunk.series),
            **_appended(payload, chunk.start, chunk.stop, (*block.t, block.q, block.r)),
        }
        for chunk, block in zip(chunks, blocks, strict=True)
    ]
    _write_file({"job": job, "chunks": described, "tasks": []}, payload, file)


def write_task(job: str, task: Task[Any], result: object, file: BinaryIO) -> None:
    integers: list[mpz] = []
    # As the first integer, the shape stays out of the header, which a run keeps in memory.
    shape = mpz.from_bytes(json.dumps(flattened(result, integers)).encode(), "little")
    payload: list[bytes] = []
    described = {"name": task.name, **_appended(payload, task.start, task.stop, [shape, *integers])}
    _write_file({"job": job, "chunks": [], "tasks": [described]}, payload, file)


def _appended(
    payload: list[bytes], start: int, stop: int, numbers: Sequence[mpz]
) -> dict[str, object]:
    sizes, checksum = [], 0
    for number in numbers:
        payload.append(data := to_limbs(number))
        sizes.append(-len(data) if number < 0 else len(data))
        checksum = zlib.crc32(data, checksum)
    return {"start": int(start), "stop": int(stop), "sizes": sizes, "crc32": checksum}


def _write_file(fields: dict[str, object], payload: list[bytes], file: BinaryIO) -> None:
    header = json.dumps({**fields, "length": sum(map(len, payload))}).encode()
    preamble = _PREAMBLE.pack(_MAGIC, VERSION, len(header))
    file.writelines([preamble, _CHECKSUM.pack(zlib.crc32(preamble + header)), header, *payload])


def read_index(file: BinaryIO) -> Index:
    """The job that a file belongs to, and what it holds. The integers are checked when read."""
    size = os.fstat(file.fileno()).st_size
    header, version = _read_header(file, size)
    offset, entries = file.tell(), []
    try:
        fields = json.loads(header)
        job, end = str(fields["job"]), offset + fields["length"]
        for described in [*fields["chunks"], *fields.get("tasks", [])]:
            entries.append(_entry(described, offset))
            offset += entries[-1].length()
    except (ValueError, KeyError, TypeError):
        raise DamagedError("its header makes no sense") from None
    if not size == end == offset:
        raise DamagedError(f"it has {size:,} bytes instead of {end:,}")
    return Index(job, entries, version)


def _read_header(file: BinaryIO, size: int) -> tuple[bytes, int]:
    if size < _PREAMBLE.size + _CHECKSUM.size:
        raise DamagedError("it is cut short")
    magic, version, length = _PREAMBLE.unpack(preamble := file.read(_PREAMBLE.size))
    (checksum,) = _CHECKSUM.unpack(file.read(_CHECKSUM.size))
    header = file.read(min(length, size))
    if magic != _MAGIC or zlib.crc32(preamble + header) != checksum:
        raise DamagedError("its header fails its checksum")
    if version > VERSION:
        raise NewerFormatError(version)
    return header, version


def _entry(fields: dict[str, Any], offset: int) -> Entry:
    start, stop, sizes = int(fields["start"]), int(fields["stop"]), tuple(map(int, fields["sizes"]))
    is_task = "name" in fields
    if start >= stop or len(sizes) < (1 if is_task else 3) or any(size % 8 for size in sizes):
        raise ValueError
    name = str(fields["name" if is_task else "series"])
    return Entry(name, start, stop, offset, sizes, fields["crc32"], is_task)


def read_block(file: BinaryIO, entry: Entry) -> Block:
    *t, q, r = _read_integers(file, entry)
    return Block(tuple(t), q, r)


def read_result(file: BinaryIO, entry: Entry) -> Any:
    shape, *integers = _read_integers(file, entry)
    try:
        return rebuilt(json.loads(to_limbs(shape).rstrip(b"\0")), iter(integers))
    except ValueError:
        raise DamagedError("its data make no sense") from None


def _read_integers(file: BinaryIO, entry: Entry) -> list[mpz]:
    file.seek(entry.offset)
    numbers, checksum = [], 0
    for size in entry.sizes:
        if len(data := file.read(abs(size))) < abs(size):
            raise DamagedError("it is cut short")
        checksum = zlib.crc32(data, checksum)
        numbers.append(from_limbs(data, size < 0))
    if checksum != entry.checksum:
        raise DamagedError("its data fail their checksum")
    return numbers

"""The file that holds finished steps. Its format: docs/checkpoints.md, "File format".

Every later release must read what this one writes: see tests/fixtures.
"""

import json
import os
import struct
import zlib
from collections.abc import Sequence
from typing import Any, BinaryIO, NamedTuple

from gmpy2 import mpz

from catalancli.arithmetic.limbs import from_limbs, to_limbs
from catalancli.jobs.checkpoints.shapes import flattened, rebuilt
from catalancli.scheduling.step import Kind, Step
from catalancli.series.splitting import Block

VERSION = 2

# These come first in every version, so that a newer file is never taken for a damaged one.
_MAGIC = b"CATCHUNK"
_PREAMBLE = struct.Struct("<8sII")  # the magic, the version, the header's length
_CHECKSUM = struct.Struct("<I")  # of the preamble and the header

_CHECKED_AT_ONCE = 1 << 22


class DamagedError(Exception):
    """A file is not as it was written. The message says how."""


class NewerFormatError(Exception):
    """A sound file of a later version, which is the argument."""


class Entry(NamedTuple):
    """Where a file holds a chunk's block, or another step's result."""

    name: str  # the fingerprint of a chunk's series, or the name of a step
    start: int
    stop: int
    offset: int
    sizes: tuple[int, ...]  # in bytes, each with the sign of its integer
    checksum: int
    is_task: bool = False

    def length(self) -> int:
        return sum(map(abs, self.sizes))


class Index(NamedTuple):
    job: str
    entries: list[Entry]
    version: int


def write(job: str, step: Step[Any], result: Any, file: BinaryIO) -> None:
    header: dict[str, object] = {"job": job, "chunks": [], "tasks": []}
    payload: list[bytes] = []
    if step.kind is Kind.CHUNK:
        t, q, r = result
        where = _appended(payload, step.start, step.stop, (*t, q, r))
        header["chunks"] = [{"series": step.name, **where}]
    else:
        integers: list[mpz] = []
        # As the first integer, the shape stays out of the header, which a run keeps in memory.
        shape = mpz.from_bytes(json.dumps(flattened(result, integers)).encode(), "little")
        where = _appended(payload, step.start, step.stop, [shape, *integers])
        header["tasks"] = [{"name": step.name, **where}]
    _write_file(header, payload, file)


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


def check(file: BinaryIO, entry: Entry) -> None:
    file.seek(entry.offset)
    checksum = 0
    for left in range(entry.length(), 0, -_CHECKED_AT_ONCE):
        checksum = zlib.crc32(file.read(min(left, _CHECKED_AT_ONCE)), checksum)
    if checksum != entry.checksum:
        raise DamagedError("its data fail their checksum")


def read(file: BinaryIO, entry: Entry) -> Any:
    if not entry.is_task:
        *t, q, r = _read_integers(file, entry)
        return Block(tuple(t), q, r)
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

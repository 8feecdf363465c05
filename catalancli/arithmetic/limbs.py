"""An integer's magnitude as a buffer of 64-bit limbs, at the speed of a memory copy.

The layout is little-endian throughout. An mpz offers no buffer, and its `to_bytes`
goes byte by byte, but an xmpz tells where its limbs are.
"""

import sys
from functools import cache
from typing import Any

from gmpy2 import mp_limbsize, mpz, xmpz

LIMB_BYTES = 8

_NATIVE = sys.byteorder == "little" and mp_limbsize() == 8 * LIMB_BYTES
_SHORT_LIMBS = 64


def limb_count(x: int | mpz) -> int:
    return (x.bit_length() + 63) // 64


def to_limbs(x: int | mpz) -> memoryview:
    """The bytes of |x|, padded to whole limbs."""
    count = limb_count(x)
    if count <= _SHORT_LIMBS or not _NATIVE:
        return memoryview(abs(x).to_bytes(count * LIMB_BYTES, "little"))
    copy = xmpz(x)
    return _view(copy, copy.limbs_read(), count)


def from_limbs(limbs: bytes | bytearray | memoryview, negative: bool = False) -> mpz:
    data = memoryview(limbs).cast("B")
    count, odd_bytes = divmod(len(data), LIMB_BYTES)
    if count <= _SHORT_LIMBS or odd_bytes or not _NATIVE:
        magnitude = mpz.from_bytes(bytes(data), "little")
        return -magnitude if negative else magnitude
    blank = Blank(count)
    blank.limbs[:] = data
    return blank.finish(-count if negative else count)


class Blank:
    """An integer whose limbs are yet to be written, on a little-endian 64-bit machine."""

    def __init__(self, count: int) -> None:
        self._number = xmpz()
        self.limbs = _view(self._number, self._number.limbs_write(count), count)

    def finish(self, signed_count: int) -> mpz:
        """The integer in so many of the limbs, with the sign of the count."""
        self.limbs.release()
        self._number.limbs_finish(signed_count)
        return mpz(self._number)


@cache
def _memory_type() -> Any:
    import ctypes

    # One type for all lengths, since ctypes keeps a class for each.
    return ctypes.c_ubyte * (1 << 40)


def _view(owner: xmpz, address: int, count: int) -> memoryview:
    memory = _memory_type().from_address(address)
    memory.owner = owner
    return memoryview(memory).cast("B")[: count * LIMB_BYTES]

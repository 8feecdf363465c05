"""An integer's magnitude as the bytes of little-endian 64-bit limbs.

The kernel copies them at once, where gmpy2 goes byte by byte.
"""

from gmpy2 import mpz

from catalancli.arithmetic import backend

_LIMB_BYTES = 8


def to_limbs(x: int | mpz) -> bytes:
    if backend.VARIANTS:
        return backend.kernel.to_limbs(x)
    return abs(x).to_bytes((x.bit_length() + 63) // 64 * _LIMB_BYTES, "little")


def from_limbs(limbs: bytes | bytearray | memoryview, negative: bool = False) -> mpz:
    if backend.VARIANTS:
        return backend.kernel.from_limbs(limbs, negative)
    magnitude = mpz.from_bytes(bytes(limbs), "little")
    return -magnitude if negative else magnitude

"""The digits of a number as one integer, modulo a prime."""

from gmpy2 import mpz

from catalancli.arithmetic import backend
from catalancli.arithmetic.radix import Numeral
from catalancli.scheduling.cores import stop_if_cancelled

HASH_MODULUS = 2**61 - 1
"""The modulus of y-cruncher's validation files, and of `--format hash`."""

# Places at a time: GMP reads a short text in linear time, and the kernel shares a long one.
_BLOCK, _KERNEL_BLOCK = 1000, 1 << 24


def remainder(number: Numeral, base: int, modulus: int = HASH_MODULUS) -> mpz:
    """floor(|x|·base^places) modulo the modulus, by Horner's rule."""
    total, length = mpz(number.whole, base), _KERNEL_BLOCK if backend.variant() else _BLOCK
    for start in range(0, len(number.places), length):
        stop_if_cancelled()
        block = number.places[start : start + length]
        total = (
            total * pow(base, len(block), modulus) + _congruent(block, base, modulus)
        ) % modulus
    return total % modulus


def _congruent(digits: str, base: int, modulus: int) -> int | mpz:
    """A number with the remainder of the digits, for a modulus below 2^64."""
    if len(digits) <= _BLOCK:
        return mpz(digits, base)
    width, team = 64 // base.bit_length(), backend.team()
    words = backend.kernel.words(
        digits.zfill(len(digits) + -len(digits) % width), base, width, team
    )
    return backend.kernel.remainder(words, base**width, modulus, team)

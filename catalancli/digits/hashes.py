"""The digits of a number as one integer, modulo a prime."""

from gmpy2 import mpz

from catalancli.arithmetic.cores import stop_if_cancelled
from catalancli.arithmetic.radix import Numeral

HASH_MODULUS = 2**61 - 1
"""That of y-cruncher's validation files, and of `--format hash`."""

_BLOCK = 1000


def remainder(number: Numeral, base: int, modulus: int = HASH_MODULUS) -> mpz:
    """floor(|x|·base^places) modulo the modulus, by Horner's rule."""
    total, weight = mpz(number.whole, base), pow(base, _BLOCK, modulus)
    for start in range(0, len(number.places), _BLOCK):
        stop_if_cancelled()
        block = number.places[start : start + _BLOCK]
        if len(block) < _BLOCK:
            weight = pow(base, len(block), modulus)
        total = (total * weight + mpz(block, base)) % modulus
    return total % modulus

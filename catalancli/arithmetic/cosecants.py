"""1/sin²(πa/q) for all residues a of a modulus q."""

from collections.abc import Callable
from functools import partial

from gmpy2 import mpz

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.circle import Circle
from catalancli.arithmetic.newton import divide

Cosecants = Callable[[int], Ball]
"""The function 1/sin²(πa/q) of a residue 0 < a ≤ q/2."""

_LEAST_FIELD_BITS = 1 << 20
_TWO = Ball.exact(2)


def cosecants(modulus: int, bits: int) -> Cosecants:
    if suits_exact_algebra(modulus, bits):
        from catalancli.arithmetic.cosine_field import CosineField

        return CosineField(modulus, bits).squared_cosecant
    return partial(_by_cosine, Circle(modulus, bits))


def suits_exact_algebra(modulus: int, bits: int) -> bool:
    """Whether that repays the import of FLINT."""
    return modulus <= 16 and bits > _LEAST_FIELD_BITS


def _by_cosine(circle: Circle, a: int) -> Ball:
    """2/(1 − cos(2πa/q))"""
    bits = circle.bits
    return divide(_TWO, Ball((mpz(1) << bits) - circle.cosine(a), circle.error, -bits), bits)

"""Integer multiplication, and the one place that picks who does it."""

import math
import os
from collections.abc import Sequence
from functools import cache, partial

import gmpy2
from gmpy2 import mpz

from catalancli.arithmetic import cores
from catalancli.errors import InputError

try:
    from catalancli.arithmetic.kernel import _native
except ImportError:
    VARIANTS: dict[str, int] = {}
else:
    kernel, VARIANTS = _native, _native.variants()

Sums = list[list[tuple[int, int]]]
"""For each result, the pairs of operand positions whose products add up to it."""

# Below this size, the kernel and releasing the GIL cost more than they save.
_SHORT_BITS = 1 << 15
_BITS_PER_THREAD = 1 << 20

# Sharing transforms between sums holds them all in memory at once.
_MOST_SHARED_BITS = 1 << 28

_without_gil = gmpy2.context(allow_release_gil=True)


def variant() -> str | None:
    """The variant of the kernel that is in use, or None for gmpy2."""
    return _variant_for(os.environ.get("CATALAN_BACKEND", ""))


@cache
def _variant_for(wish: str) -> str | None:
    choices = {
        "auto": next(iter(VARIANTS), None),
        **{name: name for name in VARIANTS},
        "gmpy2": None,
    }
    choice = wish.strip().lower() or "auto"
    if choice not in choices:
        raise InputError(f"CATALAN_BACKEND is {wish!r}, but here it can be {', '.join(choices)}")
    return choices[choice]


def name() -> str:
    """The backend in use."""
    return f"kernel-{variant()}" if variant() else "gmpy2"


def release_memory() -> None:
    """Give back what the kernel keeps between products."""
    if VARIANTS:
        kernel.release_memory()


def multiply(a: mpz, b: mpz) -> mpz:
    if a.bit_length() < _SHORT_BITS or b.bit_length() < _SHORT_BITS:
        return a * b
    return sums_of_products([a, b], [[(0, 1)]])[0]


def sums_of_products(operands: Sequence[mpz], sums: Sums) -> list[mpz]:
    """Several sums of products at once, so that the kernel transforms each operand once."""
    bits = [operand.bit_length() for operand in operands]
    shorter = [min(bits[i], bits[j]) for pairs in sums for i, j in pairs]
    # Many products in one call share its overhead, so they may be shorter.
    if max(shorter) < _SHORT_BITS // 8 or sum(shorter) < _SHORT_BITS:
        return [sum([operands[i] * operands[j] for i, j in pairs], mpz(0)) for pairs in sums]
    cores.stop_if_cancelled()
    if (chosen := variant()) and len(operands) <= kernel.MAX_OPERANDS:
        helpers_wanted = max(shorter) // _BITS_PER_THREAD
        found = []
        for part in [sums] if sum(bits) <= _MOST_SHARED_BITS else [[pairs] for pairs in sums]:
            with cores.borrowed(helpers_wanted) as helpers:
                found += kernel.sums_of_products(chosen, operands, part, 1 + helpers)
        return found
    factors = [(operands[i], operands[j]) for pairs in sums for i, j in pairs]
    products = iter(_gmp_products(factors, fork=max(shorter) >= _BITS_PER_THREAD))
    return [sum((next(products) for _ in pairs[1:]), next(products)) for pairs in sums]


def _gmp_products(factors: Sequence[tuple[mpz, mpz]], fork: bool) -> list[mpz]:
    if len(factors) == 1 or not fork:
        return [_without_gil.mul(a, b) for a, b in factors]
    half = len(factors) // 2
    first, second = cores.both(
        partial(_gmp_products, factors[:half], fork), partial(_gmp_products, factors[half:], fork)
    )
    return first + second


def power(base: int, exponent: int) -> mpz:
    """base ** exponent, which gmpy2 would compute with the GIL held."""
    if exponent * base.bit_length() < 4 * _SHORT_BITS:
        return mpz(base) ** exponent
    root = power(base, exponent // 2)
    square = multiply(root, root)
    return square * base if exponent % 2 else square


def product_seconds(bits: float) -> float:
    """About how long one core takes to multiply two numbers of this size."""
    return 1e-6 + 6e-11 * bits * math.log2(bits + 2) ** 1.6
